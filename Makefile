LISTEN ?= 127.0.0.1:8080

.PHONY: run test lint

## Build, and serve the simulated demo fleet.
run:
	@scripts/install-missing postgresql
	cargo build --release --locked
	target/release/onwing serve --demo --listen $(LISTEN)

## Run every test, against a real PostgreSQL and in a real Chromium.
test:
	@scripts/install-missing postgresql chromium
	cargo test --locked --no-fail-fast

## Check the formatting, lints and types of all source.
lint:
	@scripts/install-missing shellcheck node python
	scripts/lint
