"""How large a problem may be. Past these limits it is refused, never cut."""

from leap_jax.errors import InputError

MAX_STATEMENTS = 100_000
MAX_EXPLORED_STATEMENTS = 500  # a search without a goal reads and pairs them all
MAX_SURVEYED_STATEMENTS = 2000  # the same with a reader, which pairs none
MAX_STATEMENT_TOKENS = 120
MAX_STATEMENT_CHARACTERS = 1000
MAX_BASELINE_TOKENS = 4096  # a baseline attends over a whole theory and a goal at once


def check_statement_count(count: int) -> None:
    """Raises InputError if a theory of `count` statements is too large."""
    if count > MAX_STATEMENTS:
        raise InputError(f"the theory has more statements than the limit of {MAX_STATEMENTS:,}")
