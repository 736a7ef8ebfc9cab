PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: demo test lint bench plots results

# Each target installs only the extra that it needs.
$(VENV)/%.installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter-out core,$*),[$*])'
	touch $@

demo: $(VENV)/core.installed
	mkdir -p build
	$(BIN)/symals approximate examples/gamma.pla --error-rate 5% -o build/gamma.pla
	$(BIN)/symals compare examples/gamma.pla build/gamma.pla --bit-order msb-first

test: $(VENV)/test.installed
	$(BIN)/pytest -q $(ARGS)

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/test.installed
	mkdir -p build
	$(BIN)/pytest benchmarks --benchmark-json=build/benchmarks.json $(ARGS)

plots: $(VENV)/test.installed
	$(BIN)/python -m benchmarks.plots build/benchmarks.json

results: $(VENV)/core.installed
	$(BIN)/python -m benchmarks.results $(if $(PEER),--peer $(PEER)) $(ARGS)
