# `make demo` and `make test` do all the set-up they need, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint install install-dev generated clean

demo: install
	$(BIN)/python scripts/demo.py

test: install-dev
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint proto
	$(BIN)/python scripts/generate_stubs.py --check

# After changing a .proto file, a declaration or a command's options.
generated: install-dev
	$(BIN)/python scripts/generate_stubs.py
	$(BIN)/python scripts/generate_reference.py

install:
	$(PYTHON) scripts/install.py $(VENV) gui

install-dev:
	$(PYTHON) scripts/install.py $(VENV) gui cluster dev

clean:
	rm -rf $(VENV) dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache
