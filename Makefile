PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test lint referee

demo: $(VENV)/installed
	$(BIN)/tss-advisor demo $(ARGS)

# The inner loops are compiled once, before the tests that share them start.
test: $(VENV)/installed-dev
	$(BIN)/python -c "from advisor.risk import detector; from advisor.scenario import solving; detector.warm_up(); solving.warm_up()"
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# REFEREE is a folder with the `referee` package and its `cases`.
REFEREE ?= ../shared
referee: $(VENV)/installed
	PYTHONPATH=$(REFEREE) $(BIN)/python -B -m referee --planner "$(BIN)/tss-advisor plan $(ARGS)" $(REFEREE)/cases/*/

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ $(VENV)/installed
