PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint check-wheel check-oldest

demo: .venv/installed
	$(BIN)/leap prove --short --theory=experiments/problems/bike_scheme.md \
	  --fact="I'm 19. I'm a student and I live in Eastmere." \
	  --fact="My household income is £21,000 a year." \
	  --goal="Can I get the grant?"

test: .venv/installed-test
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check-wheel:
	PYTHON=$(PYTHON) bash .ci/check-wheel

check-oldest:
	PYTHON=$(PYTHON) bash .ci/check-oldest

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/installed-test: pyproject.toml setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[test]"
	touch $@ .venv/installed
