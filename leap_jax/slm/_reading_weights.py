"""The reader's and the matcher's weights as a checkpoint stores them, and the models they make."""

import dataclasses
import functools
import hashlib
import io
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from flax import nnx

from leap_jax._system import storage
from leap_jax.models._clause_networks import EncoderConfig, count_layers, stack_layers
from leap_jax.models.parameters import Network, Parameters
from leap_jax.search._clauses.trust import (
    PLACES,
    Scale,
    Trust,
    amount_place,
    match_signs,
    reading_signs,
)
from leap_jax.search.interfaces import Belief
from leap_jax.slm import _matcher, _reader
from leap_jax.slm._packing import Vocabulary, quantise
from leap_jax.slm.batching import Runner

_FEWEST_QUANTISED = 50_000  # smaller arrays save little, and are more sensitive
_STEPS_IN_DEVIATION = 8.0


@dataclasses.dataclass(frozen=True)
class ReadingWeights:
    archive: bytes = dataclasses.field(repr=False)  # an .npz file
    encoder: EncoderConfig  # of both networks, whose `features` and `layers` differ
    trust: Trust = Trust()
    # Search options that replace the checkpoint's own while these models are in use.
    options: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    # [PLACES, LABELS], added to the matcher's logits.
    amount_offsets: Sequence[Sequence[float]] = ()

    def for_other_models(self) -> "ReadingWeights":
        """Less what was fitted to one selector, deducer and verifier."""
        own = {name: value for name, value in self.options.items() if name == "match_pairs"}
        return dataclasses.replace(self, trust=self.trust._replace(sentences=Scale()), options=own)

    @classmethod
    def pack(
        cls, vocabulary: Vocabulary, encoder: EncoderConfig, **networks: Parameters
    ) -> "ReadingWeights":
        """Takes the parameters of `reader` and `matcher`, and keeps large ones as 8-bit numbers."""
        pieces = np.frombuffer("\n".join(vocabulary.pieces).encode(), np.uint8)
        arrays = {"pieces": pieces, "table": vocabulary.table, "table/scales": vocabulary.scales}
        if vocabulary.likelihoods is not None:
            arrays["likelihoods"] = vocabulary.likelihoods
        for role, parameters in networks.items():
            for name, array in parameters.items():
                if array.size < _FEWEST_QUANTISED:
                    arrays[f"{role}.{name}"] = np.asarray(array)
                else:
                    arrays[f"{role}.{name}"], arrays[f"{role}.{name}/scales"] = quantise(
                        np.asarray(array).T if array.ndim == 2 else np.asarray(array),
                        _STEPS_IN_DEVIATION,
                    )
        np.savez_compressed(file := io.BytesIO(), allow_pickle=False, **arrays)
        return cls(file.getvalue(), encoder)

    def parameters(self, role: str) -> dict[str, np.ndarray]:
        """Those of "reader" or "matcher", as `pack` took them, to within a rounding step."""

        def restored(name: str) -> np.ndarray:
            if f"{name}/scales" not in stored:
                return stored[name]
            array = stored[name] * stored[f"{name}/scales"]
            return np.ascontiguousarray(array.T) if array.ndim == 2 else array

        with np.load(io.BytesIO(self.archive)) as stored:
            names = [name for name in stored if name.startswith(f"{role}.") and "/" not in name]
            return {name.partition(".")[2]: restored(name) for name in names}

    def save(self, directory: Path) -> dict[str, Any]:
        """Writes the archive, and returns its entry for the manifest."""
        digest = hashlib.sha256(self.archive).hexdigest()
        name = f"reading-{digest[:12]}.npz"
        storage.write_bytes(directory / name, self.archive)
        return {
            "file": name,
            "sha256": digest,
            "encoder": dataclasses.asdict(self.encoder),
            "scales": {name: dict(scale.weights) for name, scale in self.trust._asdict().items()},
            "options": dict(self.options),
            "amount_offsets": self.amount_offsets,
        }

    @classmethod
    def restore(cls, directory: Path, entry: Mapping[str, Any]) -> "ReadingWeights":
        archive = (directory / entry["file"]).read_bytes()
        if hashlib.sha256(archive).hexdigest() != entry["sha256"]:
            raise ValueError(f"{entry['file']} does not match its checksum")
        trust = Trust(**{name: Scale(weights) for name, weights in entry["scales"].items()})
        offsets = tuple(map(tuple, entry.get("amount_offsets", ())))
        encoder = EncoderConfig(**entry["encoder"])
        return cls(archive, encoder, trust, entry.get("options", {}), offsets)


class StoredModels:
    """A `Reader` that also matches. Each network is unpacked when it is first needed."""

    def __init__(self, weights: ReadingWeights, runner: Runner) -> None:
        self._weights, self._runner = weights, runner

    def read(self, sentences: Sequence[str]) -> list[tuple[str | None, float]]:
        readings = self._reader.read(sentences)
        scale = self._weights.trust.reading
        return [
            (reading, self._steady(scale(reading_signs(chance)))) for reading, chance in readings
        ]

    def logits(self, pairs: Sequence[tuple[str, str]]) -> np.ndarray:
        """The matcher's own, before any offset or scale."""
        return self._matcher.logits(pairs)

    def match(self, pairs: Sequence[tuple[str, str]]) -> list[Belief]:
        logits = self.logits(pairs).astype(float)
        for row, pair in zip(logits, pairs, strict=True):
            if self._weights.amount_offsets and (place := amount_place(*pair)):
                row += self._weights.amount_offsets[PLACES.index(place)]
        odds = np.exp(logits - logits.max(-1, keepdims=True))
        chances = (odds / odds.sum(-1, keepdims=True)).tolist()
        return [
            Belief(self._scaled(pair, meets, denies=False), self._scaled(pair, denies, denies=True))
            for pair, (meets, denies, _) in zip(pairs, chances, strict=True)
        ]

    def _scaled(self, pair: tuple[str, str], chance: float, *, denies: bool) -> float:
        scaled = self._weights.trust.match(match_signs(*pair, chance, denies=denies))
        # The scale is fitted on answers that the network gave, so it may not raise any other.
        return self._steady(scaled if chance >= 0.5 else min(scaled, chance))

    def _steady(self, score: float) -> float:
        """A text's neighbours in its row move the last bits, so a fitted score is rounded."""
        return float(f"{score:.3g}") if self._weights.trust.match.weights else score

    @functools.cached_property
    def _vocabulary(self) -> Vocabulary:
        with np.load(io.BytesIO(self._weights.archive)) as stored:
            pieces = stored["pieces"].tobytes().decode().split("\n")
            table = stored["table"], stored["table/scales"]
            return Vocabulary(pieces, *table, stored.get("likelihoods"))

    @functools.cached_property
    def _reader(self) -> _reader.PointerReader:
        network, config = self._network("reader", _reader.FEATURES, _reader.build)
        return _reader.PointerReader(network, config, self._vocabulary, self._runner)

    @functools.cached_property
    def _matcher(self) -> _matcher.PairMatcher:
        network, config = self._network("matcher", _matcher.FEATURES, _matcher.build)
        return _matcher.PairMatcher(network, config, self._vocabulary, self._runner)

    def _network(
        self, role: str, features: int, build: Callable[[EncoderConfig], nnx.Module]
    ) -> tuple[Network[Any], EncoderConfig]:
        parameters = self._weights.parameters(role)
        config = dataclasses.replace(
            self._weights.encoder, features=features, layers=count_layers(parameters), stacked=True
        )
        return Network.deferred(lambda: build(config), stack_layers(parameters)), config  # type: ignore[arg-type]
