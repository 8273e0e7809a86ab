"""A network with its config and tokenizer: what training makes and a checkpoint stores."""

import dataclasses
from pathlib import Path
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
from flax import nnx
from jax.typing import DTypeLike

from leap_jax.errors import CheckpointError
from leap_jax.models import pretrained
from leap_jax.models.deberta import Deberta, DebertaConfig
from leap_jax.models.parameters import Network, Parameters, outline_rngs
from leap_jax.models.t5 import T5, T5Config
from leap_jax.slm.config import DeducerConfig, SelectorConfig, Tokenizer, VerifierConfig
from leap_jax.slm.hub_tokenizer import HubTokenizer
from leap_jax.slm.networks import (
    DeducerNetwork,
    LinkNetwork,
    RoleNetwork,
    SlotNetwork,
    VerifierNetwork,
)

Config = SelectorConfig | DeducerConfig | VerifierConfig
Kind = TypeVar("Kind", SelectorConfig, DeducerConfig, VerifierConfig)
_BACKBONE = "backbone."


@dataclasses.dataclass
class Model:
    config: Config
    network: Network[RoleNetwork]
    tokenizer: Tokenizer
    owned: set[str]  # the parameters that a checkpoint stores; the rest are the pretrained ones

    def config_of(self, kind: type[Kind]) -> Kind:
        """The config, for a caller that needs a model of one role."""
        if not isinstance(self.config, kind):
            raise TypeError(f"expected a {kind.__name__}, not a {type(self.config).__name__}")
        return self.config

    def update(self, parameters: Parameters) -> None:
        self.network.parameters.update(parameters)
        self.owned.update(parameters)

    def copy(self) -> "Model":
        return Model(self.config, Network(self.network.bind()), self.tokenizer, set(self.owned))

    def with_prompt(self, name: str, length: int, seed: int) -> "Model":
        """A copy of a verifier whose prompt `name` is new: the plain prompt, then random words."""
        lengths: dict[str, Any] = {f"{name}_length": length}
        config = dataclasses.replace(self.config_of(VerifierConfig), **lengths)
        network = Network(_module(config, self.network.bind().backbone, nnx.Rngs(seed)))
        prompt = network.parameters[name]
        if (plain := self.network.parameters.get("prompt")) is not None:
            prompt = jnp.concatenate([plain, prompt])[:length]
        network.parameters |= self.network.parameters | {name: prompt}
        return Model(config, network, self.tokenizer, self.owned | {name})

    def owned_parameters(self) -> Parameters:
        return jax.device_get({name: self.network.parameters[name] for name in sorted(self.owned)})

    def trainable(self, *, prompts_only: bool) -> list[str]:
        prompted = (name for name in self.network.parameters if not name.startswith(_BACKBONE))
        return list(prompted if prompts_only else self.network.parameters)


class Builder:
    """Makes models, loading each pretrained backbone once."""

    def __init__(
        self, word_tokenizer: Tokenizer | None = None, dtype: DTypeLike = jnp.float32
    ) -> None:
        self._word_tokenizer, self._dtype = word_tokenizer, dtype
        self._loaded: dict[str, tuple[Network[T5 | Deberta], Tokenizer]] = {}

    def _pretrained(self, name: str, *, verifier: bool) -> tuple[Network[T5 | Deberta], Tokenizer]:
        if name not in self._loaded:
            load = pretrained.load_deberta if verifier else pretrained.load_t5
            self._loaded[name] = (load(name, self._dtype), HubTokenizer(name))
        return self._loaded[name]

    def prompted_configs(
        self, t5: str, deberta: str, *, prompt_length: int = 4, slots: int = 50
    ) -> tuple[SelectorConfig, DeducerConfig, VerifierConfig]:
        """The paper's three models. A folder is recorded by its absolute path."""
        return *self.t5_configs(t5, prompt_length, slots), self.verifier_config(deberta)

    def t5_configs(
        self, t5: str, prompt_length: int = 4, slots: int = 50
    ) -> tuple[SelectorConfig, DeducerConfig]:
        t5 = _recorded(t5)
        backbone = self._pretrained(t5, verifier=False)[0].bind().config
        assert isinstance(backbone, T5Config)
        return (
            SelectorConfig(
                backbone=backbone, pretrained=t5, prompt_length=prompt_length, slots=slots
            ),
            DeducerConfig(backbone=backbone, pretrained=t5, prompt_length=prompt_length),
        )

    def verifier_config(self, name: str) -> VerifierConfig:
        """An NLI model as it is, with no prompt."""
        backbone = self._pretrained(_recorded(name), verifier=True)[0].bind().config
        assert isinstance(backbone, DebertaConfig)
        return VerifierConfig(backbone=backbone, pretrained=_recorded(name))

    def fresh(self, config: Config, seed: int) -> Model:
        rngs = nnx.Rngs(seed)
        base, tokenizer = self._base(config)
        backbone = base.bind() if base else _backbone(config, rngs)
        model = Model(config, Network(_module(config, backbone, rngs)), tokenizer, set())
        model.owned.update(model.trainable(prompts_only=base is not None))
        return model

    def restore(self, config: Config, stored: Parameters, *, known_to_fit: bool = False) -> Model:
        def build() -> RoleNetwork:
            return _module(config, _backbone(config, outline_rngs()), outline_rngs())

        base, tokenizer = self._base(config)
        given = {_BACKBONE + k: v for k, v in base.parameters.items()} if base else {}
        given |= {name: array.astype(self._dtype) for name, array in stored.items()}
        if known_to_fit:
            return Model(config, Network.deferred(build, given), tokenizer, set(stored))
        network = Network.abstract(build)
        expected = {(name, array.shape) for name, array in network.parameters.items()}
        if wrong := expected ^ {(name, array.shape) for name, array in given.items()}:
            names = ", ".join(sorted({name for name, _ in wrong}))
            raise CheckpointError(f"the weights do not fit the config: {names}")
        network.parameters = given
        return Model(config, network, tokenizer, set(stored))

    def _base(self, config: Config) -> tuple[Network[T5 | Deberta] | None, Tokenizer]:
        if config.pretrained is None:
            assert self._word_tokenizer is not None
            return None, self._word_tokenizer
        base, tokenizer = self._pretrained(
            config.pretrained, verifier=isinstance(config, VerifierConfig)
        )
        if base.bind().config != config.backbone:
            raise CheckpointError(
                f"{config.pretrained} is not the model that the prompts were tuned on"
            )
        return base, tokenizer


def _recorded(name: str) -> str:
    return str(Path(name).resolve()) if Path(name).is_dir() else name


def _backbone(config: Config, rngs: nnx.Rngs) -> T5 | Deberta:
    if isinstance(config, VerifierConfig):
        return Deberta(config.backbone, rngs)
    return T5(config.backbone, rngs)


def _module(config: Config, backbone: T5 | Deberta, rngs: nnx.Rngs) -> RoleNetwork:
    if isinstance(config, VerifierConfig):
        assert isinstance(backbone, Deberta)
        return VerifierNetwork(config, backbone, rngs)
    assert isinstance(backbone, T5)
    if isinstance(config, DeducerConfig):
        return DeducerNetwork(config, backbone, rngs)
    return (LinkNetwork if config.links else SlotNetwork)(config, backbone, rngs)
