"""The flags of the `leap` command."""

import argparse
import dataclasses
from typing import Any

import leap_jax
from leap_jax.llm.options import LlmOptions
from leap_jax.search.options import SearchOptions

_EPILOG = """exit codes: 0 done, whatever the verdict; 1 some rows were bad; 2 bad input;
3 the LLM endpoint failed; 4 its budget is spent; 130 interrupted"""
_SHOWN = ("planning", "explain", "llm_model", "llm_base_url")
_OPTIONS = {
    **{f.name: (type(f.default), f.metadata["help"]) for f in dataclasses.fields(SearchOptions)},
    **{
        f"llm_{f.name}": (f.metadata["kind"], f.metadata["help"])
        for f in dataclasses.fields(LlmOptions)
    },
}


def build_parser(*, show_all: bool = False) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="leap",
        description="Search for a proof of a goal from statements in English.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"leap_jax {leap_jax.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        usage = "%(prog)s [options]"
        return commands.add_parser(
            name, help=summary, description=summary, usage=usage, allow_abbrev=False
        )

    prove = command("prove", "Prove or refute one goal.")
    prove.add_argument("--goal", required=True, metavar="TEXT", help="The statement to prove.")
    choose = command("choose", "Rank choices by how well the theory proves each.")
    choose.add_argument(
        "--choice", action="append", required=True, metavar="TEXT", help="Repeat for each."
    )
    for single in (prove, choose):
        single.add_argument(
            "--theory", metavar="FILE", help="Plain text; standard input by default."
        )
        single.add_argument(
            "--fact", action="append", default=[], metavar="TEXT", help="A statement; repeatable."
        )
        single.add_argument("--json", action="store_true", help="Print JSON.")
        single.add_argument(
            "--html", metavar="FILE", help="Write a page with the proof and its planning."
        )
    batch = command("batch", "Prove every problem of a file.")
    batch.add_argument(
        "--input", required=True, metavar="FILE", help="JSON, JSON Lines, CSV or TSV; - for a pipe."
    )
    batch.add_argument(
        "--output", metavar="FILE", help="JSON Lines; run again to resume. Default: print."
    )
    for each in (prove, choose, batch):
        each.add_argument("--checkpoint", metavar="DIR", help="Default: the starter.")
        each.add_argument(
            "--encoding", metavar="NAME", help="For a file that is not UTF-8 or UTF-16."
        )
        _add_options(each, show_all)
    return parser


def _add_options(parser: argparse.ArgumentParser, show_all: bool) -> None:
    for name, (kind, summary) in _OPTIONS.items():
        shown = summary if show_all or name in _SHOWN else argparse.SUPPRESS
        if kind is bool:
            parser.add_argument(f"--{name}", action=argparse.BooleanOptionalAction, help=shown)
            # The spelling that the experiments' flags use.
            parser.add_argument(
                f"--no{name}", dest=name, action="store_false", default=None, help=argparse.SUPPRESS
            )
        else:
            parser.add_argument(
                f"--{name}", type=kind, metavar="TEXT" if kind is str else "N", help=shown
            )
    parser.add_argument("--help-all", action="help", help="Also list every search and LLM option.")


def load_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
