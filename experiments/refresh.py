"""Remakes every published figure: python -m experiments.refresh --output_dir=runs/refresh"""

import dataclasses
import shlex
import shutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from absl import app, flags

from experiments.flagfiles import expand_flagfiles
from experiments.refreshing import accuracy, jobs, pages, running, speed
from experiments.refreshing.records import ROOT, Folder, Record, code_digest, weights_digest
from experiments.refreshing.running import Step
from leap_jax._system import storage
from leap_jax._system.locations import cache_directory, require_local
from leap_jax.cli.console import report, run_guarded
from leap_jax.errors import InputError

FLAGS: Any = flags.FLAGS
_NAMES = [job.name for job in jobs.JOBS]
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_string("rules_dir", None, "The folder `rules`, if it is not in --data_dir.")
flags.DEFINE_string("output_dir", "runs/refresh", "Where results go; name it again to resume.")
flags.DEFINE_list("only", "", f"Run these, in this order. Any of {', '.join(_NAMES)}.")
flags.DEFINE_list("skip", "", "Leave these out.")
flags.DEFINE_integer("jobs", 1, "Accuracy runs at a time, on a core each.", lower_bound=1)
flags.DEFINE_integer(
    "limit", None, "A trial on this many rows; its pages go to --output_dir.", lower_bound=1
)
flags.DEFINE_boolean("again", False, "Delete the chosen jobs' results, and run them anew.")
flags.DEFINE_boolean("dry_run", False, "Only print the commands, with their rough costs.")
flags.DEFINE_boolean("tables_only", False, "Run nothing, and write the pages from what is there.")
flags.DEFINE_boolean("partial", False, "Also write tables that lack a result, and say so in them.")


def _path(name: str) -> Path:
    path = require_local(name).absolute()
    if "," in str(path):
        raise InputError(f"{path}: flags list files by commas, so a folder cannot hold one")
    return path


def _command(step: Step) -> str:
    return shlex.join(["python", *step.arguments])


def _steps_left(folder: Folder) -> list[Step]:
    data = _path(FLAGS.data_dir)
    rules = _path(FLAGS.rules_dir) if FLAGS.rules_dir else data / "rules"
    inputs, steps = jobs.Inputs(data, rules, FLAGS.limit), []
    for job in jobs.select(FLAGS.only, FLAGS.skip):
        if (folder.path / job.name).exists() and not folder.record_file(job.name).exists():
            raise InputError(
                f"{folder.path / job.name} was not made by this command; "
                "choose another --output_dir"
            )
        record = None if FLAGS.again else folder.record(job.name)
        if record and (record.weights, record.limit) != (weights_digest(), FLAGS.limit):
            raise InputError(
                f"{folder.path / job.name} was made with other weights or another --limit; "
                "add --again, or choose another --output_dir"
            )
        if not (record and record.exit_code == 0):
            arguments = jobs.arguments(job, inputs, folder.path / job.name)
            steps.append(Step(job, arguments, folder.log(job.name)))
    return steps


def _show(steps: Sequence[Step]) -> None:
    ends = running.expected_ends((step.job for step in steps), FLAGS.jobs)
    for step, end in zip(steps, ends, strict=True):
        cost = f"about {step.job.seconds} s" + ", alone" * step.job.alone
        print(f"{_command(step)}  # {step.job.name}: {cost}; ends at minute {end / 60:.0f}")


def _run(steps: Sequence[Step], folder: Folder) -> list[str]:
    """Returns the jobs that failed."""
    failed = []
    for step in steps if FLAGS.again else ():
        if (folder.path / step.job.name).exists():
            shutil.rmtree(folder.path / step.job.name)
        folder.record_file(step.job.name).unlink(missing_ok=True)
        step.log.unlink(missing_ok=True)

    def began(step: Step) -> None:
        # A resumed job keeps the digest of the code that wrote its first rows.
        new = Record("", weights_digest(), code_digest(), FLAGS.limit)
        record = folder.record(step.job.name) or new
        folder.save(
            step.job.name, dataclasses.replace(record, command=_command(step), exit_code=None)
        )
        print(_command(step), flush=True)

    def ended(step: Step, code: int | None, seconds: float) -> None:
        name, record = step.job.name, folder.record(step.job.name)
        assert record
        record = dataclasses.replace(record, exit_code=code, seconds=record.seconds + seconds)
        folder.save(name, record)
        storage.write_text(folder.path / "ran.md", pages.table(folder.listing(_NAMES)) + "\n")
        print(f"# {name}: {record.state} after {seconds:.0f} s", flush=True)
        if code:
            failed.append(name)
            said = step.log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
            report("error", f"{name} failed; {step.log} ends with: {said}")

    running.run(steps, FLAGS.jobs, ROOT, began, ended)
    return failed


def _write_pages(folder: Folder) -> None:
    records = {name: record for name in _NAMES if (record := folder.record(name))}
    if not records:
        raise InputError(f"{folder.path} holds no job's results")
    is_trial = any(record.limit for record in records.values())
    target, blocks = folder.path / "pages" if is_trial else ROOT, accuracy.BLOCKS | speed.BLOCKS
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))):
        text, outcomes = pages.rewrite(page, blocks, folder, partial=FLAGS.partial)
        if any(outcome.written for outcome in outcomes):
            storage.write_text(target / page.relative_to(ROOT), text)
        for block, written, missing in outcomes:
            lacks = f", lacking {', '.join(missing)}" if missing else ""
            print(f"# {page.name}, {block}: {'written' if written else 'NOT refreshed'}{lacks}")
    for job in jobs.JOBS:
        if job.picture and folder.figures(job.name):
            made, place = job.picture
            storage.write_bytes(target / place, (folder.path / job.name / made).read_bytes())
            print(f"# {place}: written")
    code = code_digest()
    if older := [name for name, record in records.items() if record.code != code]:
        report("warning", f"the code has changed since these began: {', '.join(older)}")
    print(f"# The pages are in {target}, and {folder.path / 'ran.md'} lists what was run.")


def main(arguments: list[str]) -> int:
    if len(arguments) > 1:
        raise InputError(f"unexpected argument {arguments[1]!r}; flags are written --name=value")
    if FLAGS.jobs > len(running.cores()):
        raise InputError(f"--jobs={FLAGS.jobs} needs a core each; there are {len(running.cores())}")
    # Leaving by an exception stops the jobs that are running.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    folder = Folder(_path(FLAGS.output_dir))
    steps = [] if FLAGS.tables_only else _steps_left(folder)
    if FLAGS.dry_run:
        _show(steps)
        return 0
    failed = _run(steps, folder)
    _write_pages(folder)
    return int(bool(failed))


if __name__ == "__main__":
    app.run(lambda arguments: run_guarded(lambda: main(arguments)), expand_flagfiles(sys.argv))
