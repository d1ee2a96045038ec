# The service, published on this machine's loopback only:
#   PAWL_TOKEN=$(openssl rand -hex 16) docker compose -f docker/service.yaml up --build
services:
  pawl:
    build: {context: .., dockerfile: docker/Dockerfile}
    environment:
      PAWL_TOKEN: ${PAWL_TOKEN:?give the bearer token}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]
    restart: unless-stopped
    stop_grace_period: 30s
volumes:
  data:
