"""The flags of the `leap` command."""

import argparse
import dataclasses
from collections.abc import Callable
from typing import Any

import leap_jax
from leap_jax.llm.options import LlmOptions
from leap_jax.proof import Proof
from leap_jax.rendering._short_view import shorten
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
    derive = command("derive", "List what follows, simplest first.")
    derive.add_argument("--proofs", action="store_true", help="Draw each statement's proof.")
    ask = command("ask", "Answer a who, what, which or where question.")
    ask.add_argument("--question", required=True, metavar="TEXT", help='Such as "Who may vote?"')
    conflicts = command("conflicts", "Find statements that contradict each other.")
    missing = command("missing", "Find the facts that would prove a goal.")
    missing.add_argument("--goal", required=True, metavar="TEXT", help="The unproved statement.")
    review = command("review", "Check each claim of an argument in turn.")
    review.add_argument("--claims", metavar="FILE", help="The argument, as plain text.")
    review.add_argument("--claim", action="append", default=[], metavar="TEXT", help="Repeatable.")
    interview = command("interview", "Ask you a goal's open conditions, one at a time.")
    interview.add_argument("--goal", required=True, metavar="TEXT", help='Such as "Can I vote?"')
    read = command("read", "Show how each statement is understood.")
    read.set_defaults(html=None)
    proving = (prove, choose, derive, ask, conflicts, missing, review, interview)
    singles = (*proving, read)
    for single in singles:
        single.add_argument(
            "--theory",
            action="extend",
            nargs="+",
            metavar="FILE",
            help="Text, Markdown, HTML, Word or PDF; repeatable."
            + " Default: standard input." * (single is not interview),
        )
        single.add_argument(
            "--fact", action="append", default=[], metavar="TEXT", help="A statement; repeatable."
        )
        single.add_argument("--json", action="store_true", help="Print JSON.")
    for single in proving:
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
    for each in (*proving, batch):
        each.add_argument("--short", action="store_true", help="Apply each rule in one step.")
    serve = command("serve", "Keep a model warm behind a JSON API and a page.")
    _add_server_flags(serve)
    for each in (*singles, batch, serve):
        each.add_argument("--checkpoint", metavar="DIR", help="Default: the starter.")
        each.add_argument(
            "--verifier", metavar="NAME", help="Hub name or folder of an NLI model to verify with."
        )
        each.add_argument("--reader", choices=["llm"], help="Have --llm_model only read.")
        each.add_argument(
            "--encoding", metavar="NAME", help="For a file that is not UTF-8 or UTF-16."
        )
        _add_options(each, show_all)
    return parser


def _add_server_flags(serve: argparse.ArgumentParser) -> None:
    serve.add_argument(
        "--host", default="127.0.0.1", help="The address to bind; there is no login."
    )
    serve.add_argument(
        "--allow_host", action="append", default=[], metavar="NAME", help="Another name for it."
    )
    serve.add_argument(
        "--warm",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="Run the page's examples before serving, so that they answer at once.",
    )
    for name, default, summary in (
        ("port", 8000, "0 picks a free one"),
        ("max_body", 256 * 2**10, "Bytes in a request"),
        ("max_queue", 64, "Requests waiting"),
        ("max_seconds", 60.0, "Time for one search"),
    ):
        serve.add_argument(
            f"--{name}",
            type=type(default),
            default=default,
            metavar="N",
            help=f"{summary}; default %(default)s.",
        )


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
    return {
        name: value
        for name in (*_OPTIONS, "verifier", "reader")
        if (value := getattr(arguments, name, None)) is not None
    }


def chosen_view(arguments: argparse.Namespace) -> Callable[[Proof], Proof]:
    """What makes a proof ready to show: with --short, its short view."""
    return shorten if getattr(arguments, "short", False) else lambda proof: proof
