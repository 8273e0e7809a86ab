"""Lessons for the matcher on what two facts give together, with no rule between them."""

import random

from leap_jax.lessons._limits import Match
from leap_jax.lessons.english._material import Material
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.proof import Verdict
from leap_jax.reading._forms import is_plain_fact
from leap_jax.reading.lexicon import Lexicon

_LABELS = {Verdict.PROVED: "meets", Verdict.REFUTED: "denies", Verdict.UNKNOWN: "neither"}
_MIXED_SHARE = 0.35  # facts in two different relations, which give nothing


class Joiner:
    def __init__(self, lexicon: Lexicon, rng: random.Random) -> None:
        self._rng, self._material = rng, Material(Inventor(Phrasebook(lexicon), rng))

    def make(self) -> Match:
        is_mixed = self._rng.random() < _MIXED_SHARE
        while True:
            case = self._material.relations.mixed_case() if is_mixed else self._material.case()
            if len(case.premises) == 2 and all(map(is_plain_fact, case.premises)):
                if case.conclusion and self._rng.random() < 0.5:
                    return ". ".join(case.premises), case.conclusion, "meets"
                return ". ".join(case.premises), case.claim, _LABELS[case.verdict]
