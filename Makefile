LISTEN ?= 127.0.0.1:8080
# Most tests wait for a server much of the time, and each takes some of PostgreSQL's connections.
export RUST_TEST_THREADS ?= 4

TESTS = cargo test --locked --test all
# These are quick enough unoptimised, and build in a third of the time.
UNIT_TESTS = cargo test --locked --lib --config profile.dev.package.onwing.opt-level=0

.PHONY: run test test-units build-tests build-unit-tests lint check-api screenshots deb

## Build, and serve the simulated demo fleet.
run:
	@scripts/install-missing postgresql
	cargo build --release --locked
	target/release/onwing serve --demo --listen $(LISTEN)

## Run every test, against a real PostgreSQL and in a real Chromium.
test:
	@scripts/install-missing postgresql chromium node
	$(TESTS)
	$(UNIT_TESTS)

## Run only the tests that need no database, or those of them whose names hold ONLY.
test-units:
	$(UNIT_TESTS) $(ONLY)

build-tests:
	$(TESTS) --no-run

build-unit-tests:
	$(UNIT_TESTS) --no-run

## Check the formatting, lints and types of all source.
lint:
	@scripts/install-missing shellcheck node python
	scripts/lint

## Send the API generated requests, and compare its answers with the OpenAPI document.
check-api:
	@scripts/install-missing postgresql python
	cargo build --locked
	scripts/check-api

## Take the manual's pictures again.
screenshots:
	@scripts/install-missing postgresql chromium python
	cargo build --locked
	scripts/screenshots.py target/debug/onwing

## Build the Debian package, in target/.
deb:
	cargo build --release --locked
	scripts/build-deb
