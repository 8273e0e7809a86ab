"""Makes a search engine out of small models."""

from collections.abc import Mapping

from leap_jax.devices import on_cpu
from leap_jax.search.engine import Engine
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.model import Model
from leap_jax.slm.planning import JittedPlanner
from leap_jax.slm.selectors import LinkingSelector, PromptedSelector
from leap_jax.slm.verifier import PromptedVerifier


def build_engine(models: Mapping[str, Model], options: SearchOptions, runner: Runner) -> Engine:
    selecting, deducing = models["selector"], models["deducer"]
    selector = (LinkingSelector if selecting.config.links else PromptedSelector)(
        selecting, runner, options
    )
    deducer = PromptedDeducer(deducing, runner, options)
    verifier = PromptedVerifier(models["verifier"], runner, refined=options.refined)
    jitted = options.rollouts == "jit" or (options.rollouts == "auto" and not on_cpu())
    planner = JittedPlanner(selecting, deducing, deducer, runner, options) if jitted else None
    return Engine(selector, deducer, verifier, options, planner)
