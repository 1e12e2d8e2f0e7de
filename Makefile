PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
EXAMPLE := examples/les-miserables.csv
RESULT := $(VENV)/demo-result.json

ifeq ($(shell uv --version 2>/dev/null),)
CREATE := $(PYTHON) -m venv $(VENV)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
else
CREATE := uv venv --quiet --no-project --python '>=3.11' $(VENV)
INSTALL := uv pip install --quiet --python $(BIN)/python
endif

.PHONY: demo test lint docs

demo: $(VENV)/.installed
	$(BIN)/densest solve $(EXAMPLE) --weighted -o $(RESULT)
	$(BIN)/densest verify $(EXAMPLE) $(RESULT) --verify lp

test: $(VENV)/.installed-dev
	$(BIN)/python tools/build_kernels.py || test $$? = 3 # It is 3 where there is no working compiler.
	$(BIN)/pytest -n auto

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-docs
	$(BIN)/python tools/build_site.py
	@echo "Open site/index.html."

$(VENV)/.installed: pyproject.toml
	rm -rf $(VENV)
	$(CREATE)
	@echo "Installing, and compiling the solvers. This takes a minute or two, and is done only once."
	$(INSTALL) -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) -e '.[dev]'
	touch $@

$(VENV)/.installed-docs: $(VENV)/.installed
	$(INSTALL) -e '.[docs]'
	touch $@
