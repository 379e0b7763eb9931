PYTHON ?= python3
# `make CONSTRAINTS=` takes the newest versions that pyproject.toml allows, in place of the tested ones.
CONSTRAINTS ?= -c constraints.txt
BIN := .venv/bin
PACKAGES := cli core generator pipeline report schemas solver validator

.PHONY: run test lint install install-dev clean FORCE

run: install
	$(BIN)/ringnet run --random 60 --layers 5,15 --max-edges 4,6 -o out

test: install-dev
	$(BIN)/python tests/support/compile_kernels.py
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p ringnet

install: .venv/installed
install-dev: .venv/installed .venv/installed-dev

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit('ringnet needs Python 3.11 to 3.14: set PYTHON' if not (3, 11) <= sys.version_info < (3, 15) else 0)"
	$(PYTHON) -m venv .venv

# A strict editable install links each file, which lets mypy and editors resolve the packages.
# It has to be repeated whenever the list of files changes.
.venv/files: FORCE | $(BIN)/python
	@find $(PACKAGES) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

INSTALL = $(BIN)/pip install -q --disable-pip-version-check --config-settings editable_mode=strict
# The tested versions have no wheels for some systems and Pythons, and building them there takes compilers and hours.
PINNED = $(INSTALL) $(CONSTRAINTS) --only-binary :all: -e $(1)
RANGES = echo "The tested versions do not install as wheels here; taking any that pyproject.toml allows." && $(INSTALL) --prefer-binary -e $(1)

.venv/installed: pyproject.toml constraints.txt .venv/files
	@echo "Installing into .venv"
	@$(call PINNED,.) || { $(call RANGES,.); }
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/installed
	@echo "Installing into .venv"
	@$(call PINNED,'.[dev]') || { $(call RANGES,'.[dev]'); }
	@touch $@
