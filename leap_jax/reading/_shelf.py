"""A theory's sentences under an index of their words, so that a question reads only a few."""

import collections
import functools
import heapq
import itertools
import math
from collections.abc import Mapping

from leap_jax.reading._forms import content, content_in_order, is_first_person, spelt_out, stem
from leap_jax.reading._individuals import mentions

_MOST_PARTIAL_HITS, _NEAR_HITS, _OWN_FACTS = 12, 6, 24
_NEAR_ENOUGH = 0.4  # of a clause's words, weighted by their rarity
# Beside one of these, what follows "if" may be a result too.
_TURNING = frozenset("only just unless except otherwise else even conversely versa".split())


class Shelf:
    def __init__(self, originals: Mapping[str, str], written: Mapping[str, str]) -> None:
        self.originals = originals  # from each sentence, free of markup, to the user's statement
        self.written = written  # from a sentence to the reading that the user gave it
        self.sentences = tuple(originals)

    @functools.cached_property
    def _by_spelling(self) -> Mapping[str, list[int]]:
        """The places of whatever stands between spaces. A book has few such, each many times."""
        places: dict[str, list[int]] = collections.defaultdict(list)
        for place, sentence in enumerate(self.sentences):
            for spelling in sentence.split():
                places[spelling].append(place)
        return dict(places)

    @functools.cached_property
    def _personal(self) -> set[int]:
        """The places of "I", "my" and "mine", the only words whose stems depend on others."""
        spellings = filter(is_first_person, self._by_spelling)
        return {place for spelling in spellings for place in self._by_spelling[spelling]}

    @functools.cached_property
    def _places(self) -> Mapping[str, set[int]]:
        places: dict[str, set[int]] = collections.defaultdict(set)
        for spelling, own in self._by_spelling.items():
            for word in content(spelling):
                places[word].update(own)
        for place in self._personal:
            sentence = self.sentences[place]
            for word in frozenset().union(*map(content, sentence.split())):
                places[word].discard(place)
            for word in content(sentence):
                places[word].add(place)
        return dict(places)

    @functools.cached_property
    def own_facts(self) -> list[str]:
        """The sentences in which the user speaks as "I"."""
        return [*filter(is_first_person, (self.sentences[n] for n in sorted(self._personal)))]

    def frequency(self, word: str) -> int:
        """How many sentences hold this stem."""
        return len(self._places.get(word, ()))

    def attests(self, phrase: str) -> bool:
        wanted = f" {' '.join(spelt_out(phrase))} "
        holders = (self.sentences[place] for place in self._holding(content(phrase)))
        return any(wanted in f" {' '.join(spelt_out(sentence))} " for sentence in holders)

    def stating(self, clause: str, *, as_result: bool = False) -> list[str]:
        """The sentences that may hold this very clause, perhaps said of another or of all.

        With `as_result`, those that plainly only suppose it are left out.
        """
        words = content_in_order(clause)
        names = {w for each in mentions(clause) if not each.following for w in content(each.name)}
        subject = next((content(each.name) for each in mentions(clause) if each.is_subject), ())
        predicate = [word for word in words if word not in subject] or words
        places = self._holding(frozenset(predicate)) or self._holding(frozenset(words) - names)
        pairs = set(itertools.pairwise(predicate))

        def rank(place: int) -> tuple[int, bool, int, int]:
            own = content_in_order(self.sentences[place])
            return (
                len(pairs.intersection(itertools.pairwise(own))),
                {*own} >= {*words},
                len(own),
                -place,
            )

        ranked = sorted(map(rank, places), reverse=True)
        best = [each for each in ranked if each[0] == ranked[0][0]]
        # Those that hold the words in their order are all read, unless they name someone else.
        whole = [
            each for each in best if each[0] == len(pairs) and (each[1] or each[2] > len(words))
        ]
        kept = dict.fromkeys(whole + best[:_MOST_PARTIAL_HITS])
        found = (self.sentences[-each[-1]] for each in kept)
        return [text for text in found if not (as_result and _only_supposes(text, clause))]

    def resembling(self, clause: str) -> list[str]:
        """The sentences that may say it in other words. "I am 34" shares none with "over 18"."""
        weights = {
            word: math.log(1 + len(self.sentences) / self.frequency(word))
            for word in sorted(content(clause))
            if self.frequency(word)
        }
        scores: dict[int, float] = collections.defaultdict(float)
        for word, weight in weights.items():
            share = weight / sum(weights.values())
            for place in self._places[word]:
                scores[place] += share
        best = heapq.nlargest(_NEAR_HITS, scores, key=lambda place: (scores[place], -place))
        places = [place for place in best if scores[place] >= _NEAR_ENOUGH]
        for mention in mentions(clause)[:1]:
            about = self._holding(content(mention.name))
            places += sorted(about) if len(about) <= _OWN_FACTS else []
        own = self.own_facts[-_OWN_FACTS:] if {"you", "your"} & {*spelt_out(clause)} else []
        return [*(self.sentences[place] for place in places), *own]

    def _holding(self, words: frozenset[str]) -> set[int]:
        places = sorted((self._places.get(word, set()) for word in words), key=len)
        return places[0].intersection(*places[1:]) if places else set()


def _only_supposes(sentence: str, clause: str) -> bool:
    """Whether the clause comes right after an "if", and its words are not all said again."""
    words = spelt_out(sentence)
    before, found, after = f" {' '.join(words)} ".partition(f" if {' '.join(spelt_out(clause))} ")
    if not found or not _TURNING.isdisjoint(words):
        return False
    return not content(clause) <= {*map(stem, f"{before} {after}".split())}
