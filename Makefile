# Every target sets up what it needs in .venv. Python 3.11 or later is the only prerequisite.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := eprime_dialects frontend passes backends tools
# The extras that the tests use. Tests of an extra that is absent are skipped.
EXTRAS ?= dev,docs,ortools,smt,symmetry,cluster,report,notebook,lsp

.PHONY: demo test coverage lint docs lowest hunt reference setup setup-test clean

demo: setup
	$(BIN)/eprime examples/sudoku.eprime examples/sudoku.param --solve

test: setup-test
	$(BIN)/python -m pytest -q -n auto

# Code that runs only in a child process, such as a solver's, may be reported as missed.
coverage: setup-test
	$(BIN)/python -m pytest -q -n auto $(addprefix --cov=,$(SOURCES)) \
		--cov-report=term:skip-covered --cov-report=html

docs: setup-test
	$(BIN)/mkdocs build --strict

lint: setup-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest -q tests/test_imports.py

# Where Python is told to write no bytecode, every run would otherwise compile the sources again.
setup: $(VENV)/.installed
	@$(BIN)/python -m compileall -q $(SOURCES)

setup-test: $(VENV)/.installed-$(EXTRAS)
	@$(BIN)/python -m compileall -q $(SOURCES)

$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-$(EXTRAS): pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$(EXTRAS)]'
	@touch $@ $(VENV)/.installed

# Compares 20,000 generated models with brute force. tests/generated/hunt.py lists its settings.
hunt: setup-test
	$(BIN)/python tests/generated/hunt.py

# Installs a built wheel beside the oldest version that each dependency allows, and tries it there.
lowest: setup-test
	rm -rf $(VENV)-lowest
	$(PYTHON) -m venv $(VENV)-lowest
	$(BIN)/python .ci/lowest.py > $(VENV)-lowest/constraints.txt
	$(VENV)-lowest/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint $(VENV)-lowest/constraints.txt '.[$(EXTRAS)]'
	$(VENV)-lowest/bin/python -m pytest -q -n auto -m installed

reference: setup
	$(BIN)/python -m eprime.commands.opt.reference_page > docs/reference/ops-and-passes.md

clean:
	rm -rf $(VENV) $(VENV)-lowest dist site htmlcov .coverage .mypy_cache .ruff_cache .pytest_cache .hypothesis
