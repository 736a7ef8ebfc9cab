PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: demo test test-all lint sanitize bench plots results tables

PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNEL := $(foreach kind,cpp hpp pxd pxi pyx,$(wildcard src/symals/kernel/*.$(kind) src/symals/kernel/*/*.$(kind)))

$(VENV)/core.installed: pyproject.toml setup.py $(KERNEL)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	@echo "Installing symals and compiling its C++ kernel, which takes a minute or two."
	env -u SYMALS_KERNEL $(PIP) -e .
	touch $@

# The packages of an extra. The kernel is built already, and stays where it is.
$(VENV)/%.installed: pyproject.toml | $(VENV)/core.installed
	SYMALS_KERNEL=0 $(PIP) -e '.[$*]'
	touch $@

demo: $(VENV)/core.installed
	mkdir -p build
	$(BIN)/symals approximate examples/gamma.pla --error-rate 5% -o build/gamma.pla
	$(BIN)/symals compare examples/gamma.pla build/gamma.pla --bit-order msb-first

test: $(VENV)/test.installed
	$(BIN)/pytest -q -n 2 -m 'not slow' $(ARGS)

test-all: $(VENV)/test.installed
	$(BIN)/pytest -q -n 2 $(ARGS)

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The kernel's tests on a build of its own. Python itself frees little at exit, so leaks are not sought.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: $(VENV)/test.installed
	rm -rf build/sanitized build/lib.* build/temp.*
	SYMALS_STRICT_BUILD=1 SYMALS_KERNEL_FLAGS="$(SANITIZERS) -O1 -g" \
		$(BIN)/python -m pip install --quiet --no-deps --target build/sanitized .
	rm -rf build/lib.* build/temp.*
	PYTHONPATH=$(abspath build/sanitized) ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/pytest -q -n 2 --capture=sys tests/kernel tests/sets tests/two_level/test_state.py

bench: $(VENV)/test.installed
	mkdir -p build
	$(BIN)/pytest benchmarks --benchmark-json=build/benchmarks.json $(ARGS)

plots: $(VENV)/test.installed
	$(BIN)/python -m benchmarks.plots build/benchmarks.json

# Needs only a clone of the authors' repository.
results: $(VENV)/core.installed
	$(if $(PEER),,$(error give PEER=DIR, a clone of github.com/GabrielAmmes/2LALS-IR))
	$(BIN)/python -m benchmarks.paper $(PEER) $(ARGS)

# Needs ../shared, and writes docs/results.md.
tables: $(VENV)/core.installed
	$(BIN)/python -m benchmarks.results $(if $(PEER),--peer $(PEER)) $(ARGS)
