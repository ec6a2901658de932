PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: example test lint soak fuzz benchmark clean

example: $(VENV)/.installed
	$(BIN)/sketchdb tree data/genomes

test: $(VENV)/.testable
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: $(VENV)/.testable
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

soak: $(VENV)/.testable
	$(BIN)/python -m tests.soak

fuzz: $(VENV)/.testable
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(VENV)/checked-kernels $(BIN)/python -m tests.fuzz

benchmark: $(VENV)/.testable
	$(BIN)/python -m compileall -q sketchdb cli
	$(BIN)/python -m benchmarks.speed

clean:
	rm -rf $(VENV) build dist *.egg-info

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("sketchdb needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# The oldest DuckDB that must read our files lies in a folder of its own, for the tests to call.
$(VENV)/.testable: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(VENV)/old-duckdb 'duckdb==1.4.*'
	@touch $@
