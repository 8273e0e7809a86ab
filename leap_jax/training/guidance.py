"""Learns the value function and the switch from roll-outs along the base system's paths."""

from pathlib import Path

import numpy as np

from leap_jax.checkpoint import Checkpoint
from leap_jax.errors import InputError
from leap_jax.search.additions._scoring import plan
from leap_jax.search.additions.givens import make_givens
from leap_jax.search.additions.guides import Features, Guides, switch_features, value_features
from leap_jax.search.additions.repeats import FreshMoves
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Claim
from leap_jax.search.moves import Moves
from leap_jax.search.paths import Findings
from leap_jax.search.paths import Path as SearchPath
from leap_jax.search.scheduler import Call, Coroutine
from leap_jax.training.corpus import Corpus
from leap_jax.training.searches import search_sample
from leap_jax.training.settings import Settings

Examples = dict[str, list[tuple[Features, float]]]  # for "value" and for "switch"
_STEPS, _HORIZON, _DISCOUNT = 5, 8, 0.85


def learn_guides(
    checkpoint: Checkpoint, corpus: Corpus, settings: Settings, directory: Path
) -> Guides:
    unguided = {"planning": True, "value_function": False, "switch": 0.0, "rollouts": "host"}
    rows = search_sample(
        _examples,
        checkpoint,
        corpus,
        settings,
        stage="guides",
        overrides=unguided,
        stem=directory / "examples",
    )
    return Guides(
        *(_fit(name, [each for row in rows for each in row[name]]) for name in Guides._fields)
    )


def _examples(engine: Engine, theory: Theory, goal: str) -> Coroutine[Examples]:
    """A state is worth the best score that a long roll-out reaches, discounted for each step."""
    options = engine.options
    found: Examples = {name: [] for name in Guides._fields}
    givens = make_givens(theory, options, engine.models.capacity - _HORIZON + options.rollout_depth)
    goal = yield from givens.goal(goal)
    moves = (FreshMoves if options.avoid_repeats else Moves)(givens, goal, options)
    path = SearchPath(0.0, (), {}, frozenset(), Findings())
    for _ in range(_STEPS):
        if not (selections := (yield from moves.select([path]))):
            break
        first = max(selections, key=lambda each: each.path.score)
        if len(selections) > 1:
            yield from plan(selections, options.alpha, options)
            changed = max(selections, key=lambda each: each.planned_score) is not first
            found["switch"].append((switch_features(selections), float(changed)))
        walks = yield Call.ROLL_OUT, [each.rollout._replace(steps=_HORIZON) for each in selections]
        ends = [(each.rollout, walk) for each, walk in zip(selections, walks, strict=True) if walk]
        rows = yield from value_features([(rollout, walk[:1]) for rollout, walk in ends], options)
        for features, (_, walk) in zip(rows, ends, strict=True):
            beliefs = yield Call.VERIFY, [Claim((text,), goal) for text in walk]
            worth = max(_DISCOUNT**n * options.progress(each) for n, each in enumerate(beliefs))
            found["value"].append((features, worth))
        deductions = yield from moves.deduce([first])
        if not deductions:
            break
        path = max(deductions, key=lambda each: each.path.score).path
        (belief,) = yield Call.VERIFY, [Claim(path.deductions[-1:], goal)]
        if options.progress(belief) >= options.proved_threshold:
            break
    return found


def _fit(name: str, examples: list[tuple[Features, float]]) -> tuple[float, ...]:
    """A target between 0 and 1 counts as both labels, weighted."""
    from sklearn.linear_model import LogisticRegression

    if not examples:
        raise InputError(f"guides: no search had a choice to learn the {name} from")
    features, targets = (np.array(column) for column in zip(*examples, strict=True))
    weights = np.clip(np.concatenate([targets, 1 - targets]), 1e-4, 1)
    model = LogisticRegression(C=10, max_iter=1000).fit(
        np.concatenate([features, features]), np.repeat([1, 0], len(targets)), weights
    )
    return tuple(round(float(weight), 4) for weight in (*model.coef_[0], *model.intercept_))
