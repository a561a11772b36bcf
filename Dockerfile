FROM node:24-bookworm AS build
WORKDIR /opt/starpunk
COPY . .
RUN npm ci --omit=dev --ignore-scripts && npm run build && npm rebuild sqlite3 --build-from-source

FROM node:24-bookworm-slim
COPY --from=build /opt/starpunk /opt/starpunk
RUN ln -s /opt/starpunk/dist/cli/src/main.js /usr/local/bin/starpunk && install -d -o node -m 700 /data
USER node
ENV HOST=0.0.0.0 DATA_PATH=/data NODE_OPTIONS=--max-semi-space-size=2
VOLUME /data
EXPOSE 8000
CMD ["starpunk", "serve"]
