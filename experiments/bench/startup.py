"""How long a newcomer waits: for a first proof, for later inputs, and on the page."""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import leap_jax
from experiments.bench.timing import spread, timed
from leap_jax.documents.problems import read_problems
from leap_jax.errors import LeapError
from leap_jax.server._examples import EXAMPLES

_LEAP = (sys.executable, "-m", leap_jax.__name__)
_PROBLEMS = Path(__file__).parents[1] / "problems"
_LONG_SENTENCES = """\
A tenant who has rented the same flat from the council for at least three years, and who has paid \
all of the rent that was due in that time, may apply to buy the flat at a discount.
The council will refuse an application to buy a flat if the building is due to be demolished in \
the next two years, or if the flat has been adapted for people who are elderly or disabled.
Maria is a tenant who has rented the same flat from the council for five years, although she spent \
part of last winter with her daughter in another town."""


class _Input(NamedTuple):
    theory: str
    goal: str


class _Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    programs: int  # that it added to the cache
    verdict: str


_FIRST = _Input("John is a king.\nJohn is greedy.\nA greedy king is evil.", "John is evil.")


def measure(repeats: int) -> dict[str, Any]:
    """Every run is a new process, and every ratio is to the warm start of its own round.

    Each later input meets the cache as the first proof left it, so none profits from another.
    """
    later = _later_inputs()
    runs: dict[str, list[_Run]] = {name: [] for name in ("warm_start", "first_proof", *later)}
    again = {}
    for number in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            cache = Path(folder, "first")
            runs["first_proof"].append(_prove(_FIRST, cache))
            runs["warm_start"].append(_prove(_FIRST, cache))
            for name, given in later.items():
                copy = shutil.copytree(cache, Path(folder, name))
                runs[name].append(_prove(given, copy))
                if number == 0 and runs[name][0].programs:
                    again[name] = {"again_seconds": round(_prove(given, copy).seconds, 2)}
    figures = {name: _summary(own, runs["warm_start"]) for name, own in runs.items()}
    return {
        "first_seconds": figures["first_proof"]["seconds"],
        "later_seconds": figures["warm_start"]["seconds"],
        "warm_start": figures["warm_start"],
        "first_proof": figures["first_proof"],
        "later_inputs": {name: figures[name] | again.get(name, {}) for name in later},
        "page": _page(later["policy_page"]),
    }


def _later_inputs() -> dict[str, _Input]:
    """All but the first should end unknown, and so go through the search over sentences too."""
    typed = [s for problem in read_problems(_PROBLEMS / "typed_dev.jsonl") for s in problem.theory]
    page = (_PROBLEMS / "bike_scheme.md").read_text("utf-8")
    open_goal = "Did Ellie leave her shoes on the stairs?"
    return {
        "grant": _Input(EXAMPLES[0].theory, EXAMPLES[0].subject),
        "policy_page": _Input(f"{page}\nI live in Eastmere.\nI am 17.", "I can get the grant."),
        "long_sentences": _Input(_LONG_SENTENCES, "Maria may apply to buy the flat at a discount."),
        "40_statements": _Input("\n".join(typed[:40]), open_goal),
        "300_statements": _Input("\n".join(typed[:300]), open_goal),
    }


def _environment(cache: Path) -> dict[str, str]:
    inherited = {k: v for k, v in os.environ.items() if k != "JAX_COMPILATION_CACHE_DIR"}
    return inherited | {"LEAP_CACHE_DIR": str(cache)}


def _programs(cache: Path) -> int:
    return len(list(cache.glob("programs/*")))


def _cpu_seconds() -> float:
    """Of the child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _prove(given: _Input, cache: Path) -> _Run:
    """Timed until the process has ended."""
    (theory := cache.with_suffix(".md")).write_text(given.theory, "utf-8")
    command = [*_LEAP, "prove", f"--theory={theory}", f"--goal={given.goal}", "--json"]
    programs, cpu_seconds = _programs(cache), _cpu_seconds()
    seconds, done = timed(
        lambda: subprocess.run(command, env=_environment(cache), capture_output=True, text=True)
    )
    if done.returncode:
        raise LeapError(f"leap prove failed: {done.stderr}")
    verdict = json.loads(done.stdout)["verdict"]
    return _Run(seconds, _cpu_seconds() - cpu_seconds, _programs(cache) - programs, verdict)


def _summary(runs: Sequence[_Run], warm: Sequence[_Run]) -> dict[str, Any]:
    return {
        "seconds": spread([run.seconds for run in runs]),
        "over_warm_start": spread(
            [run.seconds / base.seconds for run, base in zip(runs, warm, strict=True)]
        ),
        "cpu_seconds": round(statistics.median(run.cpu_seconds for run in runs), 2),
        "programs_compiled": runs[0].programs,
        "verdict": runs[0].verdict,
    }


def _page(own: _Input) -> dict[str, float]:
    """`leap serve` with an empty cache. It has run the first example by then, but not `own`."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def answer_seconds(given: _Input) -> float:
        body, headers = json.dumps(given._asdict()).encode(), {"Content-Type": "application/json"}
        request = urllib.request.Request(f"{address}/api/prove", body, headers)
        return round(timed(lambda: direct.open(request, timeout=300).read())[0], 3)

    start = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as cache,
        subprocess.Popen(
            [*_LEAP, "serve", "--port=0"],
            env=_environment(Path(cache)),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as server,
    ):
        try:
            assert server.stderr
            kind, _, address = server.stderr.readline().strip().partition(": ")
            if kind != "serving":
                raise LeapError(f"leap serve failed: {address}")
            return {
                "ready_seconds": round(time.perf_counter() - start, 1),
                "first_example_seconds": answer_seconds(
                    _Input(EXAMPLES[0].theory, EXAMPLES[0].subject)
                ),
                "own_input_seconds": answer_seconds(own),
            }
        finally:
            server.terminate()
