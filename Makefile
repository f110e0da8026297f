ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

PYTEST := $(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder -q

.PHONY: demo test quick lint bank-check tools

demo:
	$(PYTHON) scripts/set_up.py
	$(BIN)/python -m examwright demo

test: tools
	$(MAKE) -j2 -o tools lint bank-check
	$(PYTEST)

quick: lint
	$(PYTEST) -m "not slow"

tools:
	$(PYTHON) scripts/set_up.py --for-tests

bank-check: tools
	$(BIN)/python -m examwright --db output/check.db bank check

lint: tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
