PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet
FACING_OLDEST := $(addprefix tests/_neo4j/,session/test_connection.py session/test_faults.py lookup/test_keys.py \
	load/test_load.py write/test_write.py)

.PHONY: demo test test-quick test-browser test-oldest lint reference bench docker-stand-in

# make demo GRAPH=bank
demo: .venv/demo.done
	@$(BIN)/simplelocal demo $(if $(GRAPH),--graph $(GRAPH))

test: .venv/test.done
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-quick: .venv/test.done
	$(BIN)/pytest --numprocesses 2 -m "not server and not browser"

# Needs Chromium on the PATH, or named in SIMPLELOCAL_CHROMIUM.
test-browser: .venv/test.done .venv/browser.done
	$(BIN)/pytest -m browser

# The packages of the group `oldest` come first on the path, for child processes too.
test-oldest: .venv/test.done .venv/oldest
	PYTHONPATH="$(CURDIR)/.venv/oldest" $(BIN)/pytest -k "not cypher-25 and not cypher-5" $(FACING_OLDEST)

lint: .venv/lint.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

reference: .venv/demo.done
	$(BIN)/python scripts/reference.py

# make bench ARGS="mri --scan t1.nii.gz --mask target.nii.gz"
bench: .venv/bench.done
	$(BIN)/python -m benchmarks $(ARGS)

# Needs root and debootstrap, and takes a few minutes. It is no part of CI.
docker-stand-in: .venv/demo.done
	$(BIN)/python scripts/docker_stand_in.py

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv
	$(INSTALL) "pip>=25.1"

.venv/demo.done: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[sandbox,fast]"
	@touch $@

.venv/oldest: pyproject.toml | .venv/pyvenv.cfg
	rm -rf $@
	$(INSTALL) --no-deps --target $@ --group oldest

# The group `neighbours` pins a driver of its own, so it is installed without its requirements.
.venv/test.done: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[all]" --group test
	$(INSTALL) --no-deps --group neighbours
	@touch $@

.venv/%.done: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[all]" --group $*
	@touch $@
