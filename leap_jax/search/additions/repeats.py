"""Beyond the paper: no path draws a deduction twice, and no two paths hold the same ones."""

from collections.abc import Callable, Hashable, Iterable, Sequence

from leap_jax.search.additions.checks import checked
from leap_jax.search.interfaces import Claim, Premises
from leap_jax.search.moves import Moves, Offers
from leap_jax.search.paths import Contender, Path
from leap_jax.search.scheduler import Call, Coroutine

_Drawn = dict[Premises, tuple[Claim, float | None]]  # the best step from each, and its score


class FreshMoves(Moves):
    def select(self, buffer: Sequence[Path]) -> Coroutine[list[Contender]]:
        states, offers = yield from self._offers(buffer)
        results = yield from self._try_until_fruitful(buffer, offers)
        contenders: list[Contender] = []
        for path, state, offered in zip(buffer, states, offers, strict=True):
            tried = offered[: self._tried_count(path, offered, results)]
            barren = {p for _, p in tried if not self._adds(*results[p], path)}
            path = path._replace(spent=path.spent | set(map(frozenset, barren)))
            contenders += self._contenders(path, state, [o for o in tried if o[1] not in barren])
        return _distinct(
            contenders, lambda c: frozenset((*c.path.deductions, results[c.premises][0].text))
        )

    def deduce(self, selections: Sequence[Contender]) -> Coroutine[list[Contender]]:
        contenders = yield from super().deduce(selections)
        # A weak statement drawn again, and no better, is a repeat.
        fresh = (
            c
            for c in contenders
            if c.path.deductions.count(c.conclusion or "") == 1 and c.conclusion in c.path.nodes
        )
        return _distinct(fresh, lambda contender: frozenset(contender.path.deductions))

    def _admits(self, text: str, path: Path) -> bool:
        return self._is_new(text, path) or (bool(text) and self._is_weak(text, path))

    def _spent_after(self, path: Path, premises: Premises) -> frozenset[frozenset[str]]:
        return path.spent | {frozenset(premises)}

    def _try_until_fruitful(
        self, buffer: Sequence[Path], offers: Sequence[Offers]
    ) -> Coroutine[_Drawn]:
        """Draws best deductions, a few selections at a time, until each path has a new one."""
        results: _Drawn = {}
        while True:
            wanted = {
                premises: None
                for path, offered in zip(buffer, offers, strict=True)
                for _, premises in offered[: self._tried_count(path, offered, results)]
                if premises not in results
            }
            if not wanted:
                return results
            drawn = yield Call.DEDUCE_BEST, list(wanted)
            claims = [Claim(p, best[0].text) for p, best in zip(wanted, drawn, strict=True) if best]
            valid = yield from checked([claim for claim in claims if claim.text], self._options)
            results |= {premises: (Claim(premises, ""), None) for premises in wanted}
            results |= {claim.premises: (claim, score) for claim, score in valid.items()}

    def _tried_count(self, path: Path, offered: Offers, results: _Drawn) -> int:
        """How many offers, in whole groups, it takes to reach one that is untried or fruitful."""
        group = self._width
        for index, (_, premises) in enumerate(offered):
            if premises not in results or self._adds(*results[premises], path):
                return (index // group + 1) * group
        return len(offered)


def _distinct(
    contenders: Iterable[Contender], key: Callable[[Contender], Hashable]
) -> list[Contender]:
    """Of the contenders that lead to the same statements, only the most probable."""
    first: dict[Hashable, Contender] = {}
    for contender in sorted(contenders, key=lambda contender: -contender.path.score):
        first.setdefault(key(contender), contender)
    return list(first.values())
