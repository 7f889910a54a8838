PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Arguments for pytest, as in: make test TESTS=tests/midi
TESTS ?=

.PHONY: demo test test-lowest test-3.13 windows lint docs bounds fuzz mutants

demo: $(VENV)/.with-demo
	$(BIN)/mu50 render examples/demo.mid -o demo.wav

test: $(VENV)/.with-test
	$(BIN)/python -m pytest $(TESTS)

test-lowest:
	mkdir -p build
	$(PYTHON) .ci/requirements.py --lowest live test > build/lowest.txt
	$(MAKE) test VENV=build/lowest PIP_OPTIONS='-r build/lowest.txt'

# Without the live extra: python-rtmidi has no wheel for 3.13.
test-3.13: build/3.13/.with-test
	build/3.13/bin/python -m pytest $(TESTS)

build/3.13/.with-test: pyproject.toml | $(BIN)/python build/debian-13/usr/bin/python3.13
	build/debian-13/usr/bin/python3.13 -m venv --without-pip build/3.13
	$(BIN)/python -m pip --python build/3.13/bin/python install --quiet --disable-pip-version-check -e '.[test]'
	touch $@

build/debian-13/usr/bin/python3.13:
	.ci/python-3.13 build/debian-13

windows:
	PYTHON=$(PYTHON) .ci/windows $(TESTS)

lint: $(VENV)/.with-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

# Folders of songs. This one is from Debian's openttd-openmsx.
SONGS ?= /usr/share/games/openttd/baseset/openmsx
bounds: $(VENV)/.with-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m tests.real_songs examples $(SONGS)

fuzz: $(VENV)/.with-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/python -m tests.device.tampering

# All of them take hours. For some: make mutants MUTANTS='--sample 200' or MUTANTS=emu/midi/gs.py
mutants: $(VENV)/.with-dev
	$(BIN)/python -m tests.mutation.run $(MUTANTS)

docs: $(VENV)/.with-dev
	for script in docs/scripts/*.py; do $(BIN)/python $$script || exit; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Each stamp stands for the package with one of its extras. The demo needs none.
$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) -e '.$(if $(filter demo,$*),,[$*])'
	$(BIN)/python -m compileall -q emu
	touch $@
