"""For each model: how examples become arrays, and the loss of each example."""

import itertools
from collections.abc import Sequence
from typing import Any, Protocol

import jax
import jax.numpy as jnp
import numpy as np
from optax import sigmoid_binary_cross_entropy as binary_loss

from leap_jax._system.devices import Tree
from leap_jax.errors import InputError
from leap_jax.lessons.examples import (
    STATES_PER_SELECTION,
    Contrast,
    DeductionExample,
    Judgement,
    SelectionExample,
)
from leap_jax.models.deberta import Positions
from leap_jax.models.linking import COMBINES, FEEDS
from leap_jax.models.parameters import Network
from leap_jax.slm.config import DeducerConfig
from leap_jax.slm.inputs import Layout, Segments, bucket, fine_bucket, length_of, pack, pad
from leap_jax.slm.networks import (
    DeducerNetwork,
    LinkNetwork,
    RoleNetwork,
    SlotNetwork,
    Tokens,
    VerifierNetwork,
)


class Task(Protocol):
    def size(self, example: Any) -> Any:
        """A sort key that puts examples of like shape together."""

    def collate(self, examples: Sequence[Any]) -> Tree:
        """Arrays with one row an example, on a few fixed shapes."""

    def losses(self, module: Any, batch: Tree, constants: Tree) -> jax.Array: ...


def _packed(inputs: Sequence[Segments]) -> Tokens:
    return pack(inputs, bucket(max(map(length_of, inputs))))


def _round_up(size: int, multiple: int) -> int:
    return -(-size // multiple) * multiple


class SlotTask:
    def __init__(self, layout: Layout, slots: int) -> None:
        self._layout, self._slots = layout, slots

    def _input(self, example: SelectionExample) -> Segments:
        return self._layout.slots(example.goal, example.statements[: example.states[0].size])

    def size(self, example: SelectionExample) -> int:
        return length_of(self._input(example))

    def collate(self, examples: Sequence[SelectionExample]) -> Tree:
        chosen, present = np.zeros((2, len(examples), self._slots), np.float32)
        for row, example in enumerate(examples):
            state = example.states[0]
            if state.size > self._slots:
                raise InputError(
                    f"the proof of {example.goal!r} reaches {state.size} statements, "
                    f"and the selector has {self._slots} slots"
                )
            present[row, : state.size] = 1
            for indices, worth in itertools.islice(state.targets.items(), 1):
                chosen[row, list(indices)] = worth
        return _packed([self._input(example) for example in examples]), chosen, present

    def losses(self, module: SlotNetwork, batch: Tree, constants: None) -> jax.Array:
        tokens, chosen, present = batch
        return (binary_loss(module(tokens), chosen) * present).sum(-1)


class LinkTask:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def _rows(self, example: SelectionExample) -> list[list[int]]:
        return [self._layout.sentence(text) for text in (example.goal, *example.statements)]

    def size(self, example: SelectionExample) -> tuple[int, int]:
        rows = self._rows(example)
        return _round_up(max(map(len, rows)), 16), _round_up(len(rows), 8)

    def collate(self, examples: Sequence[SelectionExample]) -> Tree:
        length, count = map(max, zip(*map(self.size, examples), strict=True))
        arrays = [self._arrays(example, count, length) for example in examples]
        return {name: np.stack([each[name] for each in arrays]) for name in arrays[0]}

    def _arrays(self, example: SelectionExample, count: int, length: int) -> dict[str, np.ndarray]:
        """Node 0 is the goal. A target of -1 is left out of the loss."""
        rows = self._rows(example)
        pairs = np.full((STATES_PER_SELECTION, count, count), -1, np.float32)
        needed = np.full((STATES_PER_SELECTION, count), -1, np.float32)
        present = np.zeros((STATES_PER_SELECTION, count), bool)
        for number, state in enumerate(example.states):
            size = state.size
            present[number, : size + 1] = True
            needed[number, 1 : size + 1] = np.isin(np.arange(size), state.needed)
            known = pairs[number, 1 : size + 1, 1 : size + 1]
            known[np.triu_indices(size, 1)] = 0
            for indices, worth in (dict.fromkeys(state.spent, -1.0) | state.targets).items():
                for pair in itertools.combinations(sorted(set(indices)), 2):
                    known[pair] = worth
        feeds, combines = np.full((2, count, count), -1, np.float32)
        if example.feeds is not None:
            feeds[1 : len(rows), : len(rows)] = 0
            for source, target in example.feeds:
                feeds[source + 1, target + 1] = 1
        for (first, second), yields in (example.combines or {}).items():
            combines[first + 1, second + 1] = yields
        ids = pad(rows + [[]] * (count - len(rows)), length)
        targets = {"pairs": pairs, "needed": needed, "feeds": feeds, "combines": combines}
        return {"ids": ids, "present": present, **targets}

    def losses(self, module: LinkNetwork, batch: Tree, constants: None) -> jax.Array:
        def total(logits: jax.Array, targets: jax.Array) -> jax.Array:
            losses = jnp.where(targets < 0, 0, binary_loss(logits, targets))
            return losses.reshape(len(losses), -1).sum(-1)

        ids = batch["ids"]
        flat = module.read(ids.reshape(-1, ids.shape[-1]))
        sentences = jax.tree.map(lambda x: x.reshape(*ids.shape[:2], *x.shape[1:]), flat)
        links = jax.vmap(module.linker.link_all)(sentences)
        pairs, nodes = jax.vmap(jax.vmap(module.graph, (None, 0)))(links, batch["present"])
        combines = links[..., COMBINES] + links[..., COMBINES].swapaxes(1, 2)
        loss = total(pairs, batch["pairs"]) + 0.3 * total(nodes, batch["needed"])
        loss += total(links[..., FEEDS], batch["feeds"]) + 0.5 * total(combines, batch["combines"])
        # Large theories would otherwise drown out the small ones that people type.
        return loss / jnp.sqrt(batch["present"].sum(-1).max(-1))


class DeductionTask:
    def __init__(self, layout: Layout, config: DeducerConfig) -> None:
        self._layout, self._config = layout, config

    def size(self, example: DeductionExample) -> tuple[bool, int]:
        # A restatement is as long as its premise, and a deduction far shorter.
        return len(example.premises) == 1, length_of(self._layout.premises(example.premises))

    def collate(self, examples: Sequence[DeductionExample]) -> Tree:
        tokens = _packed([self._layout.premises(example.premises) for example in examples])
        targets = [self._layout.sentence(example.conclusion) for example in examples]
        # Tying the two lengths together leaves few shapes to compile.
        half, longest = tokens.ids.shape[1] * 2 // 3, max(map(len, targets))
        return tokens, pad(targets, half if longest <= half else bucket(longest))

    def losses(self, module: DeducerNetwork, batch: Tree, constants: None) -> jax.Array:
        tokens, targets = batch
        losses = -module.log_likelihoods(tokens, targets)
        if self._config.copy_head:
            # A word that is neither in the vocabulary nor in the premises cannot be written.
            copyable = (targets[:, :, None] == tokens.ids[:, None, :]).any(-1)
            losses *= copyable | (targets < self._config.backbone.vocab_size)
        return losses.sum(-1)


class JudgementTask:
    def __init__(self, layout: Layout, labels: Sequence[str]) -> None:
        self._layout, self._labels = layout, labels

    def size(self, example: Judgement) -> int:
        return length_of(self._layout.claim(example.premises, example.claim))

    def collate(self, examples: Sequence[Judgement]) -> Tree:
        shares = {
            "entailment": np.array([example.entailment for example in examples]),
            "contradiction": np.array([example.contradiction for example in examples]),
        }
        unsaid = shares["contradiction"] < 0
        shares["contradiction"] = np.maximum(shares["contradiction"], 0)
        rest = 1 - shares["entailment"] - shares["contradiction"]
        targets = np.stack(
            [shares.get(label, rest) for label in self._labels], -1, dtype=np.float32
        )
        inputs = [self._layout.claim(example.premises, example.claim) for example in examples]
        longest = max(map(length_of, inputs))
        return (
            pack(inputs, fine_bucket(longest) if 16 < longest <= 64 else bucket(longest)),
            targets,
            unsaid,
        )

    def losses(self, module: VerifierNetwork, batch: Tree, constants: None) -> jax.Array:
        return self._losses(module(batch[0]), *batch[1:])

    def _losses(self, log_probs: jax.Array, targets: jax.Array, unsaid: jax.Array) -> jax.Array:
        others = np.array(self._labels) != "entailment"
        # Where the source says only "does not follow", either other label is right.
        either = jax.nn.logsumexp(log_probs, -1, where=others, keepdims=True)
        return -(jnp.where(unsaid[:, None] & others, either, log_probs) * targets).sum(-1)


class UnificationTask(JudgementTask):
    """Trains the unifier through a frozen fact checker, whose parameters are the constants."""

    def __init__(
        self, layout: Layout, labels: Sequence[str], checker: Network[RoleNetwork]
    ) -> None:
        super().__init__(layout, labels)
        self._checker = checker

    def losses(self, module: VerifierNetwork, batch: Tree, constants: Tree) -> jax.Array:
        checker = self._checker.bind(constants)
        assert isinstance(checker, VerifierNetwork)
        return self._losses(
            module.unified(checker, batch[0], self._layout.claim_segment), *batch[1:]
        )


class ContrastTask:
    """System B's loss: the contrastive term plus the regulariser toward the unrefined verifier."""

    def __init__(self, layout: Layout, labels: Sequence[str], regulariser: float) -> None:
        self._layout, self._regulariser = layout, regulariser
        self._entailment = labels.index("entailment")

    def _inputs(self, example: Contrast) -> list[Segments]:
        return [
            self._layout.claim([example.deduction], example.goal),
            self._layout.claim([example.false_deduction], example.false_goal),
        ]

    def size(self, example: Contrast) -> int:
        return max(map(length_of, self._inputs(example)))

    def collate(self, examples: Sequence[Contrast]) -> Tree:
        both = _packed([row for example in examples for row in self._inputs(example)])
        return Tokens(*(x[0::2] for x in both)), Tokens(*(x[1::2] for x in both))

    def losses(
        self, module: VerifierNetwork, batch: Tree, constants: list[Positions] | None
    ) -> jax.Array:
        true, false = batch
        is_entailment = jnp.arange(len(module.config.backbone.labels)) == self._entailment
        tuned = module(true, refined=True, positions=constants)
        log_true = tuned[:, self._entailment]
        log_false = module(false, refined=True, positions=constants)[:, self._entailment]
        loss = log_false - jnp.logaddexp(log_false, log_true)
        if not self._regulariser:
            return loss
        before = jnp.exp(module(true, positions=constants)[:, self._entailment])
        log_not_true = jax.nn.logsumexp(tuned, -1, where=~is_entailment)
        return loss - self._regulariser * (before * log_true + (1 - before) * log_not_true)
