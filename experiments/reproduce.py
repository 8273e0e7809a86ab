"""Makes a table and its figure: python -m experiments.reproduce --flagfile=tables/binary"""

import dataclasses
import json
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from absl import app, flags

from experiments.flagfiles import expand_flagfiles, refuse_addresses
from experiments.reproduction import plan
from experiments.reproduction.catalogue import ABLATIONS, COMPARATORS, MODELS, SETS, SYSTEMS
from leap_jax._system.locations import cache_directory
from leap_jax.cli.console import run_guarded
from leap_jax.errors import InputError

FLAGS: Any = flags.FLAGS
flags.DEFINE_string("table", "custom", "The name of the report's folder.")
flags.DEFINE_list("sets", "", f"Any of {', '.join(SETS)}.")
flags.DEFINE_list("systems", "", f"Any of {', '.join([*SYSTEMS, *COMPARATORS])}.")
flags.DEFINE_list("ablations", "", f"Run the systems again with each of {', '.join(ABLATIONS)}.")
flags.DEFINE_enum("models", "starter", MODELS, "The flagfile that trains them; starter is shipped.")
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_string("output_dir", None, "Where everything goes. Default: runs/MODELS_tables.")
flags.DEFINE_boolean(
    "adversarial", None, "Have a T5 pick wrong choices. Default: with --models=paper."
)
flags.DEFINE_integer("shortlist", 0, "That T5 scores only this many goals a row.", lower_bound=0)
flags.DEFINE_multi_string("train_flag", [], "A flag to add to each training run.")
flags.DEFINE_multi_string("eval_flag", [], "A flag to add to each evaluation.")
flags.DEFINE_string("llm_model", None, "The chat model of the rows that need one.")
flags.DEFINE_string("llm_base_url", None, "Its endpoint.")
flags.DEFINE_integer(
    "llm_request_budget", None, "The most requests, over all steps.", lower_bound=0
)
flags.DEFINE_boolean("dry_run", False, "Only print the commands.")


def _table() -> plan.Table:
    given = {field.name: FLAGS[field.name].value for field in dataclasses.fields(plan.Table)}
    given["data_dir"] = Path(FLAGS.data_dir).expanduser()
    given["output_dir"] = Path(FLAGS.output_dir or f"runs/{FLAGS.models}_tables").expanduser()
    if FLAGS.adversarial is None:
        given["adversarial"] = FLAGS.models == "paper"
    return plan.Table(**given)


def _requests_sent(options: Sequence[str]) -> int:
    """So far, by the evaluation with these flags, whose last one names its folder."""
    records = Path(options[-1].removeprefix("--output_dir=")).rglob("run.json")
    return sum(
        int(json.loads(path.read_text("utf-8"))["cost"].get("llm_requests", 0)) for path in records
    )


def main(arguments: list[str]) -> int:
    """Each command has a process to itself, so its models leave the device when it ends."""
    if len(arguments) > 1:
        raise InputError(f"unexpected argument {arguments[1]!r}; flags are written --name=value")
    refuse_addresses(FLAGS)
    # Leaving by an exception makes subprocess.call stop the step that is running.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    table, budget = _table(), FLAGS.llm_request_budget
    commands = plan.commands(table)
    if table.left_out:
        print(
            f"Without --llm_model, these are left out: {', '.join(table.left_out)}", file=sys.stderr
        )
    for module, options, unless in commands:
        if unless and unless.exists():
            continue
        command, sent = ["-m", f"experiments.{module}", *options], _requests_sent(options)
        if budget is not None and f"--llm_model={table.llm_model}" in options:
            command.append(f"--llm_request_budget={budget}")
        print(shlex.join(["python", *command]), flush=True)
        if not FLAGS.dry_run and (code := subprocess.call([sys.executable, *command])):
            return code if code > 0 else 128 - code  # as a shell reports a signal
        budget = budget and max(0, budget - (_requests_sent(options) - sent))
    return 0


if __name__ == "__main__":
    app.run(lambda arguments: run_guarded(lambda: main(arguments)), expand_flagfiles(sys.argv))
