# Set POSTGRES_PASSWORD in a file called .env, then: docker compose up --build
x-onwing: &onwing
  build: .
  restart: unless-stopped
  stop_grace_period: 20s
  environment:
    DATABASE_URL: postgres://onwing@database/onwing
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    ONWING_PUBLIC_URL: ${ONWING_PUBLIC_URL:-}
    TZ: ${TZ:-UTC}
  depends_on:
    database:
      condition: service_healthy
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  database:
    image: postgres:15-bookworm
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: onwing
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start answers on its socket before it is ready.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, onwing]
      interval: 5s
      timeout: 5s
      retries: 12

  web:
    <<: *onwing
    command: [serve, --listen, "0.0.0.0:8080", --no-worker]
    ports:
      - ${ONWING_PUBLISH:-127.0.0.1:8080}:8080
    volumes:
      - backups:/backups

  worker:
    <<: *onwing
    command: [worker, --listen, "127.0.0.1:8080"]

volumes:
  backups:
  database:
