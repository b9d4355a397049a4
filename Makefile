# Every target sets up what it needs in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
# The default install's solver, whatever extras are present.
SOLVER = $(shell $(BIN)/python -c 'import rslab' 2> /dev/null && echo rslab || echo superlu)
VERIFY = mkdir -p build && $(BIN)/fea verify decks -j 0 --solver $(SOLVER) --json build/verify.json

.PHONY: demo extras test results bench lint wheel-check docs clean

demo: $(VENV)/.installed
	mkdir -p build/demo
	cd build/demo && $(BIN)/fea run ../../decks/tutorial/portal-frame.in

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2
	$(VERIFY)
	$(BIN)/python results/verification.py build/verify.json --check

results: $(VENV)/.installed-dev
	$(VERIFY)
	$(BIN)/python results/verification.py build/verify.json
	$(BIN)/python results/pictures.py

# Needs CalculiX and OpenBLAS: apt-get install calculix-ccx libopenblas0-pthread
bench: $(VENV)/.installed
	for name in default mkl peer; do $(PYTHON) -m venv build/$$name; done
	build/default/bin/pip install --quiet .
	build/mkl/bin/pip install --quiet '.[mkl]'
	build/peer/bin/pip install --quiet openseespy
	$(BIN)/python -m benchmarks build/default build/mkl build/peer > build/benchmark.md
	mv build/benchmark.md results/benchmark.md

# PARDISO and MUMPS, whose tests skip without them. docs/solvers.md lists the system packages.
extras: $(VENV)/.installed-dev
	CFLAGS=-O0 $(BIN)/python -m pip install --quiet --editable '.[mkl,mpi]'

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/.installed-dev
	bash .ci/check-wheel $(BIN)/python

docs: $(VENV)/.installed
	$(BIN)/fea help --markdown > docs/commands.md

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
