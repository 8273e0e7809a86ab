"""The steps of the starter's deducer in PyTorch, with a KV cache and the copy head."""

import torch

from experiments.bench.torch_backbones import TorchT5, dense, key_bias, shift
from leap_jax.models.layers import MASKED


def token_ids(t5: TorchT5, source: torch.Tensor, options: torch.Tensor) -> torch.Tensor:
    """An option past the vocabulary is a place in `source`."""
    size = t5.config.vocab_size
    copied = source.gather(1, (options - size).clamp(min=0).flatten(1)).view_as(options)
    return torch.where(options < size, options, copied)


class Decoder:
    """One batch's encoder states and caches."""

    def __init__(self, t5: TorchT5, ids: torch.Tensor, segments: torch.Tensor, beams: int) -> None:
        self.batch, self._t5, self._blocks = len(ids), t5, t5.blocks["decoder"]
        states, size = t5.encode(ids, segments), t5.config.vocab_size
        first = (ids[:, :, None] == ids[:, None]).char().argmax(-1)
        columns = torch.where(ids < size, ids, size + first)
        keys, values = (dense(t5.weights, f"copy.{name}", states) for name in ("key", "value"))
        self._source = ids, columns, keys, values
        self._memories = [(*block.memory(states), key_bias(segments > 0)) for block in self._blocks]
        _, heads, _, width = self._memories[0][0].shape
        # The first place is masked; an empty cache would be compiled apart.
        self._caches = [torch.zeros(2, len(ids) * beams, heads, 1, width) for _ in self._blocks]
        self._perceive, self._point = t5.setup.prepare(_perceive), t5.setup.prepare(_point)

    def reorder(self, rows: torch.Tensor) -> None:
        self._caches = [cache[:, rows] for cache in self._caches]

    def keep(self, rows: torch.Tensor) -> None:
        """Drops all other rows; for one beam a row."""
        self.reorder(rows)
        self._source = tuple(x[rows] for x in self._source)
        self._memories = [tuple(x[rows] for x in memory) for memory in self._memories]

    def step(self, options: torch.Tensor, count: int) -> torch.Tensor:
        """Log-probabilities of the next option, after the first `count` of `options`."""
        t5, (source, columns, keys, values) = self._t5, self._source
        ids = token_ids(t5, source, options)
        x, last, second = self._perceive(t5, source, values, ids[..., [count - 1, count - 2]])
        bias = t5.position_bias("decoder", torch.arange(-count - 1, 1)[None])
        bias[..., 0] = MASKED
        for index, (block, memory) in enumerate(zip(self._blocks, self._memories, strict=True)):
            x, self._caches[index] = block.decode(x, self._caches[index], bias, memory)
        used = (ids[..., :count, None] == source[:, None, None]).any(2)
        return self._point(t5, x, source, columns, keys, last, second, used)


def _perceive(
    t5: TorchT5, source: torch.Tensor, values: torch.Tensor, recent: torch.Tensor
) -> tuple[torch.Tensor, ...]:
    """The step's input, and where the source has each of the last two tokens."""
    source = source[:, None]
    last, second = ((source == recent[..., n, None]) & (source > 0) for n in range(2))
    shares = last * (1.0 + 8 * shift(second, 1))
    recalled = shares / shares.sum(-1, keepdim=True).clamp(min=1) @ values
    return t5.embed(recent[..., 0]) + recalled, last, second


def _point(
    t5: TorchT5,
    x: torch.Tensor,
    source: torch.Tensor,
    columns: torch.Tensor,
    keys: torch.Tensor,
    last: torch.Tensor,
    second: torch.Tensor,
    used: torch.Tensor,
) -> torch.Tensor:
    states, size = t5.normed("decoder", x), t5.config.vocab_size
    scale, gates = x.shape[-1] ** -0.5, 2 * dense(t5.weights, "copy.gates", states)
    pointers = (
        dense(t5.weights, "copy.query", states) @ keys.mT * scale
        + shift(last, 1) * (3 + gates[..., 0:1])
        + (shift(last, 1) & shift(second, 2)) * (1 + gates[..., 1:2])
        + used * (gates[..., 2:3] - 1)
    ).masked_fill(source[:, None] == 0, MASKED)
    logits = states * scale @ t5.weights["backbone.embedding.table"][:size].T
    generated, copied = torch.cat([logits, pointers], -1).softmax(-1).tensor_split([size], -1)
    merged = torch.cat([generated, torch.zeros_like(copied)], -1)
    return (merged.scatter_add(-1, columns[:, None].expand_as(copied), copied) + 1e-30).log()
