PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet

.PHONY: demo test test-quick test-browser lint bench

demo: .venv/demo.done
	@$(BIN)/simplelocal demo

test: .venv/test.done
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-quick: .venv/test.done
	$(BIN)/pytest --numprocesses 2 -m "not server and not browser"

# Needs Chromium on the PATH, or named in SIMPLELOCAL_CHROMIUM.
test-browser: .venv/test.done .venv/browser.done
	$(BIN)/pytest -m browser

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make bench ARGS="mri --scan t1.nii.gz --mask target.nii.gz"
bench: .venv/bench.done
	$(BIN)/python -m benchmarks $(ARGS)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv
	$(INSTALL) "pip>=25.1"

.venv/demo.done: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[sandbox,fast]"
	@touch $@

.venv/%.done: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[all]" --group $*
	@touch $@
