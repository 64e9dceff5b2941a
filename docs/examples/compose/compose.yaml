# nginx in front of wirebin. Run `docker compose up` here, then `curl -s localhost:8080/ip`.
services:
  wirebin:
    build:
      context: ../../..
      dockerfile: apps/bun/Dockerfile
    read_only: true
    cap_drop: [ALL]
    # Longer than --shutdown-timeout.
    stop_grace_period: 40s

  nginx:
    image: nginx:stable-alpine
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      wirebin:
        condition: service_healthy
