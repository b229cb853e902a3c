PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint bench notebooks dist
.PRECIOUS: $(VENV)/has-%

demo: $(VENV)/has-core
	@$(BIN)/symcub rule simplex 3 --exact

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/has-lint $(VENV)/has-plot
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/has-bench
	$(BIN)/python tests/benchmarks/peers.py
	$(BIN)/python tests/benchmarks/scaling.py

notebooks: $(VENV)/has-notebooks
	$(BIN)/jupyter notebook notebooks

dist: $(BIN)/python
	$(BIN)/python -m pip install --quiet build
	$(BIN)/python -m build

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# has-NAME records that the extra NAME is installed; has-core stands for no extra.
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(subst [core],,[$*])"
	@touch $@
