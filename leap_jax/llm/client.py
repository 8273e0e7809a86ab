"""Chat requests: concurrent, cached, retried and counted."""

import asyncio
import collections
import math
import time
from collections.abc import Sequence

from leap_jax.errors import BudgetExhaustedError, EndpointError
from leap_jax.llm._cache import ReplyCache
from leap_jax.llm._endpoint import AbandonedError, Batch, Endpoint
from leap_jax.llm._listing import Listing
from leap_jax.llm._protocol import Chat, Reply
from leap_jax.llm._room import Room
from leap_jax.llm._waiting import Waiter, interruptible, note
from leap_jax.llm.options import LlmOptions
from leap_jax.search.memo import Memo

__all__ = ["Chat", "ChatClient", "Reply", "interruptible"]

_LISTING_LASTS_SECONDS = 10.0
_COUNTED = ("requests", "cached", "prompt_tokens", "completion_tokens", "parse_failures")


class ChatClient:
    """`complete` takes chats, and returns a reply to each or raises EndpointError.

    Args:
        options: The model and its endpoint.
        charge_to: Another client, with which this one shares its usage and so its budget.
    """

    def __init__(self, options: LlmOptions, *, charge_to: "ChatClient | None" = None) -> None:
        self._options = options
        self._counts: collections.Counter[str] = (
            charge_to._counts if charge_to else collections.Counter(dict.fromkeys(_COUNTED, 0))
        )
        self._endpoint = Endpoint(options, self._counts)
        self._room = Room(self._endpoint, options.max_tokens)
        self._cache = ReplyCache(options, self._endpoint.url)
        self._waiter = Waiter()
        self._listing: Listing | None = None  # None while the server is down
        self._listed_at, self._replayed_blind = -math.inf, False
        self.complete = Memo(self._complete_all, 10_000)

    def usage(self) -> dict[str, int]:
        return dict(self._counts)

    def count(self, name: str, amount: int = 1) -> None:
        self._counts[name] += amount

    def _complete_all(self, chats: Sequence[Chat]) -> list[Reply]:
        batch = Batch()
        return self._waiter.run(
            lambda: self._gather(chats, batch),
            lambda: (
                f"{self._endpoint.address}: {batch.answered} of {len(chats)} replies are in, "
                f"and {self._counts['requests']} sent in all"
            ),
        )

    async def _gather(self, chats: Sequence[Chat], batch: Batch) -> list[Reply]:
        """After a failure nothing more is sent, but replies on their way are still cached."""
        if time.monotonic() - self._listed_at > _LISTING_LASTS_SECONDS:
            self._identify(await self._endpoint.listing())
        replies: dict[int, Reply] = {}
        errors: list[Exception] = []
        left = enumerate(chats)

        async def work() -> None:
            try:
                for index, chat in left:
                    replies[index] = await self._complete(chat, batch)
                    batch.answered += 1
            except AbandonedError:
                pass
            except Exception as error:
                errors.append(error)
                batch.failed.set()

        await asyncio.gather(*(work() for _ in range(min(self._options.concurrency, len(chats)))))
        if not errors:
            return [replies[index] for index in range(len(chats))]
        if isinstance(errors[0], EndpointError) and not isinstance(errors[0], BudgetExhaustedError):
            raise EndpointError(f"{self._endpoint.address}: {errors[0]}")
        raise errors[0]

    async def _complete(self, chat: Chat, batch: Batch) -> Reply:
        if reply := self._cache.read(chat):
            self.count("cached")
            if self._listing is None and not self._replayed_blind:
                self._replayed_blind = True
                note(f"{self._endpoint.address} is down; replaying the model last seen there")
            return reply
        context = self._listing.context if self._listing else None
        completion, final = await self._room.answer(chat, context, batch)
        if self._listing is None:  # it has come up, perhaps with another model
            self._identify(await self._endpoint.listing() or Listing())
        if final:
            self._cache.write(chat, completion)
        return completion.reply

    def _identify(self, listing: Listing | None) -> None:
        self._listing, self._listed_at = listing, time.monotonic()
        if listing is None:
            self._cache.serve_last()
        else:
            self._cache.serve(listing.identity)
