"""`leap batch`: a line of JSON for each row, in order, good or bad."""

import argparse
import contextlib
import itertools
import json
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from leap_jax import _provenance as provenance
from leap_jax._system import storage
from leap_jax._system.iteration import chunks
from leap_jax._system.journal import Journal, read_rows
from leap_jax.cli._waiting import announced
from leap_jax.cli.arguments import chosen_view, load_options
from leap_jax.cli.console import Exit, report
from leap_jax.cli.loading import loaded
from leap_jax.documents.problems import scan_problems
from leap_jax.errors import InputError
from leap_jax.proof import Problem, Proof
from leap_jax.reasoner import Reasoner, best_choice

_ROWS_AT_ONCE, _LLM_ROWS_AT_ONCE = 16, 2
_MOST_QUICK_BYTES = 16_000  # some fifty short problems


def run_batch(arguments: argparse.Namespace) -> Exit:
    source, options = Path(arguments.input), load_options(arguments)
    rows = scan_problems(arguments.input, arguments.encoding)
    rows = itertools.chain([next(rows)], rows)  # a bad file is refused before the models load
    if source.is_file():  # one form throughout, so that a resumed run has the same last bits
        is_small = source.stat().st_size <= _MOST_QUICK_BYTES
        options.setdefault("compiling", "quick" if is_small else "full")
    size = _LLM_ROWS_AT_ONCE if arguments.llm_model else _ROWS_AT_ONCE
    view = chosen_view(arguments)
    with contextlib.ExitStack() as stack:
        with announced():
            reasoner = stack.enter_context(loaded(arguments.checkpoint, options))
        if arguments.output is None:
            bad = 0
            for record in itertools.chain.from_iterable(_results(reasoner, rows, 0, size, view)):
                print(json.dumps(record), flush=True)
                bad += "error" in record
        else:
            if not source.is_file():
                raise InputError(
                    "--output resumes only from a file; with a pipe, redirect the output"
                )
            settings = provenance.model_settings(arguments.checkpoint, reasoner.options, options)
            settings |= {
                "input_sha256": storage.file_digest(source),
                "encoding": arguments.encoding,
            }
            # Only where given, so that older runs resume.
            settings |= {n: value for n in ("short", "reader") if (value := vars(arguments).get(n))}
            output = Path(arguments.output)
            with Journal(
                output, output.with_name(f"{output.name}.settings.json"), settings
            ) as journal:
                for records in _results(reasoner, rows, journal.done, size, view):
                    journal.append(records)
            bad = sum("error" in record for record in read_rows(output))
    if bad:
        report("error", f'{bad} bad row{"s" * (bad > 1)}, marked with "error" in the output')
    return Exit.BAD_ROWS if bad else Exit.DONE


def _results(
    reasoner: Reasoner,
    rows: Iterable[Problem | InputError],
    done: int,
    size: int,
    view: Callable[[Proof], Proof],
) -> Iterator[list[dict[str, Any]]]:
    left = itertools.islice(enumerate(rows, 1), done, None)
    with tqdm(initial=done, unit=" rows", disable=None) as progress:
        for chunk in chunks(left, size):
            checked = [(number, _checked(reasoner, row)) for number, row in chunk]
            good = [row for _, row in checked if isinstance(row, Problem)]
            problems = [(row.theory, goal) for row in good for goal in row.goals]
            # Once rows are done, the bar shows that work goes on.
            with announced() if progress.n == done else contextlib.nullcontext():
                proofs = map(view, reasoner.prove_many(problems))
            records = []
            for number, row in checked:
                if isinstance(row, InputError):
                    report("error", row)
                    records.append({"row": number, "error": str(row)})
                    continue
                own = [next(proofs).to_dict() for _ in row.goals]
                index = best_choice(row.goals, [proof["score"] for proof in own])
                result = own[0] if len(own) == 1 else {"index": index, "proofs": own}
                records.append({"row": number, "id": row.id, **result})
            yield records
            progress.update(len(chunk))


def _checked(reasoner: Reasoner, row: Problem | InputError) -> Problem | InputError:
    if isinstance(row, Problem):
        try:
            reasoner.check(row.theory, *row.goals)
        except InputError as error:
            return InputError(f"{row.source}: {error}")
    return row
