"""Theories whose statements have formulas, so that a solver can judge what the models say."""

import dataclasses
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from leap_jax.datasets.first_order import Solver
from leap_jax.documents.rows import scan_rows
from leap_jax.errors import InputError
from leap_jax.lessons.english import notation, worlds
from leap_jax.lessons.english.formulas import Literal, X, literals, negate, readings
from leap_jax.lessons.english.sampling import Sampler
from leap_jax.lessons.english.writer import Writer
from leap_jax.reading.coverage import content_words
from leap_jax.reading.normal_form import fold
from leap_jax.reading.questions import is_single_fact

_ATOM = re.compile(r"([\w'-]+)\(([^()]+)\)")


@dataclasses.dataclass(frozen=True)
class Audited:
    theory: dict[str, str]  # each statement's formula
    background: list[str]  # what the words mean
    facts: dict[str, str]  # each literal's formula, with its wording where we have one
    goal: tuple[str, str]  # a single fact, and its formula
    question: tuple[str, list[str]] | None  # "Who ...?" and the formula of each possible answer
    meaning: Callable[[str], str | None]  # the formula of a model's statement, if we can tell


def generated(sampler: Sampler, solver: Solver) -> Iterator[Audited]:
    """Consistent theories in free wording."""
    while True:
        world = worlds.generate(sampler)
        if isinstance(world.goal, Literal) and len(world.theory) > 3:
            case = _from_world(world, world.goal, sampler)
            if solver.consistent([*case.background, *case.theory.values()]):
                yield case


def _from_world(world: worlds.World, goal: Literal, sampler: Sampler) -> Audited:
    grammar, writer, formula = (
        sampler.inventor.grammar,
        Writer(sampler.inventor),
        notation.first_order,
    )
    stated = [reading for each in world.theory for reading in readings(each)]
    found = [each for statement in (*stated, goal) for each in literals(statement)]
    subjects = list(dict.fromkeys(each.subject for each in found if each.subject != X))
    atoms = [
        Literal(subject, each.predicate)
        for each in found
        for subject in (subjects if each.subject == X else [each.subject])
    ]
    singles = [*atoms, *map(negate, atoms)]
    others = (*stated, *(step.conclusion for step in world.derivations), *singles)
    known = {fold(text): formula(each) for each in others for text in grammar.variants(each)}
    written = {writer.write(each)[0]: each for each in world.theory}
    theory = {text: notation.premise(each) for text, each in written.items()}
    # Answers are compared as strings, so a fact has one formula whether or not it is given.
    known |= {
        fold(text): formula(each) if isinstance(each, Literal) else theory[text]
        for text, each in written.items()
    }
    return Audited(
        theory,
        notation.meanings([*stated, goal]),
        {formula(each): grammar.plain(each) for each in singles},
        (grammar.plain(goal), formula(goal)),
        (
            f"who {grammar.verb_phrase(*goal[1:])}?",
            [formula(goal._replace(subject=subject)) for subject in subjects],
        ),
        lambda text: known.get(fold(text)),
    )


def proverqa(path: Path, solver: Solver) -> Iterator[Audited]:
    """The consistent rows whose goal is one fact. A fact is matched to a predicate by its words."""
    for row in scan_rows(path, ["theory"]):
        if isinstance(row, InputError):
            raise row
        if not isinstance(fol := row.fields.get("fol"), dict):
            raise InputError(f"{row.source}: 'fol' is missing")
        theory = dict(zip(row.fields["theory"], fol["theory"], strict=True))
        try:
            if _ATOM.fullmatch(fol["goal"].lstrip("¬")) and solver.consistent(fol["theory"]):
                yield _from_formulas(theory, row.fields["goal"], fol["goal"])
        except ValueError as error:
            raise InputError(f"{row.source}: {error}") from None


def _from_formulas(theory: dict[str, str], goal: str, formula: str) -> Audited:
    atoms = _ATOM.findall(" ".join([*theory.values(), formula]))
    names = sorted({name for _, name in atoms} - {"x"})
    words = {predicate: _stems(predicate.replace("_", " ")) for predicate, _ in atoms}

    def meaning(text: str) -> str | None:
        text = fold(text)
        name = next((name for name in names if text.startswith(f"{name.lower()} ")), None)
        if not name or not is_single_fact(text):
            return None
        own = _stems(text[len(name) :])
        shares = {
            p: len(own & other) / len(own | other) for p, other in words.items() if own & other
        }
        if not shares or sorted(shares.values())[-2:].count(max(shares.values())) > 1:
            return None
        sign = "¬" * bool(re.search(r"\b(not|cannot)\b", text))
        return f"{sign}{max(shares, key=shares.__getitem__)}({name})"

    facts = {f"{sign}{p}({name})": "" for sign in ("", "¬") for p in words for name in names}
    name, question = next((name for name in names if goal.startswith(f"{name} ")), None), None
    if name:
        answers = [formula.replace(f"({name})", f"({other})") for other in names]
        question = f"Who{goal[len(name) :].rstrip('.')}?", answers
    return Audited(theory, [], facts | {formula: goal}, (goal, formula), question, meaning)


def _stems(text: str) -> set[str]:
    return {word[:5] for word in content_words(text)} - {"has", "doe", "will", "canno"}
