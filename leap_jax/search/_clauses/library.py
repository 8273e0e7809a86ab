"""The statements that one question has read so far, as clauses on offer."""

import collections
import dataclasses
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from leap_jax.reading._forms import content, content_in_order, root, spelt_out, stem
from leap_jax.reading._rules import Rule, as_sentence, in_one_voice, rules_of
from leap_jax.reading._shelf import Shelf
from leap_jax.search._clauses import pronouns
from leap_jax.search._clauses.graph import Graph, Literal
from leap_jax.search._clauses.models import Read
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Call, Coroutine

_UNSAID = frozenset(map(stem, ("if", "then", "every", "each")))
_SELF_EXPLAINING = 8  # words
_ANTECEDENTS = 5  # how many statements back a pronoun may point


class Offer(NamedTuple):
    """A fact, a rule's result, or the denial of a rule's condition."""

    literal: Literal
    source: Node
    rule: Rule | None = None


def read(shelf: Shelf, sentences: list[str], options: SearchOptions) -> Coroutine[list[Read]]:
    """The user's own readings and the reader's; None for one too doubtful to prove anything."""
    asked = [sentence for sentence in sentences if sentence not in shelf.written]
    answers = dict(zip(asked, (yield Call.READ, asked) if asked else [], strict=True))
    least = min(options.proved_threshold, options.refuted_threshold)
    readings = (answers.get(sentence) or (shelf.written[sentence], 1.0) for sentence in sentences)
    return [(reading if score >= least else None, score) for reading, score in readings]


class Library:
    def __init__(self, shelf: Shelf, graph: Graph, options: SearchOptions) -> None:
        self.shelf, self._graph, self._options = shelf, graph, options
        self.readings: dict[str, str | None] = {}  # by sentence
        self.offers: list[Offer] = []
        self.facts: list[Offer] = []
        self._meant: dict[str | None, set[str]] = collections.defaultdict(set)  # by pronoun
        self._by_word: dict[str, list[int]] = collections.defaultdict(list)
        self._by_ends: dict[tuple[str, ...], list[int]] = collections.defaultdict(list)

    def read(self, sentences: Iterable[str]) -> Coroutine[None]:
        new = [sentence for sentence in dict.fromkeys(sentences) if sentence not in self.readings]
        readings = yield from read(self.shelf, new, self._options)
        for sentence, (reading, score) in zip(new, readings, strict=True):
            self.readings[sentence] = reading
            if not sentence.endswith("?"):  # a question states nothing
                self._shelve(sentence, Node(self.shelf.originals[sentence]), reading, score)
                if self._options.restate and pronouns.opening(sentence):
                    yield from self._name_pronoun(sentence)

    def suppose(self, clause: str) -> Node:
        """Offers the clause as if it were a given fact."""
        self._graph.know(Literal(clause), node := Node(as_sentence(clause)))
        self._offer(Offer(Literal(clause), node))
        return node

    def with_name(self, claim: str) -> str | None:
        """The claim about the one whom the theory's last sentences mean by its opening pronoun."""
        names = self._meant.get(pronouns.opening(claim), ())
        return pronouns.replaced(claim, *names) if len(names) == 1 else None

    def _name_pronoun(self, sentence: str) -> Coroutine[None]:
        place = self.shelf.sentences.index(sentence)
        earlier = self.shelf.sentences[max(0, place - _ANTECEDENTS) : place][::-1]
        before = next((each for each in earlier if not pronouns.goes_on(each)), None)
        found = before and (yield from pronouns.antecedent(sentence, before, self._options))
        if before and found:
            name, belief = found
            text = as_sentence(pronouns.replaced(sentence, name))
            is_last = all(map(pronouns.opening, self.shelf.sentences[place:]))
            if is_last and belief >= self._options._decisive:
                self._meant[pronouns.opening(sentence)].add(name)
            premises = tuple(Node(self.shelf.originals[each]) for each in (before, sentence))
            ((reading, score),) = yield from read(self.shelf, [text], self._options)
            self._shelve(text, Node.step(text, premises, belief, "reading"), reading, score)

    def _shelve(self, sentence: str, given: Node, reading: str | None, score: float) -> None:
        whole = Literal(sentence.rstrip("."))
        self._graph.know(whole, given)
        if not reading:  # it counts word for word, and no further
            return
        rules = rules_of(in_one_voice(reading))
        if not any(rule.conditions or rule.results[1:] for rule in rules):
            self._offer(Offer(whole, given))
        for rule in rules:
            self._take(rule, given, _reading_step(sentence, given, rule, score))

    def _take(self, rule: Rule, given: Node, node: Node) -> None:
        if not (rule.conditions or rule.results[1:] or rule.variables):
            self._graph.know(Literal(rule.results[0]), node)
            if node.text != given.text:
                self._offer(Offer(Literal(rule.results[0]), node))
            return
        for holds, side in ((True, rule.results), (False, rule.conditions)):
            for clause in side:
                self._offer(Offer(Literal(clause, holds), node, rule))

    def _offer(self, offer: Offer) -> None:
        for word in content(offer.literal.clause) or [""]:
            self._by_word[root(word)].append(len(self.offers))
        words = content(offer.literal.clause)
        self._by_ends[(min(words), max(words)) if words else ()].append(len(self.offers))
        self.offers.append(offer)
        self.facts += [offer] * (offer.rule is None)

    def within(self, clause: str) -> Iterator[Offer]:
        """Those that have no word beyond the clause's."""
        words = content(clause)
        ends = ((), *itertools.combinations_with_replacement(sorted(words), 2))
        places = sorted(place for each in ends for place in self._by_ends.get(each, ()))
        offers = (self.offers[place] for place in places)
        return (offer for offer in offers if content(offer.literal.clause) <= words)

    def sharing_a_word(self, clause: str) -> Iterator[Offer]:
        """With those that have no word of their own, such as "you have X"."""
        places = {
            place
            for word in (*map(root, content(clause)), "")
            for place in self._by_word.get(word, ())
        }
        return (self.offers[place] for place in sorted(places))

    @property
    def unread(self) -> list[str]:
        return [self.shelf.originals[text] for text, found in self.readings.items() if not found]


def differs_by_then(one: str, other: str) -> bool:
    """Whether nothing else but commas tells the two apart."""
    return _bare(one) == _bare(other)


def _bare(text: str) -> list[str]:
    return [word for word in spelt_out(text) if word not in (",", "then")]


def _reading_step(sentence: str, given: Node, rule: Rule, score: float) -> Node:
    """No step shows a reading that only adds "then", or that spells out "dogs bark"."""
    is_of_a_kind = re.fullmatch(r"X is an? \w+", " ".join(rule.conditions)) and not rule.results[1:]
    said, written = (
        [word for word in content_in_order(text) if word not in _UNSAID]
        for text in (sentence, rule.text())
    )
    is_brief = len(_bare(sentence)) <= _SELF_EXPLAINING
    if differs_by_then(sentence, rule.text()) or (is_of_a_kind and said == written and is_brief):
        return dataclasses.replace(given, support=min(given.support, score))
    return Node.step(as_sentence(rule.text()), (given,), score, "reading")
