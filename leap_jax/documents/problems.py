"""Data files to `Problem` records."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from leap_jax.documents import benchmarks, entailmentbank
from leap_jax.documents.benchmarks import Fields
from leap_jax.documents.rows import scan_rows
from leap_jax.documents.text_files import display_name
from leap_jax.documents.theory_text import split_statements
from leap_jax.errors import InputError
from leap_jax.proof import Problem, Step
from leap_jax.reading.normal_form import tidy

_THEORY_FIELDS = ("theory", "context", "facts", "premises")


def read_problems(
    path: str | Path, encoding: str | None = None, *, demonstrations: bool = False
) -> Iterator[Problem]:
    """Raises at the first bad row. `demonstrations` takes PrOntoQA's in-context examples."""
    for item in scan_problems(path, encoding, demonstrations=demonstrations):
        if isinstance(item, InputError):
            raise item
        yield item


def scan_problems(
    path: str | Path, encoding: str | None = None, *, demonstrations: bool = False
) -> Iterator[Problem | InputError]:
    """Yields an error in place of each bad row."""
    row = None
    for row in scan_rows(path, _THEORY_FIELDS, encoding):
        if isinstance(row, InputError):
            yield row
            continue
        try:
            questions = benchmarks.standardise(row.fields, demonstrations=demonstrations)
            yield from [_problem(fields, row.source) for fields in questions]
        except KeyError as error:
            yield InputError(f"{row.source}: {error} is missing")
        except ValueError as error:
            yield InputError(f"{row.source}: {error}")
        except (TypeError, AttributeError) as error:
            yield InputError(f"{row.source}: a field has the wrong type ({error})")
    if row is None:
        raise InputError(f"{display_name(path)}: the file has no problems in it")


def problem_to_row(problem: Problem) -> Fields:
    """The inverse of reading."""
    several = len(problem.goals) > 1
    row = {
        "id": problem.id,
        "theory": problem.theory,
        **({"choices": problem.goals} if several else {"goal": problem.goal}),
        "verdict": benchmarks.NOT_PROVED if problem.not_proved else problem.verdict,
        "answer": problem.answer,
        "hardest": problem.hardest,
        "group": problem.group,
        "proof": [{"premises": s.premises, "conclusion": s.conclusion} for s in problem.steps],
    }
    return {key: value for key, value in row.items() if value not in (None, "", [])}


def _problem(fields: Fields, source: str) -> Problem:
    theory = _theory(_first(fields, *_THEORY_FIELDS))
    choices = _choices(fields)
    goals = choices or _sentences([_first(fields, "goal", "hypothesis")], "goal")
    answer = _index(fields, "answer", choices)
    label = fields.get("verdict", fields.get("label", None if choices else fields.get("answer")))
    proof = _unwrap(fields.get("proof") or [])
    return Problem(
        theory=theory,
        goals=goals,
        verdict=None if label is None else benchmarks.parse_verdict(label),
        steps=_steps(proof, theory, goals[answer or 0]),
        answer=answer,
        hardest=_index(fields, "hardest", choices),
        id=str(fields.get("id", "")),
        source=source,
        group=str(fields.get("group", "")),
        notation=proof if isinstance(proof, str) else "",
        not_proved=str(label).strip().lower() == benchmarks.NOT_PROVED,
        formulas=_formulas(fields.get("fol")),
    )


def _formulas(given: object) -> tuple[str, ...]:
    if not (isinstance(given, dict) and given.get("theory") and given.get("goal")):
        return ()
    return (*map(str, given["theory"]), str(given["goal"]))


def _first(fields: Fields, *names: str) -> Any:
    for name in names:
        if fields.get(name) is not None:
            return fields[name]
    raise KeyError(names[0])


def _unwrap(value: Any) -> Any:
    """A table cell may hold a JSON list."""
    if isinstance(value, str) and re.match(r'\[\s*["{\]]', value):
        try:
            return json.loads(value)
        except ValueError as error:
            raise ValueError(f"a cell starts like a JSON list but is not one: {error}") from None
    return value


def _sentences(values: Any, name: str) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise ValueError(f"the {name} must be text, not {json.dumps(values)[:40]}")
    if not values or not all(map(tidy, values)):
        raise ValueError(
            f"the {name} is empty" if len(values) < 2 else f"the {name} has an empty item"
        )
    return tuple(value.strip() for value in values)


def _theory(value: Any) -> tuple[str, ...]:
    value = _unwrap(value)
    if isinstance(value, str) and re.match(r"\s*sent\d+:", value):
        value = list(entailmentbank.parse_context(value))
    elif isinstance(value, str):
        value = [line.text for line in split_statements(value)]
    return _sentences(value, "theory")


def _choices(fields: Fields) -> tuple[str, ...]:
    columns = [value for key, value in fields.items() if re.fullmatch(r"choice_?(\d+|[a-z])", key)]
    value = _unwrap(fields.get("choices", columns or None))
    if isinstance(value, str):
        value = re.split(r"\n|\|", value)
    return () if value is None else _sentences(value, "list of choices")


def _index(fields: Fields, name: str, choices: tuple[str, ...]) -> int | None:
    value = fields.get(name)
    if value is None or not choices:
        return None
    if not re.fullmatch(r"\d+([.,]0+)?", str(value).strip()):
        raise ValueError(f"{name} must be the index of a choice, counted from 0, not {value!r}")
    index = int(re.split(r"[.,]", str(value))[0])
    if index >= len(choices):
        raise ValueError(f"{name} is {value}, but the {len(choices)} choices are counted from 0")
    return index


def _steps(proof: Any, theory: tuple[str, ...], goal: str) -> tuple[Step, ...]:
    if isinstance(proof, str):
        return entailmentbank.parse_proof(proof, theory, goal)
    known = {tidy(text).lower(): text for text in theory}
    steps = []
    for step in proof:
        premises = _sentences(step["premises"], "list of premises")
        if missing := [text for text in premises if tidy(text).lower() not in known]:
            raise ValueError(f"the premise {missing[0]!r} is not given or deduced before")
        (conclusion,) = _sentences([step["conclusion"]], "conclusion")
        steps.append(Step(tuple(known[tidy(text).lower()] for text in premises), conclusion))
        known.setdefault(tidy(conclusion).lower(), conclusion)
    return tuple(steps)
