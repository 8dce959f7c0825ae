PYTHON ?= python3
BIN := .venv/bin
PINNED := --quiet --constraint constraints.txt

.PHONY: run test lint format bench messages pins

run: .venv/run
	@if [ -n "$$RIDEBOT_TOKEN" ]; then exec $(BIN)/ridebot run; \
	else echo "Starting the demo: a real bot needs RIDEBOT_TOKEN."; exec $(BIN)/ridebot demo; fi

# Without bytecode files, each of the many processes that tests start would compile the source again.
test: .venv/dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: PROJECT := '.[bench]'
bench: .venv/dev
	$(INSTALL)
	$(BIN)/python -m benchmarks.planning
	$(BIN)/python -m benchmarks.disruptions
	$(BIN)/python -m benchmarks.sounds
	$(BIN)/python -m benchmarks.tracks
	$(BIN)/python -m benchmarks.account
	.ci/postgres $(BIN)/python -m benchmarks.load
	$(BIN)/python -m benchmarks.beside
	$(BIN)/python -m benchmarks.waits
	$(BIN)/python -m benchmarks.crashes

# Adds the source's new messages to the Persian catalogue, and drops those that have gone.
messages: .venv/dev
	$(BIN)/python -m bot.locales

pins: .venv/dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "ridebot needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# uv is many times faster, but reads none of pip's settings, such as a mirror. If it fails, pip takes over.
INSTALL = $(BIN)/pip install $(PINNED) uv \
	&& $(BIN)/uv pip install --python $(BIN)/python $(UV_FLAGS) $(PINNED) --editable $(PROJECT) \
	|| $(BIN)/pip install $(PINNED) --editable $(PROJECT)

.venv/run: PROJECT := .
.venv/run: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL)
	@touch $@

.venv/dev: PROJECT := '.[dev,postgres]'
.venv/dev: UV_FLAGS := --compile-bytecode  # or, where Python may not cache it, each test's process compiles
.venv/dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL)
	@touch $@ .venv/run
