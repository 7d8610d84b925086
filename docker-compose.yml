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
    ONWING_BACKUPS: /backups
    ONWING_BACKUP_AT: ${ONWING_BACKUP_AT:-01:30}
    ONWING_KEEP_BACKUPS: ${ONWING_KEEP_BACKUPS:-14}
    ONWING_CAUSE_MODEL: ${ONWING_CAUSE_MODEL:-}
    ONWING_SMTP_URL: ${ONWING_SMTP_URL:-}
    ONWING_MAIL_FROM: ${ONWING_MAIL_FROM:-}
    ONWING_OIDC_ISSUER: ${ONWING_OIDC_ISSUER:-}
    ONWING_OIDC_CLIENT_ID: ${ONWING_OIDC_CLIENT_ID:-}
    ONWING_OIDC_CLIENT_SECRET: ${ONWING_OIDC_CLIENT_SECRET:-}
    ONWING_OIDC_SCOPES: ${ONWING_OIDC_SCOPES:-profile email}
    ONWING_OIDC_ROLE_CLAIM: ${ONWING_OIDC_ROLE_CLAIM:-roles}
    ONWING_OIDC_ROLES: ${ONWING_OIDC_ROLES:-}
  volumes:
    - backups:/backups
    - models:/models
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

  worker:
    <<: *onwing
    command: [worker, --listen, "127.0.0.1:8080"]

volumes:
  backups:
  database:
  models:
