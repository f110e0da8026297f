ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

.PHONY: demo test quick lint

demo:
	$(PYTHON) scripts/set_up.py
	$(BIN)/python -m examwright demo

test: lint
	$(BIN)/python -m examwright --db output/check.db bank check
	$(BIN)/python -m pytest -n auto --dist loadfile -q

quick: lint
	$(BIN)/python -m pytest -n auto --dist loadfile -q -m "not slow"

lint:
	$(PYTHON) scripts/set_up.py --for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
