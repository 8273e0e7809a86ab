"""The verifier network behind the search's interface."""

from collections.abc import Hashable, Sequence

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax._system.devices import full_precision
from leap_jax.models.deberta import Positions
from leap_jax.models.parameters import Parameters
from leap_jax.search.interfaces import Belief, Claim, StepClaim
from leap_jax.slm.batching import Runner, token_bucket
from leap_jax.slm.config import VerifierConfig
from leap_jax.slm.inputs import Layout, pack
from leap_jax.slm.model import Model
from leap_jax.slm.networks import Tokens, VerifierNetwork

_QUICK_LENGTH = 96


def position_constants(model: Model) -> list[Positions]:
    """DeBERTa's relative-position projections, which stay the same while it is frozen."""
    network = model.network
    backbone = model.config_of(VerifierConfig).backbone
    if not backbone.position_terms:
        return [Positions(None, None)] * backbone.layers

    @jax.jit
    def project(weights: Parameters) -> list[Positions]:
        module = network.bind(weights)
        assert isinstance(module, VerifierNetwork)
        with full_precision():
            return module.backbone.project_positions()

    return project(network.parameters)


def is_goal_check(claim: Claim) -> bool:
    """System B's prompt was tuned on these alone, so steps go to the unrefined verifier."""
    return len(claim.premises) == 1 and not isinstance(claim, StepClaim)


class PromptedVerifier:
    def __init__(self, model: Model, runner: Runner, *, refined: bool) -> None:
        def verify(
            network: VerifierNetwork,
            positions: list[Positions],
            batch: tuple[Tokens, jax.Array],
            refined: bool | None,
        ) -> jax.Array:
            tokens, flag = batch
            return jnp.exp(
                network(tokens, refined=flag if refined is None else refined, positions=positions)
            )

        config = model.config_of(VerifierConfig)
        self._refined = refined and config.refined_prompt_length > 0
        # Two prompts of one length can share a program.
        self._shared = config.refined_prompt_length == config.prompt_length > 0
        self._large = model.config.pretrained is not None
        self._labels = config.backbone.labels
        self._layout, self._runner = Layout(model.tokenizer), runner
        self._verify = runner.compile(
            verify, model.network, constants=(position_constants(model),), settings=config
        )
        if self._shared and not self._large:
            blank = pack([[]] * runner.rows(1), _QUICK_LENGTH)
            runner.expect(self._verify, (blank, np.False_), None)

    def verify(self, claims: Sequence[Claim]) -> list[Belief]:
        prompts = [self._refined and is_goal_check(claim) for claim in claims]
        padding = self._runner.padding(
            self._verify, len(claims), token_bucket, quick_length=_QUICK_LENGTH
        )
        rows = {}
        for refined in set(prompts):
            inputs = [
                self._layout.claim(*c)
                for c, own in zip(claims, prompts, strict=True)
                if own == refined
            ]
            rows[refined] = iter(
                self._runner.map_tokens(
                    self._call,
                    inputs,
                    refined,
                    large=self._large,
                    small_cpu_rows=1,
                    padding=padding,
                )
            )
        shares = (dict(zip(self._labels, next(rows[own]).tolist(), strict=True)) for own in prompts)
        return [Belief(share["entailment"], share.get("contradiction", 0.0)) for share in shares]

    def _call(self, tokens: Tokens, refined: Hashable) -> jax.Array:
        return self._verify((tokens, np.bool_(refined)), None if self._shared else refined)
