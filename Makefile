# The first target that you run makes one environment in .venv, from the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := .venv/ready
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: install reproduce lint compiled test test-slow test-browser test-lowest fuzz fuzz-readers lab notebooks bench

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[lab,dask,test,browser]"
	touch $@

reproduce: $(READY)
	$(BIN)/bridgecp solve params/paper.yaml
	$(BIN)/bridgecp sweep params/paper.yaml --out results

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Collecting the notebooks compiles the search: see notebooks/conftest.py.
compiled: $(READY)
	$(BIN)/pytest --collect-only --quiet --nbval notebooks > /dev/null

# Each of the two test processes keeps to one core. The many that they start share their bytecode.
test: export PYTHONDONTWRITEBYTECODE :=
test: export OPENBLAS_NUM_THREADS := 1
test: $(READY)
	$(MAKE) --jobs 2 lint compiled
	$(BIN)/pytest --numprocesses 2 --dist loadfile --nbval --nbval-current-env tests notebooks

# What `make test` leaves out to stay under five minutes.
test-slow: export PYTHONDONTWRITEBYTECODE :=
test-slow: export OPENBLAS_NUM_THREADS := 1
test-slow: compiled
	$(BIN)/pytest --numprocesses 2 -m slow

# Needs Chromium or Chrome on the PATH, or named in CHROMIUM.
test-browser: $(READY)
	$(BIN)/pytest -m browser

# The tests on the oldest version that pyproject.toml allows of each dependency. Notebooks' stored
# outputs and figures belong to the pinned versions, so they are left out.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	sed -n 's/^ *- \([a-z0-9_-]*\)>=\([0-9.]*\).*/\1==\2/p' environment.yml | grep -v '^python==' > build/lowest.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest.txt --editable ".[dask,test]"
	build/lowest/bin/pytest --numprocesses 2 --dist loadfile tests -m "not browser" -k "not nbval and not results_is_what"

# Checks random bridges and inventories against brute force for ten minutes. Code that checks its
# indices must not reach the usual cache, so it has one of its own.
fuzz: $(READY)
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(CURDIR)/build/fuzz-cache $(BIN)/python -m tests.fuzz_search $(ARGS)

# Damages sample files at random for some minutes; anything but a result or an InputError fails.
fuzz-readers: $(READY)
	$(BIN)/python -m tests.fuzz_readers $(ARGS)

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks/01-paper.ipynb --allow-root

# Stores fresh outputs in the notebooks, after a change that is meant to alter them.
notebooks: export TQDM_DISABLE := 1
notebooks: reproduce compiled
	$(BIN)/jupyter nbconvert --execute --inplace notebooks/*.ipynb \
		--ExecutePreprocessor.record_timing=False --ExecutePreprocessor.store_widget_state=False

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)
