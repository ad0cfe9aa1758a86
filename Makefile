PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PINS := .ci/constraints.txt
WARM_UP := -c "from advisor.planning.live import jobs; from advisor.risk import detector; from advisor.scenario import solving; \
	detector.warm_up(); jobs.warm_up(); solving.warm_up()"

.PHONY: demo docs compile compile-lowest test test-quick test-lowest bench expected lint referee pins

demo: $(VENV)/installed
	$(BIN)/tss-advisor demo $(ARGS)

# The inner loops are compiled once, before the tests that share them start.
compile: $(VENV)/installed-dev
	$(BIN)/python $(WARM_UP)

test: compile
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

# The tests that start no daemon, browser or cluster, and sail no long passage. Under a minute, once compiled.
QUICK_TESTS := tests/sea tests/rules tests/files tests/messages tests/prediction tests/risk tests/alerts tests/watch \
	tests/advice tests/planning tests/ingest/formats tests/ingest/integrity --ignore tests/advice/test_properties.py
test-quick: compile
	$(BIN)/pytest --numprocesses 3 --dist worksteal -q $(QUICK_TESTS) $(ARGS)

# The main figures of docs/benchmarks.md, on made-up and bundled data.
STRAIT := $(VENV)/strait.csv
bench: compile
	$(BIN)/python benchmarks/busy_strait.py bornholmsgat $(STRAIT) --seed 7 --ships 60
	$(BIN)/python benchmarks/quiet.py $(STRAIT) --chart bornholmsgat
	$(BIN)/python benchmarks/replay_speed.py $(STRAIT) --chart bornholmsgat
	$(BIN)/python benchmarks/closed_loop.py --seeds 500 515 --jobs 2
	$(BIN)/python benchmarks/planning.py config/scenarios

# A quick part of the tests, on the lowest versions that pyproject.toml allows. Each dependency is used by some of them.
LOWEST := $(VENV)/lowest
LOWEST_TESTS := tests/chart tests/cli tests/ingest tests/page/test_serving.py tests/service/test_demo.py \
	tests/service/mqtt/test_embedded_broker.py tests/service/config tests/service/web \
	-k "not (real_coast or cap_on_memory or timetable or test_any_bytes or test_decode_command)"
compile-lowest test-lowest: export NUMBA_CACHE_DIR := $(abspath $(LOWEST))/compiled
compile-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/tss-advisor --help > /dev/null
	$(LOWEST)/bin/python $(WARM_UP)
test-lowest: compile-lowest
	$(LOWEST)/bin/pytest --numprocesses 3 --dist worksteal -q $(LOWEST_TESTS) $(ARGS)

# Writes anew what each log in tests/data/regressions is expected to give.
expected: $(VENV)/installed-dev
	WRITE_EXPECTED=1 $(BIN)/pytest -q tests/watch/test_regressions.py

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The parts of the manual that the code writes.
docs: $(VENV)/installed
	$(BIN)/python -m advisor.export.schemas docs/schemas
	$(BIN)/python -m advisor.cli.reference > docs/reference.md

# REFEREE is a folder with the `referee` package and its `cases`.
REFEREE ?= ../shared
referee: compile
	PYTHONPATH=$(REFEREE) $(BIN)/python -B -m referee --planner "$(BIN)/tss-advisor plan $(ARGS)" $(REFEREE)/cases/*/

# Writes the versions that CI and the image install. Pins that still fit are kept, unless ARGS=--upgrade.
# It installs only uv, as the old pins may be what stops the rest from installing.
pins: | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 \
		--extra dev --output-file $(PINS) $(ARGS) pyproject.toml

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml $(PINS) | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint $(PINS) --editable ".[dev]"
	touch $@ $(VENV)/installed

# The product's own dependencies come first, at their lowest. The tools of the tests then leave those as they are.
$(LOWEST)/installed: $(VENV)/installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --extra all --requirements pyproject.toml
	$(BIN)/uv pip freeze --quiet --python $(LOWEST) > $(LOWEST)/versions.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --compile-bytecode --constraints $(LOWEST)/versions.txt --editable ".[test]"
	touch $@
