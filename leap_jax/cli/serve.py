"""`leap serve`."""

import argparse
import socket

from leap_jax.cli.arguments import load_options
from leap_jax.cli.console import report
from leap_jax.cli.loading import loaded
from leap_jax.errors import InputError, import_advice


def run_serve(arguments: argparse.Namespace) -> None:
    _show_stage("loading", "the libraries and models")
    try:
        import fastapi  # noqa: F401
        import uvicorn  # noqa: F401
    except ImportError as error:
        package = error.name if error.name in ("fastapi", "uvicorn") else "fastapi"
        raise InputError(
            f"leap serve needs {package}; {import_advice(error, package, 'serve')}"
        ) from None
    from leap_jax.server._examples import warm
    from leap_jax.server._running import Server
    from leap_jax.server.app import make_app
    from leap_jax.server.limits import LOCAL_HOSTS, Limits

    limits = Limits(
        hosts=frozenset(
            name.lower() for name in (*LOCAL_HOSTS, arguments.host, *arguments.allow_host)
        ),
        body_bytes=arguments.max_body,
        queue=arguments.max_queue,
        seconds=arguments.max_seconds,
    )
    if not 0 <= arguments.port < 2**16:
        raise InputError(f"--port must be 0 to 65535, not {arguments.port}")
    family = socket.AF_INET6 if ":" in arguments.host else socket.AF_INET
    # The page shows the roll-outs, and a pause to optimise would hold up every visitor.
    options = {"planning": True, "compiling": "quick"} | load_options(arguments)
    with (
        socket.create_server((arguments.host, arguments.port), family=family) as listener,
        loaded(arguments.checkpoint, options) as reasoner,
    ):
        app = make_app(reasoner, limits)
        if getattr(arguments, "warm", True) and not arguments.llm_model:  # requests cost money
            warm(app.state.worker, lambda stage: _show_stage("compiling", stage))
        host = f"[{arguments.host}]" if family == socket.AF_INET6 else arguments.host
        report("serving", f"http://{host}:{listener.getsockname()[1]}")
        Server(app, lambda news: report("stopping", news)).run([listener])


def _show_stage(kind: str, subject: str) -> None:
    """On standard output, since scripts take the address from the first line of standard error."""
    print(f"{kind}: {subject}", flush=True)
