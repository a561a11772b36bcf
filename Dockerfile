FROM node:24-bookworm AS build
WORKDIR /opt/starpunk
COPY . .
# This includes pg and aws4fetch, for PostgreSQL and buckets.
RUN npm ci --omit=dev --ignore-scripts && npm run build
# Compiled here, so that it fits this image's C library.
RUN npm run rebuild --prefix node_modules/sqlite3

FROM node:24-bookworm-slim
COPY --from=build /opt/starpunk /opt/starpunk
RUN ln -s /opt/starpunk/dist/cli/src/main.js /usr/local/bin/starpunk && install -d -o node -m 700 /data
USER node
ENV HOST=0.0.0.0 DATA_PATH=/data NODE_OPTIONS=--max-semi-space-size=2
VOLUME /data
EXPOSE 8000
CMD ["starpunk", "serve"]
