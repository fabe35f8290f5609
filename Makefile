# Every target sets itself up in .venv, from the pinned versions in requirements/.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet

.PHONY: serve test test-system lint bench odoo openapi pins

serve: .venv/runtime.installed
	$(BIN)/wearline serve $(ARGS)

test: .venv/dev.installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(ARGS)

# The slow tests: real servers, nginx, generated requests and clients, and installs.
test-system: .venv/dev.installed
	$(BIN)/pytest tests/system $(ARGS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev.installed .venv/bench.installed
	$(BIN)/python -m benchmarks $(ARGS)

# Records tests/odoo/exports again from a real Odoo. Needs Debian and PostgreSQL, and takes some minutes.
odoo:
	tests/odoo/run.sh $(or $(ARGS),/tmp/wearline-odoo)

openapi: .venv/runtime.installed
	$(BIN)/python openapi/generate.py
	$(BIN)/python -m wearline.cautions.catalogue > docs/warnings.md

# Needs uv. Add ARGS=--upgrade to move to newer versions.
PIN := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) $(ARGS) --group dev -o requirements/dev.txt
	$(PIN) $(ARGS) -c requirements/dev.txt -o requirements/runtime.txt
	$(PIN) $(ARGS) --group bench -c requirements/dev.txt -o requirements/bench.txt

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/%.installed: requirements/%.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) -r $<
	$(INSTALL) --no-deps --editable .
	touch $@
