FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
# The certificates are for mail, webhooks, single sign-on and models; curl is for the health checks.
# The PostgreSQL client is for `db backup` and `db restore`.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl postgresql-client-15 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 onwing \
    && install -d -o onwing -m 700 /backups /models
COPY --from=build /source/target/release/onwing /usr/local/bin/onwing
ENV HF_HOME=/models
USER 10001
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["onwing"]
CMD ["serve", "--listen", "0.0.0.0:8080"]
