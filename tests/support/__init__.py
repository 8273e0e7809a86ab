"""What several test files share."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("LEAP_TEST_DATA") or ROOT.parent / "shared")
PINNED_CHECKPOINT = ROOT / "tests" / "fixtures" / "checkpoint_v1"
FIRST_STARTER = ROOT / "tests" / "fixtures" / "starter_v1"
THIRD_STARTER = ROOT / "tests" / "fixtures" / "starter_v3"
SECOND_STARTER = ROOT / "tests" / "fixtures" / "starter_v2"
KINGS = ["John is a king.", "John is greedy.", "A greedy king is evil."]
_PYTHONPATH = os.pathsep.join(map(str, (ROOT, ROOT / "tests" / "support" / "startup")))


def start(module, *arguments, cwd=ROOT, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": _PYTHONPATH} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, code=0):
    """Returns what the process printed, and what it reported."""
    try:
        output, errors = process.communicate(timeout=900)
    finally:
        process.kill()
    assert process.returncode == code, errors
    assert "Traceback" not in errors
    return output, errors


def run(module, *arguments, code=0, **keywords):
    return finish(start(module, *arguments, **keywords), code)


def run_as_two_processes(module, *arguments):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        cluster = (f"--coordinator=127.0.0.1:{probe.getsockname()[1]}", "--process_count=2")
    processes = [start(module, *arguments, *cluster, f"--process_id={n}") for n in range(2)]
    try:
        for process in processes:
            finish(process)
    finally:
        for process in processes:
            process.kill()


def virtual_devices(count):
    return {
        "XLA_FLAGS": f"{os.environ['XLA_FLAGS']} --xla_force_host_platform_device_count={count}"
    }


def write_rows(path, rows):
    path.write_text("".join(json.dumps(row) + "\n" for row in rows), "utf-8")
    return path


def read_json(path):
    return json.loads(path.read_text("utf-8"))
