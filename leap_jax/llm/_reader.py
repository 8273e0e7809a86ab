"""A chat model as the reader, which writes each sentence's logic in the bracket notation."""

import contextlib
import dataclasses
import json
import re
from collections.abc import Iterator, Sequence

from leap_jax.llm._protocol import INVISIBLE_BREAK
from leap_jax.llm.client import ChatClient, Reply
from leap_jax.llm.options import LlmOptions
from leap_jax.llm.prompts import Prompts
from leap_jax.reading import _notation as notation
from leap_jax.reading.coverage import content_words
from leap_jax.reading.normal_form import fold

# With the demonstrations and the reply, a full batch fits a context of 4,096 tokens.
_MOST_SENTENCES, _MOST_CHARACTERS = 20, 1500
_REPLY_ROOM = 3  # times llm_max_tokens, which is meant for a few short lines
_LEAST_OWN_WORDS = 0.5
_NOTATION_WORDS = frozenset(("x", "y", "s"))  # as in "X's"
_ABSTAINED = (None, 0.0)


class ChatReader:
    """Reads sentences with a chat model, in one cached request for each batch.

    Args:
        options: The model and its endpoint, as from `LlmOptions.from_keywords`.
        charge_to: The client of a chat model that also searches, so that one budget covers both.
    """

    def __init__(self, options: LlmOptions, *, charge_to: ChatClient | None = None) -> None:
        room = _REPLY_ROOM * options.max_tokens
        self._prompts = Prompts(options.prompts)
        self._most_characters = min(_MOST_CHARACTERS, room)
        self.client = ChatClient(dataclasses.replace(options, max_tokens=room), charge_to=charge_to)

    def read(self, sentences: Sequence[str]) -> list[tuple[str | None, float]]:
        """Reads each sentence on its own.

        Args:
            sentences: Any number of them; they are split into batches.

        Returns:
            For each, its reading and a confidence. The reading is "=" if there is nothing to
            unpack, and None if the model abstained or its reply cannot be trusted. A chat model
            gives no probability, so the confidence is the share of the reading's content words
            that the sentence has.

        Raises:
            EndpointError: The endpoint failed, or the budget is spent.
        """
        batches = list(self._batches([text for text in dict.fromkeys(sentences) if text.strip()]))
        answers = self.client.complete([self._prompts.read(batch) for batch in batches])
        found: dict[str, tuple[str | None, float]] = {}
        for batch, answer in zip(batches, answers, strict=True):
            offers = _offers(answer, batch)
            for sentence in batch:
                judged = _judge(sentence, offers[sentence])
                self.client.count("parse_failures", judged is None)
                found[sentence] = judged or _ABSTAINED
        return [found.get(sentence, _ABSTAINED) for sentence in sentences]

    def _batches(self, sentences: Sequence[str]) -> Iterator[list[str]]:
        batch: list[str] = []
        for sentence in sentences:
            too_long = sum(map(len, batch)) + len(sentence) > self._most_characters
            if batch and (too_long or len(batch) == _MOST_SENTENCES):
                yield batch
                batch = []
            batch.append(sentence)
        if batch:
            yield batch


def _offers(reply: Reply, sentences: Sequence[str]) -> dict[str, list[object]]:
    """A number alone could have slipped, so a row counts only if it also quotes that sentence."""
    offers: dict[str, list[object]] = {sentence: [] for sentence in sentences}
    numbered = {str(number): sentence for number, sentence in enumerate(sentences, 1)}
    for row in _rows(reply.text):
        sentence, quoted = numbered.get(str(row.get("n"))), row.get("sentence")
        if sentence and isinstance(quoted, str) and fold(quoted) == fold(sentence):
            offers[sentence].append(row["reading"])
    return offers


def _rows(text: str) -> Iterator[dict[str, object]]:
    """The whole rows, whether they stand in lines, a list or a fence, and none from thought."""
    text = re.sub(r"(?s)^.*</think>|<think>.*", "", text)
    decoder, end = json.JSONDecoder(), 0
    for opening in re.finditer(r'\{\s*"', text):
        if opening.start() >= end:
            with contextlib.suppress(ValueError, RecursionError):
                row, stop = decoder.raw_decode(text, opening.start())
                if "reading" in row:
                    end = stop
                    yield row


def _judge(sentence: str, offers: Sequence[object]) -> tuple[str | None, float] | None:
    """None for a bad reply, as against the model's own abstention."""
    if not offers or any(offer != offers[0] for offer in offers):
        return None
    if offers[0] is None:
        return _ABSTAINED
    if not isinstance(offers[0], str):
        return None
    reading = offers[0].replace(INVISIBLE_BREAK, "").strip()
    if reading == notation.PLAIN:
        return reading, 1.0
    try:
        statements = notation.parse(reading)
    except notation.NotationError:
        return None
    clauses = (clause for statement in statements for clause in notation.clauses(statement))
    words = set(content_words(" ".join(clauses))) - _NOTATION_WORDS
    share = len(words & set(content_words(sentence))) / max(len(words), 1)
    return (notation.write_all(statements), share) if share > _LEAST_OWN_WORDS else None
