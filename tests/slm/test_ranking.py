import itertools

import numpy as np
from scipy.special import expit

from leap_jax.slm.ranking import rank_slots, to_selections

LOGITS = np.array([0.3, 2.0, -1.0, 1.0, 0.7, 9.0], np.float32)


def ranked(count):
    return to_selections(*map(np.asarray, rank_slots(LOGITS, count, 4)))


def test_a_pair_scores_as_in_the_paper():
    p = expit(LOGITS[:5])
    expected = {
        pair: np.log([p[n] if n in pair else 1 - p[n] for n in range(5)]).sum()
        for pair in itertools.combinations((0, 1, 3, 4), 2)
    }
    assert [pair for _, pair in ranked(5)] == sorted(expected, key=expected.get, reverse=True)
    np.testing.assert_allclose([s for s, _ in ranked(5)], sorted(expected.values())[::-1], 1e-5)


def test_empty_slots_are_never_selected():
    assert [pair for _, pair in ranked(2)] == [(0, 1)]
    assert ranked(1) == []
