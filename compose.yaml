# The site behind Caddy, which gets its own certificate. On a server that the domain points to, run:
#   echo DOMAIN=example.com >> .env && docker compose up -d
# The site's own settings go into the same .env.
services:
  starpunk:
    build: .
    restart: unless-stopped
    stop_grace_period: 25s
    env_file:
      - path: .env
        required: false
    environment:
      SITE_URL: https://${DOMAIN:?Set DOMAIN to your domain, such as example.com}/
      TRUST_PROXY: 'true'
      # These win over what a trial has left in .env.
      HOST: 0.0.0.0
      PORT: '8000'
      DATA_PATH: /data
    volumes:
      - data:/data

  caddy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from ${DOMAIN} --to starpunk:8000
    depends_on:
      - starpunk
    ports:
      - '80:80'
      - '443:443'
      - '443:443/udp'
    volumes:
      - certificates:/data

volumes:
  data:
  certificates:
