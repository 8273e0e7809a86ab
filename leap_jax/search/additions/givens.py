"""The given statements as a search holds them: as written, or restated in plain form."""

import re
from collections.abc import Iterable, Sequence

from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Call, Coroutine

_SUBJECT_PRONOUN = re.compile(r"(?:^|\b(?:if|then|and|or|either|both) )(he|she|it) ", re.I)
_SENTENCE_BREAK = re.compile(r"(?<!\bdr)(?<!\bm[rs])(?<!\bmrs)(?<!\bst)(?<!\b\w)\. |\. (?=if )")
_FILLER = re.compile(r",| then\b")
_ANTECEDENTS = 4  # how many statements back a pronoun may point


class Givens:
    def __init__(self, theory: Theory, window: int) -> None:
        """A view has `window` statements at most."""
        self.theory, self._window = theory, window
        self.hidden: frozenset[str] = frozenset()  # left out of every view
        self.unread: list[str] = []  # those that could not be restated

    def __contains__(self, text: str) -> bool:
        return text in self.theory and text not in self.hidden

    def node(self, text: str) -> Node:
        return Node(text)

    def goal(self, text: str) -> Coroutine[str]:
        yield from ()
        return text

    def everything(self) -> Coroutine[tuple[str, ...]]:
        return (yield from self._held(self.theory.statements, None))

    def view(self, goal: str, deductions: tuple[str, ...]) -> Coroutine[tuple[str, ...]]:
        """The statements that the selector sees: given ones, and then deductions."""
        given, deductions = self.theory.parts(goal, deductions, self._window)
        held = yield from self._held(given, self._window - len(deductions))
        if self.hidden:
            held = tuple(text for text in held if text not in self.hidden)
        return held + deductions

    def _held(self, given: tuple[str, ...], room: int | None) -> Coroutine[tuple[str, ...]]:
        yield from ()
        return given


class RestatedGivens(Givens):
    """The deducer restates each statement once, and the verifier checks that one-premise step."""

    def __init__(self, theory: Theory, window: int, options: SearchOptions) -> None:
        super().__init__(theory, window)
        self._minimum, self._score = options.min_restatement, options.step_score
        self._readings: dict[str, list[Node]] = {}  # by the statement as written; the chief first
        self._nodes: dict[str, Node] = {}  # by the reading
        self._resolved: set[str] = set()

    def __contains__(self, text: str) -> bool:
        return (text in self._nodes or text in self.theory) and text not in self.hidden

    def node(self, text: str) -> Node:
        return self._nodes.get(text) or Node(text)

    def goal(self, text: str) -> Coroutine[str]:
        """A goal's reading must say no less than the goal, and no more."""
        (readings,) = yield from self._restate([text])
        if readings and readings[0].text != text:
            (belief,) = yield Call.CHECK, [Claim((readings[0].text,), text)]
            text = readings[0].text if self._score(belief) >= self._minimum else text
        pronoun = _SUBJECT_PRONOUN.search(text)
        if pronoun and not self._theory_says(pronoun[1]):
            resolved = yield from self._resolve(Node(text), len(self.theory.statements))
            return resolved.text if resolved else text
        return text

    def _theory_says(self, pronoun: str) -> bool:
        """Whether "it" may be the theory's own, as in "it rains"."""
        return pronoun == "it" and any(re.search(r"\bit\b", s) for s in self.theory.statements)

    def _held(self, given: tuple[str, ...], room: int | None) -> Coroutine[tuple[str, ...]]:
        if pending := [text for text in given if text not in self._resolved]:
            yield from self._read(pending)
            for text in pending:
                yield from self._read_pronoun(text)
            for node in (node for text in pending for node in self._readings[text]):
                known = self._nodes.get(node.text)
                if not known or known.support < node.support:
                    self._nodes[node.text] = node
        held = dict.fromkeys(node.text for text in given for node in self._readings[text])
        if room is not None and len(held) > room:
            held = dict.fromkeys(self._readings[text][0].text for text in given)
        return tuple(held)

    def _read(self, texts: Iterable[str]) -> Coroutine[None]:
        new = [text for text in texts if text not in self._readings]
        for text, readings in zip(new, (yield from self._restate(new)), strict=True):
            self._readings[text] = readings or [Node(text)]
            self.unread += [text] * (not readings)

    def _restate(self, texts: Sequence[str]) -> Coroutine[list[list[Node]]]:
        drawn = yield Call.DEDUCE_BEST, [(text,) for text in texts]
        offers = [
            _readings(text, best[0].text if best else "")
            for text, best in zip(texts, drawn, strict=True)
        ]
        steps = [
            Claim((text,), r)
            for text, own in zip(texts, offers, strict=True)
            for r in own
            if r != text
        ]
        scores = dict(zip(steps, map(self._score, (yield Call.CHECK, steps)), strict=True))
        return [
            [
                Node(text)
                if r == text
                else Node.step(r, (Node(text),), scores[Claim((text,), r)], "reading")
                for r in own
                if r == text or scores[Claim((text,), r)] >= self._minimum
            ]
            for text, own in zip(texts, offers, strict=True)
        ]

    def _read_pronoun(self, text: str) -> Coroutine[None]:
        self._resolved.add(text)
        first, *others = self._readings[text]
        if pronoun := _SUBJECT_PRONOUN.search(first.text):
            place = self.theory.statements.index(text)
            if resolved := (yield from self._resolve(first, place)):
                # "It" may also stand for nothing, as in "it rains".
                self._readings[text] = [first] * (pronoun[1] == "it") + [resolved, *others]

    def _resolve(self, node: Node, place: int) -> Coroutine[Node | None]:
        """Names a pronoun's subject, from the nearest statement before `place` that fits."""
        earlier = self.theory.statements[max(0, place - _ANTECEDENTS) : place][::-1]
        yield from self._read(earlier)
        readings = (reading for text in earlier for reading in self._readings[text][:1])
        contexts = [each for each in readings if not _SUBJECT_PRONOUN.search(each.text)]
        passages = [(f"{context.text}. {node.text}",) for context in contexts]
        drawn = yield Call.DEDUCE_BEST, passages
        for context, passage, best in zip(contexts, passages, drawn, strict=True):
            if (
                best
                and best[0].text
                and not _SENTENCE_BREAK.search(best[0].text)
                and not _SUBJECT_PRONOUN.search(best[0].text)
            ):
                (belief,) = yield Call.CHECK, [Claim(passage, best[0].text)]
                if self._score(belief) >= self._minimum and best[0].text != context.text:
                    return Node.step(best[0].text, (context, node), self._score(belief), "reading")
        return None


def _readings(text: str, reply: str) -> list[str]:
    """A reply may hold two sentences. One that only adds commas or "then" leaves the text alone."""
    if reply == text:
        return [text]
    sentences = filter(None, _SENTENCE_BREAK.split(reply))
    same = _FILLER.sub("", text)
    return list(dict.fromkeys(text if _FILLER.sub("", s) == same else s for s in sentences))


def make_givens(theory: Theory, options: SearchOptions, capacity: int) -> Givens:
    # The selector must still have room for what a roll-out adds.
    window = capacity - options.rollout_depth - 1
    return RestatedGivens(theory, window, options) if options.restate else Givens(theory, window)
