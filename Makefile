# Every target builds .venv first when needed. ARGS goes to the target's main command:
#   make paper ARGS="--cores 4"
# Paths stay relative, so the checkout may lie in a folder with spaces.

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Fails at once where a wheel is missing, and does not try to build numba or NumPy.
TRY := $(PIP) --only-binary :all: --no-binary libsvm-official,connection-pool

.PHONY: help install install-unpinned demo paper extended test lint test-slow test-cluster test-install test-lowest bench

help:
	@echo "make demo           a small study that needs no download"
	@echo "make paper          the paper's study"
	@echo "make extended       kernels, bounds, radii and grids of C"
	@echo "make test           lint, types and tests"
	@echo "make lint           lint and types alone"
	@echo "make test-slow      whole paths on the real data, and interrupted studies"
	@echo "make test-cluster   the cluster profiles on a private Slurm and SGE (Debian, as root)"
	@echo "make test-install   the wheel and the install from git"
	@echo "make test-lowest    the lowest versions that mfe allows"
	@echo "make bench          speed and memory; ARGS=accuracy for the lists"
	@echo "make install        only build .venv"

install: $(INSTALLED)

demo paper extended: $(INSTALLED)
	@$(BIN)/mfe run $@ $(ARGS)

# The tests start hundreds of processes, which must not compile the source anew or fight for cores.
test: lint
	$(BIN)/python -m compileall -q mfe
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	PATH="$$PWD/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

test-slow: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile -m slow $(ARGS)

test-cluster: $(INSTALLED)
	for scheduler in slurm sge; do \
		bash tests/study/cluster/private/run.sh $$scheduler \
			$(BIN)/python -m pytest -m $$scheduler $(ARGS) tests/study/cluster || exit; \
	done

test-install: $(INSTALLED)
	$(BIN)/python -m pytest -m install $(ARGS) tests/install

test-lowest: $(INSTALLED)
	$(BIN)/python -m pytest -m lowest $(ARGS) tests/install

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

$(INSTALLED): pyproject.toml constraints.txt
	@"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "mfe needs Python 3.11 or newer, which '$(PYTHON)' is not." >&2; \
		echo "Name another, as in: make demo PYTHON=python3.12" >&2; exit 1; }
	@echo 'int main() {}' | $(CXX) -fopenmp -fsyntax-only -x c++ - 2>/dev/null || { \
		echo "Building LIBSVM needs a C++ compiler with OpenMP, which '$(CXX)' is not." >&2; \
		echo "On Debian or Ubuntu: sudo apt-get install g++. See docs/install.md." >&2; exit 1; }
	@echo "Installing into .venv, which takes a minute or two."
	@test -x $(BIN)/pip || "$(PYTHON)" -m venv .venv
	@$(TRY) --constraint constraints.txt --editable ".[cluster,dev]" 2>.venv/pip.log || \
		$(MAKE) --no-print-directory install-unpinned
	@touch $@

# For systems that the pinned wheels do not serve. An extra must not stand in the way of the rest.
install-unpinned:
	@grep ERROR .venv/pip.log | tail -n 1
	@echo "The tested versions cannot be installed here, so mfe takes the newest versions that can."
	@$(PIP) --prefer-binary --editable . snakemake-executor-plugin-cluster-generic
	@$(TRY) --editable ".[cluster]" 2>>.venv/pip.log || \
		echo "Left out: the profile slurm. The profile cluster-generic also serves Slurm."
	@$(TRY) --editable ".[dev]" 2>>.venv/pip.log || \
		echo "Left out: the tools of make test. .venv/pip.log says why."
