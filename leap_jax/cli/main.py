"""The entry point of `leap`."""

import sys
from collections.abc import Sequence

from leap_jax.cli._waiting import LOADING, announced, stage
from leap_jax.cli.arguments import build_parser
from leap_jax.cli.console import run_guarded


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    arguments = build_parser(show_all="--help-all" in argv).parse_args(argv)

    def run() -> int | None:
        if arguments.command == "batch":
            with announced(), stage(LOADING):
                from leap_jax.cli.batch import run_batch

            return run_batch(arguments)
        if arguments.command == "serve":
            from leap_jax.cli.serve import run_serve as run_command
        elif arguments.command in ("prove", "choose"):
            from leap_jax.cli.single import run_single as run_command
        elif arguments.command == "read":
            from leap_jax.cli._read import run_read as run_command
        elif arguments.command == "interview":
            from leap_jax.cli._interview import run_interview as run_command
        else:
            from leap_jax.cli.explore import run_explore as run_command
        run_command(arguments)
        return None

    return run_guarded(run)
