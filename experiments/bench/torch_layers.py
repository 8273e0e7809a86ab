"""Transformer layers as plain PyTorch functions, without the overhead of modules."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import torch
from torch.nn import functional

Weights = dict[str, torch.Tensor]
Pair = tuple[torch.Tensor, Any]  # a weight, and a bias or None


class Setup(NamedTuple):
    """How PyTorch runs a model; which is fastest depends on the model and the machine."""

    onednn: bool = False  # products on oneDNN with packed weights, in place of the default BLAS
    compiled: bool = False

    def __str__(self) -> str:
        return f"{'oneDNN' if self.onednn else 'BLAS'}, {'compiled' if self.compiled else 'eager'}"

    def prepare(self, function: Callable[..., Any]) -> Callable[..., Any]:
        return _compile(function) if self.compiled else function

    def prepare_layer(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Packed weights are opaque to the compiler, so with them only parts are compiled."""
        return function if self.onednn else self.prepare(function)

    def dense(self, weights: Weights, *names: str) -> Pair:
        """The layers `names` side by side, as one."""
        weight = torch.cat([weights[f"{name}.kernel"] for name in names], 1).T.contiguous()
        biases = [weights[f"{name}.bias"] for name in names if f"{name}.bias" in weights]
        if self.onednn:
            weight = torch.ops.mkldnn._reorder_linear_weight(weight, None)
        else:
            weight = _fixed(weight)
        return weight, _fixed(torch.cat(biases)) if biases else None


PLAIN = Setup()


def has_onednn() -> bool:
    return torch.get_default_device().type == "cpu" and torch.backends.mkldnn.is_available()


@functools.cache
def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    """One program for all sizes, and for all layers that share `function`."""
    from torch.fx.experimental import _config as shapes

    shapes.backed_size_oblivious, shapes.use_duck_shape = True, False
    torch._dynamo.config.specialize_int = torch._dynamo.config.specialize_float = True
    torch._dynamo.config.recompile_limit = 32  # beyond it, a function would silently run eagerly
    return torch.compile(function, dynamic=True, options={"cpp.dynamic_threads": True})


def _fixed(x: torch.Tensor) -> torch.Tensor:
    """The compiler takes the sizes of a parameter as constants."""
    return torch.nn.Parameter(x, requires_grad=False)


def as_tensors(parameters: Mapping[str, Any]) -> Weights:
    return {name: _fixed(torch.tensor(np.asarray(x, np.float32))) for name, x in parameters.items()}


def linear(layer: Pair, x: torch.Tensor, activation: str = "none") -> torch.Tensor:
    if layer[0].is_mkldnn:
        algorithm = "none" if activation == "gelu" else ""
        return torch.ops.mkldnn._linear_pointwise(x, *layer, activation, [], algorithm)
    y = functional.linear(x, *layer)
    return y if activation == "none" else getattr(functional, activation)(y)


def norm_of(weights: Weights, name: str) -> Pair:
    return weights[f"{name}.scale"], weights.get(f"{name}.bias")


def layer_norm(norm: Pair, x: torch.Tensor, epsilon: float) -> torch.Tensor:
    return functional.layer_norm(x, x.shape[-1:], *norm, epsilon)


def _heads(x: torch.Tensor, parts: int, heads: int) -> tuple[torch.Tensor, ...]:
    """`x` [batch, length, parts * width] to `parts` of [batch, heads, length, head width]."""
    return x.unflatten(2, (parts, heads, -1)).permute(2, 0, 3, 1, 4).unbind()


def _attend(*given: torch.Tensor, scale: float = 1.0) -> torch.Tensor:
    """Takes queries, keys, values and a bias."""
    queries, keys, values, bias = given
    attended = functional.scaled_dot_product_attention(queries, keys, values, bias, scale=scale)
    return attended.transpose(1, 2).flatten(2)


def _relative_bias(
    queries: torch.Tensor,
    keys: torch.Tensor,
    tables: torch.Tensor,
    bias: torch.Tensor,
    scale: float,
) -> torch.Tensor:
    """DeBERTa's two terms. `tables` is [2, heads, head width, distances]."""
    place, reach = torch.arange(keys.shape[2]), tables.shape[-1] // 2
    rows = ((place[:, None] - place).clamp(-reach, reach) + reach).expand(*keys.shape[:3], -1)
    by_query = (queries @ tables[0]).gather(-1, rows)
    return bias + scale * (by_query + (keys @ tables[1]).gather(-1, rows.mT).mT)


class BertLayer:
    """BERT's layer, and with `tables` DeBERTa's."""

    def __init__(self, weights: Weights, name: str, config: Any, setup: Setup) -> None:
        def dense(*parts: str) -> Pair:
            return setup.dense(weights, *(f"{name}.{part}" for part in parts))

        self._config = config
        self._qkv, self._output = dense("query", "key", "value"), dense("attention_output")
        self._up, self._down = dense("up"), dense("down")
        self._norms = [norm_of(weights, f"{name}.{n}_norm") for n in ("attention", "output")]
        self._relative_bias = setup.prepare(_relative_bias) if setup.onednn else _relative_bias
        self.apply = functools.partial(setup.prepare_layer(BertLayer._apply), self)

    def _apply(
        self,
        x: torch.Tensor,
        bias: torch.Tensor,
        tables: torch.Tensor | None = None,
        *,
        first_only: bool = False,
    ) -> torch.Tensor:
        config, epsilon = self._config, self._config.norm_epsilon
        queries, keys, values = _heads(linear(self._qkv, x), 3, config.heads)
        scale = (config.width // config.heads * (1 + len(config.position_terms))) ** -0.5
        if tables is not None:
            bias = self._relative_bias(queries, keys, tables, bias, scale)
        if first_only:
            x, queries, bias = x[:, :1], queries[:, :, :1], bias[:, :, :1]
        attended = _attend(queries, keys, values, bias, scale=scale)
        x = layer_norm(self._norms[0], x + linear(self._output, attended), epsilon)
        hidden = linear(self._up, x, config.activation)
        return layer_norm(self._norms[1], x + linear(self._down, hidden), epsilon)


def rms_norm(scale: torch.Tensor, x: torch.Tensor) -> torch.Tensor:
    return functional.rms_norm(x, x.shape[-1:], scale, 1e-6)


class T5Block:
    def __init__(self, weights: Weights, name: str, heads: int, setup: Setup) -> None:
        def dense(part: str, layers: str) -> Pair:
            return setup.dense(weights, *(f"{name}.{part}.{layer}" for layer in layers.split()))

        self._heads = heads
        self.encode = functools.partial(setup.prepare_layer(T5Block._encode), self)
        self.decode = functools.partial(setup.prepare_layer(T5Block._decode), self)
        self._qkv, self._output = dense("attention", "q k v"), dense("attention", "o")
        self._up, self._down = dense("feed_forward", "up"), dense("feed_forward", "down")
        parts = ("attention", "cross_attention", "feed_forward")
        self._scales = [weights.get(f"{name}.{part}.norm.scale") for part in parts]
        if self._scales[1] is not None:
            self._cross = [dense("cross_attention", layers) for layers in ("q", "k v", "o")]

    def _encode(self, x: torch.Tensor, bias: torch.Tensor) -> torch.Tensor:
        own = _heads(linear(self._qkv, rms_norm(self._scales[0], x)), 3, self._heads)
        return self._feed_forward(x + linear(self._output, _attend(*own, bias)))

    def memory(self, states: torch.Tensor) -> tuple[torch.Tensor, ...]:
        """The keys and values of the encoder's `states`."""
        return tuple(x.contiguous() for x in _heads(linear(self._cross[1], states), 2, self._heads))

    def _decode(
        self,
        x: torch.Tensor,
        cache: torch.Tensor,
        bias: torch.Tensor,
        memory: tuple[torch.Tensor, ...],
    ) -> tuple[torch.Tensor, torch.Tensor]:
        """One step for `x` [batch, beams, width], and the longer cache.

        `cache` is [2, batch * beams, heads, steps so far, head width]; `memory` ends with its bias.
        """
        normed = rms_norm(self._scales[0], x).flatten(0, 1)[:, None]
        queries, keys, values = _heads(linear(self._qkv, normed), 3, self._heads)
        torch._check(cache.shape[0] == 2)
        torch._check(cache.shape[1] == len(keys))
        for each in (cache[0], *memory[:2]):  # tells the compiler what it cannot infer
            torch._check(each.shape[1] == self._heads)
            torch._check(each.shape[3] == keys.shape[3])
        cache = torch.cat([cache, torch.stack([keys, values])], 3)
        x = x + linear(
            self._output, _attend(queries, *cache, bias.view(1, self._heads, 1, cache.shape[3]))
        ).view_as(x)
        keys, values = (
            each.view(len(x), self._heads, memory[0].shape[2], -1) for each in memory[:2]
        )
        padding = memory[2].view(len(x), 1, 1, keys.shape[2])
        (queries,) = _heads(linear(self._cross[0], rms_norm(self._scales[1], x)), 1, self._heads)
        return self._feed_forward(
            x + linear(self._cross[2], _attend(queries, keys, values, padding))
        ), cache

    def _feed_forward(self, x: torch.Tensor) -> torch.Tensor:
        return x + linear(self._down, linear(self._up, rms_norm(self._scales[2], x), "relu"))
