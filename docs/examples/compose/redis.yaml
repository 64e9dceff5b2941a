# Keeps bins over restarts: docker compose -f compose.yaml -f redis.yaml up
services:
  wirebin:
    environment:
      WIREBIN_STORE: redis://redis:6379
    depends_on: [redis]

  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes"]
    volumes: ["bins:/data"]

volumes:
  bins:
