"""Turns a user's mistake into one line and an exit code."""

import enum
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable
from types import FrameType

from leap_jax.errors import BudgetExhaustedError, EndpointError, LeapError
from leap_jax.rendering.escaping import visible


class Exit(enum.IntEnum):
    DONE = 0
    BAD_ROWS = 1
    BAD_INPUT = 2
    ENDPOINT_FAILED = 3
    BUDGET_SPENT = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def report(kind: str, message: object) -> None:
    print(f"{kind}: {visible(str(message))}", file=sys.stderr)


def run_guarded(action: Callable[[], int | None]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    previous = signal.signal(signal.SIGINT, _exit_at_once)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: report("warning", message)
            code = action() or Exit.DONE
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.PIPE_CLOSED
    except OSError as error:
        report("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return Exit.BAD_INPUT
    except LeapError as error:
        report("error", error)
        if isinstance(error, BudgetExhaustedError):
            return Exit.BUDGET_SPENT
        return Exit.ENDPOINT_FAILED if isinstance(error, EndpointError) else Exit.BAD_INPUT
    finally:
        signal.signal(signal.SIGINT, previous)


def _exit_at_once(number: int, frame: FrameType | None) -> None:
    """Every write survives a kill, whereas unwinding through JAX's threads can print a trace."""
    os.write(2, b"\ninterrupted\n")
    os._exit(Exit.INTERRUPTED)
