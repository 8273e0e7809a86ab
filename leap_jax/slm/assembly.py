"""Makes a search engine out of small models."""

from collections.abc import Mapping

from leap_jax._system.devices import on_cpu
from leap_jax.search._clauses.models import ClauseModels
from leap_jax.search.additions.guides import Guides
from leap_jax.search.engine import Engine
from leap_jax.search.interfaces import Selector, Verifier
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import SelectorConfig
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.model import Model
from leap_jax.slm.planning import JittedPlanner
from leap_jax.slm.selectors import LinkingSelector, PromptedSelector
from leap_jax.slm.verifier import PromptedVerifier


def build_selector(model: Model, runner: Runner, options: SearchOptions) -> Selector:
    kind = LinkingSelector if model.config_of(SelectorConfig).links else PromptedSelector
    return kind(model, runner, options)


def build_engine(
    models: Mapping[str, Model],
    options: SearchOptions,
    runner: Runner,
    verifier: Verifier | None = None,
    guides: Guides | None = None,
    clause_models: ClauseModels | None = None,
) -> Engine:
    selecting, deducing = models["selector"], models["deducer"]
    selector = build_selector(selecting, runner, options)
    deducer = PromptedDeducer(deducing, runner, options)
    verifier = verifier or PromptedVerifier(models["verifier"], runner, refined=options.refined)
    jitted = options.rollouts == "jit" or (options.rollouts == "auto" and not on_cpu())
    if not jitted:
        return Engine(selector, deducer, verifier, options, None, guides, clause_models)
    linker = selector if isinstance(selector, LinkingSelector) else None
    planner = JittedPlanner(selecting, deducing, deducer, runner, options, linker)
    return Engine(selector, planner.deducer, verifier, options, planner, guides, clause_models)
