# PYTHON must be 3.11 or later. ARGS goes to the command, as in `make audit ARGS="--depth full"`.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: audit certify test lint findings

audit: $(VENV)/has-pdf
	$(BIN)/ctwm-verify audit --out audit $(ARGS)

# Needs Coq. It audits first, if there is no audit yet.
certify: $(VENV)/has-pdf
	@test -f audit/report.json || $(BIN)/ctwm-verify audit --out audit
	$(BIN)/ctwm-verify certify audit $(ARGS)

test: $(VENV)/has-dev
	$(BIN)/pytest -n auto --dist loadfile $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

findings: audit
	$(BIN)/python docs/update.py audit

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed; set PYTHON" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
