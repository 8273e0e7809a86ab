"""What every entry point shares: start-up, error reporting and the search flags."""

import dataclasses
import sys
from collections.abc import Callable
from typing import Any

from absl import app, flags, logging

from experiments.flagfiles import FLAG_DIRECTORY as FLAG_DIRECTORY
from experiments.flagfiles import expand_flagfiles, refuse_addresses
from leap_jax.cli.console import run_guarded
from leap_jax.errors import InputError
from leap_jax.search.options import SearchOptions

FLAGS: Any = flags.FLAGS
DEFINERS: dict[type, Callable[..., Any]] = {
    bool: flags.DEFINE_boolean,
    int: flags.DEFINE_integer,
    float: flags.DEFINE_float,
    str: flags.DEFINE_string,
}

flags.DEFINE_string("encoding", None, "Encoding of data files, if not UTF-8 or UTF-16.")
flags.DEFINE_string("coordinator", None, "HOST:PORT of process 0, to run across hosts.")
flags.DEFINE_integer("process_count", None, "Number of processes, with --coordinator.")
flags.DEFINE_integer("process_id", None, "This process's number, with --coordinator.")


def define_search_flags() -> None:
    for field in dataclasses.fields(SearchOptions):
        DEFINERS[type(field.default)](field.name, None, field.metadata["help"])


def search_flags() -> dict[str, Any]:
    """The search options that were given; the checkpoint supplies the rest."""
    values = {field.name: FLAGS[field.name].value for field in dataclasses.fields(SearchOptions)}
    given = {name: value for name, value in values.items() if value is not None}
    SearchOptions.from_keywords(given)
    return given


def run(main: Callable[[], None]) -> None:
    def start(arguments: list[str]) -> None:
        from leap_jax._system import devices

        if len(arguments) > 1:
            raise InputError(
                f"unexpected argument {arguments[1]!r}; flags are written --name=value"
            )
        refuse_addresses(FLAGS)
        if not FLAGS["verbosity"].present:
            logging.set_verbosity(logging.WARNING)  # Orbax logs every save at the default level
        devices.keep_freed_memory()
        if FLAGS.coordinator:
            devices.join_processes(FLAGS.coordinator, FLAGS.process_count, FLAGS.process_id)
        devices.enable_compilation_cache()
        main()

    app.run(lambda arguments: run_guarded(lambda: start(arguments)), expand_flagfiles(sys.argv))
