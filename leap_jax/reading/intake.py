"""Checks a user's problem, puts it in the form that models read, and words the result back."""

import dataclasses
import functools
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from leap_jax._system.limits import (
    MAX_STATEMENT_CHARACTERS,
    MAX_STATEMENT_TOKENS,
    check_statement_count,
)
from leap_jax.documents import markup
from leap_jax.documents.theory_text import split_statements
from leap_jax.errors import InputError, StatementError
from leap_jax.proof import Proof, Step, Verdict
from leap_jax.reading._notation import NotationError
from leap_jax.reading._rules import as_sentence, rules_of, written_reading
from leap_jax.reading._shelf import Shelf
from leap_jax.reading.normal_form import Style, fold, tidy
from leap_jax.search.additions.retrieval import Theory
from leap_jax.search.beam import Outcome, Report
from leap_jax.slm.config import Tokenizer

_REMEMBERED = 1 << 14  # statements, and words
_BRIEF = 32  # words; on dev problems, no proof over whole sentences rests on a longer statement


@dataclasses.dataclass
class Given:
    """A theory as the user wrote it and as the search sees it."""

    written: tuple[str, ...]
    theory: Theory
    originals: dict[str, str]  # from the plain form to its first wording
    shelf: Shelf | None = None  # for a search that reads clauses
    overlong: tuple[str, ...] = ()  # statements that are on the shelf at most
    sentences: tuple[str, ...] = ()  # each written statement as the shelf has it, or would

    @functools.cached_property
    def index(self) -> Shelf:
        """The shelf; without one, the same for a search that only looks up subgoals."""
        return self.shelf or Shelf({sentence_of(t): t for t in self.originals.values()}, {})

    @functools.cached_property
    def brief_theory(self) -> Theory:
        """Less the long statements, and those whose pronoun would then point to another."""
        brief, is_kept = [], True
        for text in self.theory.statements:
            goes_on = re.match(r"(?i)(he|she|it|his|her)\b", text)
            if is_kept := text.count(" ") < _BRIEF and (is_kept or not goes_on):
                brief.append(text)
        return self.theory if len(brief) == len(self.theory.statements) else Theory(brief)

    @functools.cached_property
    def plain(self) -> dict[str, str]:
        """The inverse of `originals`."""
        return {written: plain for plain, written in self.originals.items()}


class _TooLongError(InputError):
    pass


class _Statement(NamedTuple):
    plain: str  # as the search sees it; empty if it is too long
    too_long: str  # why, if it is
    sentence: str  # as the shelf has it, or would
    is_shelved: bool
    reading: str | None  # if the user wrote it as one


def sentence_of(text: str) -> str:
    """A statement as a reader sees it."""
    sentence = tidy(markup.clean(text))
    return sentence if sentence.endswith(("?", "!")) else f"{sentence}."


def _own_reading(text: str) -> str | None:
    try:
        return written_reading(text)
    except NotationError as cause:
        raise InputError(f"is a malformed reading: {cause}") from None


def _split(text: str) -> tuple[str, ...]:
    return tuple(line.text for line in split_statements(text))


class Intake:
    def __init__(
        self, tokenizers: Sequence[Tokenizer], *, fold_case: bool, shelve: bool = False
    ) -> None:
        """With `shelve`, there is a reader, and a long statement is refused only if all are."""
        self._shelve = shelve
        self._tokenizers = list(dict.fromkeys(tokenizers))
        self._fold_case = fold_case
        self._normalise = fold if fold_case else tidy
        # The choices of a question share one theory, and with it one retrieval index.
        self._given = functools.lru_cache(2)(self._read_theory)
        self._split = functools.lru_cache(2)(_split)
        # A theory often comes again with a fact or two added.
        self._statement = functools.lru_cache(_REMEMBERED)(self._read_statement)
        self._word_tokens = functools.lru_cache(_REMEMBERED)(self._count_tokens)

    def without_a_shelf(self) -> "Intake":
        """For the same models, in a search that reads no clauses."""
        return Intake(self._tokenizers, fold_case=self._fold_case)

    def theory(self, theory: str | Iterable[str]) -> Given:
        if is_text := isinstance(theory, str):
            theory = self._split(theory)
        written = tuple(theory) if isinstance(theory, Iterable) else (theory,)
        if not written:
            raise InputError("the theory is empty")
        check_statement_count(len(written))
        for index, text in enumerate(written):
            if not isinstance(text, str):
                raise StatementError(index, f"must be a string, not {type(text).__name__}")
        if not is_text and any(text.rstrip("*_ \n").endswith(":") for text in written):
            # A lead-in governs the items after it, here as in a document.
            return self.theory("\n".join(written))
        return self._given(written)

    def goal(self, goal: str) -> str:
        if not isinstance(goal, str):
            raise InputError(f"the goal must be a string, not {type(goal).__name__}")
        try:
            return self._plain(goal)
        except InputError as error:
            raise InputError(f"the goal {error}") from None

    def _read_theory(self, written: tuple[str, ...]) -> Given:
        originals: dict[str, str] = {}
        sentences: dict[str, str] = {}
        readings: dict[str, str] = {}
        overlong, as_read, cause = [], [], ""
        for index, text in enumerate(written):
            try:
                # Long texts would swell the cache.
                read = self._read_statement if text[MAX_STATEMENT_CHARACTERS:] else self._statement
                plain, too_long, sentence, is_shelved, reading = read(text)
            except InputError as error:
                raise StatementError(index, str(error)) from None
            if too_long:
                cause = cause or too_long
                overlong.append(text)
            else:
                originals.setdefault(plain, text)
            as_read.append(sentence)
            if reading:
                readings[sentence] = reading
            if is_shelved:
                sentences.setdefault(sentence, text)
        if not (originals or readings):  # nothing is left to reason from
            raise StatementError(0, cause)
        shelf = Shelf(sentences, readings) if self._shelve else None
        return Given(written, Theory(originals), originals, shelf, tuple(overlong), tuple(as_read))

    def _read_statement(self, text: str) -> _Statement:
        if not self._shelve:
            return _Statement(self._plain(text), "", "", False, None)
        reading, said = _own_reading(text), text
        if reading:
            said = " ".join(as_sentence(rule.text()) for rule in rules_of(reading))
        try:
            plain, too_long = self._plain(said), ""
        except _TooLongError as error:
            plain, too_long = "", str(error)
        is_shelved = len(said) <= MAX_STATEMENT_CHARACTERS or said != text
        return _Statement(plain, too_long, sentence_of(said), is_shelved, reading)

    def _plain(self, text: str) -> str:
        """Raises an InputError whose message is to follow the text's name."""
        if len(text) > MAX_STATEMENT_CHARACTERS:
            raise _TooLongError(
                f"has {len(text):,} characters; the limit is {MAX_STATEMENT_CHARACTERS:,}"
            )
        plain = self._normalise(markup.clean(text))
        if not plain:
            raise InputError("is empty")
        if not plain.isascii() and any("\ud800" <= character <= "\udfff" for character in plain):
            raise InputError("holds bytes that are not valid text")
        # No tokenizer makes more than two tokens of a character, nor twice as many of a sentence
        # as of its words one by one.
        if (
            2 * len(plain) > MAX_STATEMENT_TOKENS
            and 2 * sum(map(self._word_tokens, plain.split())) > MAX_STATEMENT_TOKENS
            and (count := self._count_tokens(plain)) > MAX_STATEMENT_TOKENS
        ):
            raise _TooLongError(
                f"has {count} tokens; the limit is {MAX_STATEMENT_TOKENS}, so split it"
            )
        for tokenizer in self._tokenizers:
            if lost := tokenizer.unrepresentable(plain):
                warnings.warn(f"a tokenizer cannot represent {lost!r} in {text!r}", stacklevel=5)
        return plain

    def _count_tokens(self, text: str) -> int:
        return max((len(tokenizer.encode(text)) for tokenizer in self._tokenizers), default=0)

    def report(
        self, given: Given, goal: str, report: Report, min_shown: float, *, either_way: bool
    ) -> Proof:
        proof = self.proof(given, goal, report.outcome, either_way=either_way, min_shown=min_shown)
        conflict = report.conflict and self.proof(given, goal, report.conflict, either_way=False)
        unread = tuple(given.originals[text] for text in report.unread)
        return dataclasses.replace(proof, unread=unread, conflict=conflict)

    def style(self, given: Given, *more: str, used: Iterable[str] = ()) -> Callable[[str], str]:
        """Words a statement as the user did, or would."""
        # The statements that took part set the style; the rest of a large theory has no say.
        shown = (
            given.written if len(given.written) <= 100 else map(given.originals.get, sorted(used))
        )
        style = Style([*more, *filter(None, shown)], restore_case=self._fold_case)
        return lambda text: given.originals.get(text) or style.apply(text)

    def proof(
        self, given: Given, goal: str, outcome: Outcome, *, either_way: bool, min_shown: float = 0.0
    ) -> Proof:
        """With `either_way`, an unknown goal's nearest statement may be one that contradicts it."""
        proving, refuting = outcome.findings
        leans_against = (
            either_way and outcome.verdict == Verdict.UNKNOWN and refuting.score > proving.score
        )
        node = (refuting if outcome.verdict == Verdict.REFUTED or leans_against else proving).node
        if node and outcome.verdict == Verdict.UNKNOWN:
            node = node.sound_part(min_shown)
        steps = node.derivation() if node else ()
        word = self.style(given, goal, used={text for step in steps for text in step.premises})
        return Proof(
            theory=given.written,
            goal=goal,
            verdict=outcome.verdict,
            score=min(proving.score, 1.0),
            refutation_score=min(refuting.score, 1.0),
            statement=word(node.text) if node else None,
            derivation=tuple(
                Step(tuple(map(word, s.premises)), word(s.conclusion), s.score, s.kind)
                for s in steps
            ),
            trace=tuple(decision.reworded(word) for decision in outcome.trace),
            limit="max_steps" if outcome.ran_out and outcome.verdict == Verdict.UNKNOWN else None,
        )
