"""Puts a search engine together from a checkpoint, a chat model and a user's own models."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from leap_jax import checkpoint as checkpoints
from leap_jax.checkpoint import ROLES, Checkpoint
from leap_jax.errors import InputError
from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.reading.intake import Intake
from leap_jax.reading.normal_form import tidy
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.additions.guides import Guides
from leap_jax.search.engine import Engine
from leap_jax.search.guards import GuardedDeducer, GuardedSelector, GuardedVerifier
from leap_jax.search.interfaces import Deducer, Deduction, Premises, Reader, Selector, Verifier
from leap_jax.search.options import SearchOptions
from leap_jax.slm._reading_weights import ReadingWeights, StoredModels
from leap_jax.slm.assembly import build_engine, build_selector
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import VerifierConfig
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.model import Builder, Model
from leap_jax.slm.verifier import PromptedVerifier

# Without pruning, all roll-outs of a step go out together.
_LLM_DEFAULTS = {"deduction_beam": 1, "selections": 5, "check_relations": True, "prune": False}
# A stored option was tuned for these models, and is dropped when one of them is replaced.
_TUNED_FOR = {
    "min_selection": {"selector"},
    "seek_conflict": {"selector"},
    "value_function": {"selector", "verifier"},
    "switch": {"selector"},
    "restate": {"deducer"},
    **{
        name: {"verifier"}
        for name in (
            "check_relations",
            "min_step",
            "step_odds",
            "min_restatement",
            "min_shown",
            "rollout_floor",
            "proved_threshold",
            "refuted_threshold",
        )
    },
}


class Plugins(NamedTuple):
    selector: Selector | None = None
    deducer: Deducer | None = None
    verifier: Verifier | str | Path | None = None  # or the hub name or folder of an NLI model
    reader: Reader | None = None


class Assembly(NamedTuple):
    engine: Engine
    intake: Intake
    chat: ChatModels | None = None


def assemble(
    path: str | Path | None, plugins: Plugins, given: Mapping[str, Any], llm: LlmOptions | None
) -> Assembly:
    """Restores only the models that nothing replaces. `given` options override stored ones."""
    if llm and (plugins.selector is not None or plugins.deducer is not None):
        raise InputError("llm_model selects and deduces, so it takes no selector= or deducer=")
    dtype = SearchOptions.from_keywords(given).dtype
    replaced = {role for role in ROLES if getattr(plugins, role) is not None}
    roles = [role for role in (("verifier",) if llm else ROLES) if role not in replaced]
    checkpoint = Checkpoint({}, {})
    if roles or path is not None:
        checkpoint = checkpoints.restore(checkpoints.locate(path), dtype=dtype, roles=roles)
    models, verifier = dict(checkpoint.models), plugins.verifier
    if isinstance(verifier, str | Path):
        models["verifier"], verifier = _nli_model(str(verifier), dtype), None
    reading = _reading_weights(checkpoint, plugins, is_whole=not (replaced or llm))
    if llm:
        options = SearchOptions.from_keywords({**_LLM_DEFAULTS, **given})
        chat, runner = ChatModels(llm, options.selections), _runner(options)
        clauses = _clause_models(reading, plugins, options, runner)
        judge = _verifier(models, verifier, options, runner)
        tokenizers = [model.tokenizer for model in models.values()]
        intake = Intake(tokenizers, fold_case=False, shelve=bool(clauses) and options.clauses)
        return Assembly(Engine(chat, chat, judge, options, clause_models=clauses), intake, chat)
    stored = options_without(checkpoint.options, replaced)
    return combine(
        models,
        plugins._replace(verifier=verifier),
        search_options(stored, reading, given),
        checkpoint.guides,
        reading,
    )


def search_options(
    stored: Mapping[str, Any], reading: ReadingWeights | None, given: Mapping[str, Any]
) -> SearchOptions:
    """The `given` options override the reader's, if it is in use, and those the `stored` ones."""
    own = reading.options if reading and {**stored, **given}.get("clauses", True) else {}
    return SearchOptions.from_keywords({**stored, **own, **given})


def options_without(stored: Mapping[str, Any], replaced: set[str]) -> dict[str, Any]:
    """The `stored` options that were tuned for none of the `replaced` models."""
    return {k: v for k, v in stored.items() if not replaced & _TUNED_FOR.get(k, set())}


def _reading_weights(
    checkpoint: Checkpoint, plugins: Plugins, *, is_whole: bool
) -> ReadingWeights | None:
    """Models that a user plugs in see whole sentences, unless the user gives a reader too."""
    if is_whole and (checkpoint.reading or plugins.reader is None):
        return checkpoint.reading
    if plugins.reader is None:
        return None
    stored = checkpoint.reading or checkpoints.restore(checkpoints.locate(None), roles=()).reading
    return stored and stored.for_other_models()


def _clause_models(
    weights: ReadingWeights | None, plugins: Plugins, options: SearchOptions, runner: Runner
) -> ClauseModels | None:
    if plugins.reader is not None and not callable(getattr(plugins.reader, "read", None)):
        raise InputError("reader must have a method read")
    if not (weights and (options.clauses or options._follows_subgoals)):
        return None
    stored = StoredModels(weights, runner)
    reader = stored if plugins.reader is None else plugins.reader
    return ClauseModels(reader, stored.match, weights.trust.sentences)


def combine(
    models: Mapping[str, Model],
    plugins: Plugins,
    options: SearchOptions,
    guides: Guides | None = None,
    reading: ReadingWeights | None = None,
) -> Assembly:
    runner, tokenizers = (
        _runner(options),
        [models[r].tokenizer for r in ROLES if r in models],
    )
    # Deductions must be comparable with the given statements, so the deducer decides on case.
    fold_case = "deducer" in models and models["deducer"].tokenizer.folds_case
    clauses = _clause_models(reading, plugins, options, runner)
    intake = Intake(tokenizers, fold_case=fold_case, shelve=bool(clauses) and options.clauses)
    assert not isinstance(plugins.verifier, str | Path)
    verifier = _verifier(models, plugins.verifier, options, runner)
    if plugins.selector is None and plugins.deducer is None:
        return Assembly(build_engine(models, options, runner, verifier, guides, clauses), intake)
    if options.rollouts == "jit":
        raise InputError("rollouts='jit' needs a checkpoint's own selector and deducer")
    selector = (
        build_selector(models["selector"], runner, options)
        if plugins.selector is None
        else GuardedSelector(plugins.selector)
    )
    deducer = (
        PromptedDeducer(models["deducer"], runner, options)
        if plugins.deducer is None
        else _TidyDeducer(plugins.deducer)
    )
    return Assembly(
        Engine(selector, deducer, verifier, options, guides=guides, clause_models=clauses), intake
    )


def build_llm_engine(
    verifier: Model, stored: Mapping[str, Any], given: Mapping[str, Any], llm: LlmOptions
) -> tuple[Engine, ChatModels]:
    """The `stored` options were tuned with other models, so none of them carries over."""
    options = SearchOptions.from_keywords({**_LLM_DEFAULTS, **given})
    chat = ChatModels(llm, options.selections)
    judge = PromptedVerifier(verifier, _runner(options), refined=options.refined)
    return Engine(chat, chat, judge, options), chat


def _runner(options: SearchOptions) -> Runner:
    return Runner(options.batch_size, options.compiling)


def _verifier(
    models: Mapping[str, Model], own: Verifier | None, options: SearchOptions, runner: Runner
) -> Verifier:
    if own is not None:
        return GuardedVerifier(own)
    model = models["verifier"]
    config = model.config_of(VerifierConfig)
    if options.use_contradiction and "contradiction" not in config.backbone.labels:
        warnings.warn(
            f"{config.pretrained} has no label 'contradiction', so it cannot refute", stacklevel=5
        )
    return PromptedVerifier(model, runner, refined=options.refined)


def _nli_model(name: str, dtype: str) -> Model:
    builder = Builder(dtype=dtype)
    return builder.fresh(builder.verifier_config(name), seed=0)


class _TidyDeducer(GuardedDeducer):
    """A final stop would make a deduction differ from the same given statement."""

    def deduce(self, selections: Sequence[Premises], count: int) -> list[list[Deduction]]:
        drawn = super().deduce(selections, count)
        return [[Deduction(score, tidy(text)) for score, text in each] for each in drawn]
