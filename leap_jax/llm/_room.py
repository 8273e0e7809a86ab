"""Gets a whole answer to a whole prompt, or says which limit is in the way."""

import collections
import re
from typing import NamedTuple

from leap_jax.errors import BudgetExhaustedError, EndpointError
from leap_jax.llm._endpoint import MORE_CONTEXT, Batch, ContextError, Endpoint
from leap_jax.llm._protocol import Chat, Completion

_MORE_ROOM = 8
_LONGEST_CUT_ANSWER = 1500  # characters; we ask for a few short lines
_MUSING = re.compile(
    r"\s*(?:okay|ok|alright|hmm|wait|let me|let's|so,|first,|we need|i need|the user)\b", re.I
)
_JSON = re.compile(r"\s*(```\w*\s*)?(\[\s*)?\{")
_LOOP_LINES = 4
_PLACEHOLDER_TOKENS = 32  # a smaller count is no context's size, but a server that does not count
_PIECE = re.compile(r"[\w']+|[^\w\s]+")  # about what a tokenizer splits before it merges


class Answer(NamedTuple):
    completion: Completion
    final: bool = True  # false if asking again might give more


class Room:
    def __init__(self, endpoint: Endpoint, max_tokens: int) -> None:
        self._endpoint, self._max_tokens = endpoint, max_tokens
        self._thinks = False  # whether any reply has closed a passage of reasoning
        self._longest_whole = 0  # pieces of the longest prompt that is known to have been read

    async def answer(self, chat: Chat, context: int | None, batch: Batch) -> Answer:
        """A reply that was cut off may be nothing but thought, so it gets more room, once."""
        limit = self._max_tokens
        first = await self._endpoint.request(chat, limit, batch)
        await self._check_prompt(chat, first, batch)
        self._thinks |= "</think>" in first.reply.text
        if not first.reply.cut_off:
            return Answer(first)
        usable, more = self._has_answer(first.reply.text), limit * _MORE_ROOM
        if context and first.prompt_tokens:
            more = min(more, context - first.prompt_tokens)
        if usable and ("</think>" in first.reply.text or _loops(first.reply.text)):
            return Answer(first)
        if more <= limit or _filled_context(first, limit, context):
            if usable:
                return Answer(first)
            raise _no_answer(first, limit, context)
        try:
            second = await self._endpoint.request(chat, more, batch, retry_time_outs=False)
        except BudgetExhaustedError:
            raise
        except EndpointError as error:
            failure = f"a reply was cut off at {limit} tokens, and asking for {more} failed"
            if not usable:
                raise EndpointError(f"{failure}: {error}") from None
            batch.note(f"{failure}, so the shorter one is used: {error}")
            return Answer(first, final=isinstance(error, ContextError))
        self._thinks |= "</think>" in second.reply.text
        if not second.reply.cut_off or self._has_answer(second.reply.text):
            return Answer(second)
        if self._has_answer(first.reply.text):
            return Answer(first)
        raise _no_answer(second, more, context)

    def _has_answer(self, text: str) -> bool:
        """Some servers omit the opening tag, so a long reply with no closing one may be thought."""
        _, closed, answer = text.rpartition("</think>")
        rambles = len(text) > _LONGEST_CUT_ANSWER and not (_loops(text) or _JSON.match(text))
        unopened = not closed and (self._thinks or rambles or bool(_MUSING.match(text)))
        return bool(answer.strip()) and "<think>" not in answer and not unopened

    async def _check_prompt(self, chat: Chat, completion: Completion, batch: Batch) -> None:
        """Some servers drop the oldest messages of a prompt that is too long, and do not say so."""
        read = completion.prompt_tokens
        if read < _PLACEHOLDER_TOKENS:
            return
        words = sum(len(text.split()) for _, text in chat)
        pieces = sum(len(_PIECE.findall(text)) for _, text in chat)
        dropped = read < 0.9 * words  # a word is a token or more
        in_doubt = (completion.from_ollama or read < pieces) and pieces > self._longest_whole
        if not dropped and in_doubt and len(chat) > 3:
            # The oldest message goes first. If it was read, emptying it must lower the count.
            shorter = await self._endpoint.request((chat[0], ("user", "."), *chat[2:]), 1, batch)
            dropped = shorter.prompt_tokens >= read
            if not dropped:
                self._longest_whole = max(self._longest_whole, pieces)
        if dropped:
            raise ContextError(
                f"the server dropped part of a prompt of {words} words, and read {read} tokens; "
                f"{MORE_CONTEXT} (Ollama's is OLLAMA_CONTEXT_LENGTH)"
            )


def _loops(text: str) -> bool:
    """Whether it only repeats itself, which more room would not mend."""
    lines = [re.sub(r"^\W*\d+", "", line).strip() for line in text.splitlines()]
    counts = collections.Counter(filter(None, lines))
    return 2 * sum(count for count in counts.values() if count >= _LOOP_LINES) > counts.total()


def _filled_context(completion: Completion, limit: int, context: int | None) -> bool:
    """A reply that is cut off short of its limit has met the end of the context."""
    total = completion.prompt_tokens + completion.completion_tokens
    counted = completion.prompt_tokens >= _PLACEHOLDER_TOKENS and completion.completion_tokens > 0
    # Servers differ by a token or two in what they count.
    return counted and (completion.completion_tokens < limit - 2 or total >= (context or total + 1))


def _no_answer(completion: Completion, limit: int, context: int | None) -> EndpointError:
    if _filled_context(completion, limit, context):
        return ContextError(
            f"the model's context was full after {completion.prompt_tokens} tokens of prompt and "
            f"{completion.completion_tokens} of reply, before any answer; {MORE_CONTEXT}"
        )
    return EndpointError(
        f"the model used {limit} tokens without reaching an answer; raise llm_max_tokens"
    )
