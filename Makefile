PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# Jupyter refuses to start as root, as in most containers, unless told to.
AS_ROOT := $(if $(filter 0,$(shell id -u)),--allow-root)
# A file's tests stay together, as a notebook's cells must, and the slow files start first.
IN_PARALLEL := --numprocesses 2 --dist loadfile --no-loadscope-reorder
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: lab lint quick test notebooks docs bench installs constraints

lab: .venv/installed
	$(if $(EXTRAS),$(INSTALL) ".[$(EXTRAS)]")
	$(BIN)/jupyter lab $(AS_ROOT) --notebook-dir=. $(LAB_ARGS) notebooks/00_start.ipynb

lint: .venv/installed-test node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/npm run --silent lint
	$(BIN)/mypy
	$(BIN)/lint-imports

quick: .venv/installed-test
	$(BIN)/pytest $(IN_PARALLEL) --quiet --quick tests

test: lint
	$(BIN)/python scripts/browser.py
	$(BIN)/pytest $(IN_PARALLEL) --nbval --nbval-current-env notebooks tests mlnb

notebooks: .venv/installed-test
	$(BIN)/python -m scripts.refresh_notebooks $(NOTEBOOKS)

docs: .venv/installed-test
	$(BIN)/python -m scripts.site

installs: .venv/installed-test
	$(BIN)/python scripts/browser.py
	$(BIN)/python -m scripts.check_installs $(WAYS)

bench: .venv/installed-test
	$(BIN)/python -m benchmarks $(BENCH_ARGS)

constraints: $(BIN)/python
	$(BIN)/python scripts/pin.py

node_modules/installed: package-lock.json | .venv/installed-test
	$(BIN)/npm ci --silent
	touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mlnb needs Python 3.11 or newer: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing mlnb into .venv; the first time takes a few minutes."
	$(INSTALL) .
	touch $@

.venv/installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test]"
	touch $@ .venv/installed
