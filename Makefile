PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
READY := .venv/.ready

.PHONY: demo test lint generated bench

demo: $(INSTALLED)
	$(BIN)/sdt build grammars/expr_pcode.sdt -o build/demo/
	echo '(x=x+3)+4' | $(BIN)/python build/demo/expr_pcode.py
	$(BIN)/sdt translate tiny_tm grammars/samples/factorial.tny -o build/demo/factorial.tm
	head -n 12 build/demo/factorial.tm
	echo 5 | $(BIN)/sdt run build/demo/factorial.tm

test: $(READY)
	$(BIN)/python -m pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generated: $(INSTALLED)
	$(BIN)/sdt build --strict grammars/*.sdt -o generated/sdt_translators/

bench: $(READY)
	$(BIN)/python -m bench

# What a user needs.
$(INSTALLED): setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# That, and the tools of the tests, the checks and the benchmarks.
$(READY): setup.cfg pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $(INSTALLED) $@
