"""Estimates with 95% bootstrap intervals."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

RESAMPLES = 1000
Estimate = dict[str, float]  # value, low, high


def bootstrap(statistic: Callable[..., Any], *samples: np.ndarray) -> tuple[Any, Any, Any]:
    """Percentile intervals. Samples of one length are resampled together, as paired rows."""
    rng = np.random.default_rng(0)

    def resample() -> Any:
        rows = {size: rng.integers(size, size=size) for size in sorted(set(map(len, samples)))}
        return statistic(*(sample[rows[len(sample)]] for sample in samples))

    low, high = np.percentile([resample() for _ in range(RESAMPLES)], (2.5, 97.5), axis=0)
    return statistic(*samples), low, high


def estimate(statistic: Callable[..., Any], *samples: np.ndarray) -> Estimate:
    return dict(
        zip(("value", "low", "high"), map(float, bootstrap(statistic, *samples)), strict=True)
    )


def mean(values: Sequence[float] | np.ndarray) -> Estimate:
    return estimate(np.mean, np.asarray(values, float))


def auroc(positives: np.ndarray, negatives: np.ndarray) -> float:
    """The chance that a positive outscores a negative, with ties counting a half."""
    ordered = np.sort(negatives)
    beaten = ordered.searchsorted(positives, "left") + ordered.searchsorted(positives, "right")
    return float(beaten.mean() / (2 * len(negatives)))


def format_estimate(figure: Estimate) -> str:
    return f"{figure['value']:.3f} ({figure['low']:.2f}, {figure['high']:.2f})"
