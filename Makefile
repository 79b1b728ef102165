PYTHON ?= python3
VENV ?= .venv
PORT ?= 5006
PIN ?=
BIN := $(VENV)/bin

.PHONY: run install test test-other-panel lint browser

run: install
	$(BIN)/kdvlab serve --port $(PORT) --show

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	sh scripts/install.sh $(BIN)/python $(PIN)
	touch $@

test: lint browser
	$(BIN)/pytest

# Panel 1.9 if .venv has a later one, and the newest Panel if it has 1.9.
test-other-panel: install
	sh scripts/test-other-panel.sh $(BIN)/python

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

browser: install
	sh scripts/ensure-browser.sh $(BIN)/python
