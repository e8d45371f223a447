# Every target sets up what it needs in a local virtual environment.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP = $(BIN)/python -m pip install --quiet
KERNEL = $(wildcard fast_solver/kernel/*.pyx fast_solver/kernel/*.pxi fast_solver/kernel/*.h)

.PHONY: demo test test-long lint notebooks bench mutation fuzz platforms

demo: $(VENV)/installed
	$(BIN)/fast-solver examples/sample.in --output table
	$(BIN)/ilp-model examples/sample.in
	$(BIN)/crosscheck compare examples/sample.in

test: $(VENV)/installed $(VENV)/group-test
	$(BIN)/python -m pytest -n 2 $(TESTS)

test-long: $(VENV)/installed $(VENV)/group-test
	$(BIN)/python -m pytest -n 2 -m long

lint: $(VENV)/installed $(VENV)/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 crosscheck/judging/windows.py crosscheck/judging/alarms.py --follow-imports silent
	$(BIN)/lint-imports

# Runs the notebooks and changes no file. With SAVE=1, it also saves their outputs in them.
RUN_NOTEBOOKS = $(if $(filter 1,$(SAVE)),python examples/save_outputs.py,jupyter execute)
notebooks: $(VENV)/installed $(VENV)/group-notebooks
	PATH="$(abspath $(BIN)):$$PATH" $(RUN_NOTEBOOKS) examples/*.ipynb

# The command is timed from a plain install. Before 25.2, pip writes a launcher that imports re.
# The oracle is timed again on a newer Python, which gets PuLP 4.
BENCH_PIP ?= pip>=25.2
bench: $(VENV)/installed $(VENV)/group-bench
	mkdir -p build/bench
	g++ -O2 -o build/bench/textbook benchmarks/baselines/textbook.cpp
	g++ -O3 -march=native -o build/bench/tuned benchmarks/baselines/tuned.cpp
	$(CC) -O2 -o build/bench/measure benchmarks/measure.c
	$(PYTHON) -m venv --clear build/bench/venv
	build/bench/venv/bin/python -m pip install --quiet "$(BENCH_PIP)"
	build/bench/venv/bin/python -m pip install --quiet --no-deps .
	$(BIN)/python -m benchmarks $(PARTS)
	$(MAKE) .venv-newer/installed .venv-newer/group-bench VENV=.venv-newer PYTHON="$$(.ci/newer-python)"
	.venv-newer/bin/python -m benchmarks --oracle-only $(PARTS)

mutation: $(VENV)/installed
	$(BIN)/python -m tests.mutation

SECONDS_EACH ?= 600
fuzz: $(VENV)/installed $(VENV)/group-fuzz
	tests/fuzz/run $(BIN)/python $(SECONDS_EACH) $(TARGETS)

platforms: $(VENV)/installed $(VENV)/group-test $(VENV)/group-platforms
	timeout 30m tests/platforms/run $(BIN)/python $(PLATFORMS)

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=25.1'
	touch $@

$(VENV)/installed: $(VENV)/created pyproject.toml setup.py $(KERNEL)
	$(PIP) --quiet --editable .
	touch $@

$(VENV)/group-%: pyproject.toml | $(VENV)/installed
	$(PIP) --group $*
	touch $@
