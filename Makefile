# PYTHON names the Python to use. Without it, scripts/find-python picks one.
BIN := .venv/bin
LOWEST_VENV ?= .venv-lowest
SUPERSET_VENV ?= .venv-superset
ROLES := sql/admin/roles/
SUITE := pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo install test test-slow test-debian13 test-lowest test-superset lint dictionary bench try-installs pin tools

demo: install  ## Plan shelters for a generated region
	$(BIN)/highground demo

install: .venv/installed  ## Get PostgreSQL, PostGIS, pgRouting and the virtual environment
	@scripts/system-packages
	@$(BIN)/python -m compileall -q highground solver flows

test: tools  ## Run the main tests, against a real database
	$(BIN)/$(SUITE) -m "not slow" $(TESTS)

test-slow: tools  ## Run the rest
	$(BIN)/$(SUITE) -m slow $(TESTS)

test-debian13:  ## Run the tests in a throwaway Debian 13; DEBIAN13_ROOT keeps it
	scripts/test-debian13

test-lowest:  ## Run the tests on the lowest Python and versions that pyproject.toml allows
	scripts/install-lowest $(LOWEST_VENV)
	$(LOWEST_VENV)/bin/$(SUITE) $(TESTS)

test-superset: tools $(SUPERSET_VENV)/installed  ## Check the dashboard in a real Superset
	SUPERSET_VENV=$(abspath $(SUPERSET_VENV)) $(BIN)/pytest tests/superset/check_dashboard.py

# mypy reads the unpacked wheel, where solver/ and flows/ lie beneath the package.
lint: tools  ## Run ruff, mypy and sqlfluff
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/python -m build --wheel --outdir build/wheel . >/dev/null
	$(BIN)/python -m zipfile --extract build/wheel/*.whl build/unpacked
	cd build/unpacked && ../../$(BIN)/mypy --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache --package highground
	cd build/unpacked && ../../$(BIN)/lint-imports --no-cache --config ../../pyproject.toml
	$(BIN)/sqlfluff lint --processes 2 dbt_project $(filter-out $(ROLES) sql/admin/,$(wildcard sql/*/ sql/admin/*/))
	$(BIN)/sqlfluff lint --templater python $(ROLES)

dictionary: install  ## Write docs/dictionary.md
	scripts/dictionary

bench: tools  ## Measure speed and memory against baselines; CASES picks some
	$(BIN)/python -m benchmarks $(CASES)

try-installs: tools  ## Run the demo from a wheel and from a git URL
	scripts/try-installs

pin:  ## Update constraints.txt
	scripts/pin

tools: install .venv/installed-tools
	@scripts/system-packages --tests

.venv/installed: pyproject.toml constraints.txt
	@scripts/system-packages
	scripts/make-venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/installed-tools: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev,dask]'
	touch $@

# Superset needs other versions of SQLAlchemy and pandas than Highground does.
$(SUPERSET_VENV)/installed: tests/superset/requirements.txt
	scripts/make-venv $(SUPERSET_VENV)
	$(SUPERSET_VENV)/bin/pip install --quiet --requirement $<
	touch $@
