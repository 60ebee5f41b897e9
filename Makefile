PYTHON ?= python3
BIN := .venv/bin

.PHONY: run dev kernels test test-lowest test-newest lint links bench fuzz lock wheels messages glossary pictures

run: .venv/.runtime
	$(BIN)/seirlab serve --open

dev: .venv/.dev

# Fills Numba's cache once. Otherwise each worker of the tests would compile the same kernels.
WARM_UP := from seirlab.workflows import jobs; jobs.load_kernels(); jobs.warm_up_jobs()
kernels: .venv/.runtime
	$(BIN)/python -c '$(WARM_UP)'

# Files start in the order that tests/conftest.py gives them.
test: .venv/.dev kernels
	$(BIN)/python scripts/chromium.py
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder --durations 15

# Each has an environment of its own. TESTS holds pytest's arguments.
TESTS ?= -n 2 --dist loadfile --no-loadscope-reorder
NEWEST ?= 3.15
test_in = $(1)/bin/python -c '$(WARM_UP)' && $(1)/bin/pytest $(TESTS)

# The oldest Python, with the oldest version of each library that pyproject.toml allows.
test-lowest: .venv/.dev
	$(BIN)/uv venv -q --clear --seed --python 3.11 .venv-lowest
	$(BIN)/uv pip compile pyproject.toml -q --extra workers --resolution lowest-direct --only-binary :all: \
		--python .venv-lowest -o .venv-lowest/lowest.txt
	$(BIN)/uv pip install -q --python .venv-lowest -c .venv-lowest/lowest.txt -e '.[dev]'
	$(call test_in,.venv-lowest)

# The newest Python, with the pinned libraries. NEWEST is its version or its path.
# Deprecations fail, but for the one on forking, which the threads of earlier tests cause.
test-newest: .venv/.dev
	$(BIN)/uv venv -q --clear --seed --python $(NEWEST) .venv-newest
	$(BIN)/uv pip install -q --python .venv-newest -r requirements-dev.txt -e .
	$(call test_in,.venv-newest) -W error::DeprecationWarning -W "default:This process"

lint: .venv/.dev links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings assets components tests
	$(BIN)/mypy
	cd .lint && ../$(BIN)/lint-imports --no-logo ../pyproject.toml

# The source in the shape of the wheel, for mypy, import-linter and editors.
links:
	@mkdir -p .lint/seirlab
	@ln -sf ../../seirlab.py .lint/seirlab/__init__.py
	@for part in app.py py.typed callbacks cli components workflows data models; do ln -sfn ../../$$part .lint/seirlab/$$part; done

bench: .venv/.dev
	$(BIN)/python scripts/chromium.py
	$(BIN)/python -m benchmarks.ensemble
	$(BIN)/python -m benchmarks.slider
	$(BIN)/python -m benchmarks.coverage
	$(BIN)/python -m benchmarks.first_fit
	$(BIN)/python -m benchmarks.sampling
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.surveillance
	$(BIN)/python -m benchmarks.trend
	$(BIN)/python -m benchmarks.nowcast
	$(BIN)/python -m benchmarks.signals
	$(BIN)/python -m benchmarks.monitor
	$(BIN)/python -m benchmarks.forecast
	$(BIN)/python -m benchmarks.peak
	$(BIN)/python -m benchmarks.heat_map
	$(BIN)/python -m benchmarks.stochastic
	$(BIN)/python -m benchmarks.groups
	$(BIN)/python -m benchmarks.startup
	$(BIN)/python -m benchmarks.load
	$(BIN)/python -m benchmarks.memory
	$(BIN)/python -m benchmarks.jobs
	$(BIN)/python -m benchmarks.failures

FUZZ_SECONDS ?= 60
fuzz: .venv/.dev
	nice $(BIN)/python -m scripts.fuzz --seconds $(FUZZ_SECONDS)

# Updates the translations, and prints what is left. See docs/contributors/translating.md.
messages:
	@$(BIN)/python -m scripts.messages $(ADD)

# Writes docs/users/glossary.md from data/glossary.toml.
glossary:
	@$(BIN)/python -m scripts.glossary

# Takes the pictures in docs/images.
pictures: .venv/.dev
	$(BIN)/python scripts/chromium.py
	$(BIN)/python -m scripts.pictures

# Pins the newest versions that pyproject.toml allows, for every platform.
lock: .venv/.dev
	$(BIN)/uv pip compile $(LOCK) -o requirements.txt
	$(BIN)/uv pip compile $(LOCK) --extra workers -c requirements.txt -o requirements-workers.txt
	$(BIN)/uv pip compile $(LOCK) --extra dev -c requirements-workers.txt -o requirements-dev.txt

# Checks that the pinned versions install without a compiler, on each platform and Python in installing.md.
wheels: .venv/.dev
	@$(call has_wheels,x86_64-pc-windows-msvc aarch64-apple-darwin,3.11 3.12 3.13 3.14 3.15)
	@$(call has_wheels,x86_64-manylinux_2_28 aarch64-manylinux_2_28,3.11 3.12 3.13 3.14 3.15)
	@$(call has_wheels,x86_64-apple-darwin,3.11 3.12 3.13)
	@$(call has_wheels,aarch64-pc-windows-msvc,3.12 3.13 3.14)

has_wheels = for platform in $(1); do for python in $(2); do echo $$platform $$python; \
	$(BIN)/uv pip compile requirements-workers.txt -q --only-binary :all: \
	--python-platform $$platform --python-version $$python >/dev/null || exit 1; done; done

LOCK := pyproject.toml -q --universal --python-version 3.11 --no-annotate --custom-compile-command "make lock"

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "SEIR Lab needs Python 3.11 or newer. Name one: make run PYTHON=python3.12"; exit 1; }
	@$(PYTHON) -m venv .venv || \
		{ echo "On Debian and Ubuntu, first run: sudo apt-get install python3-venv"; exit 1; }

.venv/.runtime: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -r requirements.txt -e .
	$(BIN)/python -m compileall -q callbacks cli components workflows data models
	@touch $@

.venv/.dev: requirements-dev.txt .venv/.runtime
	$(BIN)/pip install -q -r requirements-dev.txt
	@touch $@
