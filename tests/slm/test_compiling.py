import threading

import numpy as np
import pytest

import leap_jax
from leap_jax.slm import batching, programs
from leap_jax.slm.batching import Runner
from leap_jax.slm.inputs import bucket, coarse_bucket

KINGS = ["John is a king.", "John is greedy.", "A greedy king is evil."]
GRANT = [
    "An applicant is eligible for the grant if they are a resident and are under 30.",
    "Everyone who lives in Leeds is a resident.",
    "Ada, an applicant, lives in Leeds.",
    *(f"Box {number} is heavy." for number in range(16)),
]


@pytest.fixture
def compiled(monkeypatch, tmp_path):
    """Whether each compilation was quick, on a new machine of two cores with no XLA flags."""
    levels, compile_ = [], programs._compile
    monkeypatch.setenv("LEAP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(programs, "_chooses_level", lambda: True)
    monkeypatch.setattr(batching, "usable_cores", lambda: 2)

    def noting(*arguments, quick):
        levels.append(quick)
        return compile_(*arguments, quick=quick)

    monkeypatch.setattr(programs, "_compile", noting)
    yield levels
    finish_compiling()


def finish_compiling():
    for thread in threading.enumerate():
        if thread.name == "leap_jax compiler":
            thread.join()


def double(batch, _):
    return 2 * batch


def doubled(runner, program, count):
    rows = runner.map(program, range(count), lambda _: None, lambda xs, _: np.array(xs), cpu_rows=1)
    return list(map(int, rows))


@pytest.mark.parametrize(
    ("compiling", "levels"), [("auto", [True, False]), ("quick", [True]), ("full", [False])]
)
def test_only_auto_optimises_a_busy_program_and_it_never_goes_back(compiled, compiling, levels):
    runner = Runner(compiling=compiling)
    program = runner.compile(double)
    for count in (3, 600, 3):
        assert doubled(runner, program, count) == list(range(0, 2 * count, 2))
    assert compiled == levels


def test_the_cache_has_no_say_in_which_form_runs(compiled):
    for compiling in ("full", "auto", "full", "auto"):
        runner = Runner(compiling=compiling)
        program = runner.compile(double, settings="stored")
        doubled(runner, program, 1)
        assert [quick for quick, *_ in program.executables] == [compiling == "auto"]


def test_padding_is_coarse_until_a_program_is_busy(compiled):
    runner = Runner(compiling="auto")
    program = runner.compile(double)
    paddings = [runner.padding(program, calls, bucket, quick_length=48) for calls in (1, 600, 1)]
    assert [padded(20) for padded in paddings] == [48, 24, 24]
    assert [coarse_bucket(size, 48) for size in (1, 48, 49, 96, 97)] == [48, 48, 96, 96, 192]


def test_an_option_that_xla_lacks_is_left_out(compiled, monkeypatch):
    monkeypatch.setitem(programs._QUICK, "xla_cpu_option_of_another_release", 1)
    runner = Runner(compiling="quick")
    assert doubled(runner, runner.compile(double), 2) == [0, 2]


def test_an_expected_program_is_compiled_once_another_must_be(compiled):
    runner = Runner(compiling="quick")
    first, second = runner.compile(double), runner.compile(double)
    runner.expect(second, np.zeros(1, int), None)
    assert not compiled
    doubled(runner, first, 1)
    finish_compiling()
    assert len(compiled) == 2
    assert (doubled(runner, second, 2), len(compiled)) == ([0, 2], 2)


def test_the_starter_needs_one_quick_program_a_network_and_proves_the_same(starter, request):
    problems = [(KINGS, "John is evil."), (KINGS, "John is tall."), (GRANT, "Ada has a boat.")]
    expected = starter.prove_many(problems)
    compiled = request.getfixturevalue("compiled")
    for proof, other in zip(leap_jax.load().prove_many(problems), expected, strict=True):
        assert (proof.verdict, proof.score) == (other.verdict, pytest.approx(other.score, abs=2e-3))
    finish_compiling()
    assert compiled == [True] * (7 + 3)  # the selector's three also come in a doubled size
