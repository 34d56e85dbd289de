PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: reproduce test quick lab design lint refresh benchmarks setup

reproduce: setup
	$(BIN)/mechsynth reproduce --out results

test: setup
	$(BIN)/pytest -n auto

quick: setup
	$(BIN)/pytest -n auto tests -m "not slow"

lab: setup
	$(BIN)/jupyter lab notebooks/01_introduction.ipynb --ServerApp.root_dir=. \
		--KernelManager.transport_encryption=auto \
		$(if $(filter 0,$(shell id -u)),--allow-root)

design: setup
	$(BIN)/mechsynth design

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

refresh: setup
	$(BIN)/python tools/refresh.py $(NOTEBOOKS)

benchmarks: setup
	$(INSTALL) --editable ".[benchmark]"
	for name in suite paper_method reliability peers closed_paths smallest actuators building drawing_machines six_bar_peers scaling large_inputs studies referee proofs playback designer; do \
		$(BIN)/python benchmarks/$$name.py || exit 1; done

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mechsynth needs Python 3.11 or later: name one with make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[test]"
	touch $@
