ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

.PHONY: demo test lint

demo:
	$(PYTHON) scripts/set_up.py
	$(BIN)/python -m examwright demo

test: lint
	$(BIN)/python -m examwright --db output/check.db bank check
	$(BIN)/python -m pytest -n auto --dist loadfile -q

lint:
	$(PYTHON) scripts/set_up.py --for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
