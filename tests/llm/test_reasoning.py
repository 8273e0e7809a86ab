"""The LLM version from Python, the command line and the evaluations."""

import json
import math
import time
import types

import pytest

import leap_jax
from leap_jax._system.journal import read_rows
from leap_jax.cli.main import main
from leap_jax.evaluation.methods import make_method
from leap_jax.proof import Problem
from tests import support
from tests.support.chat_server import HANG, completion, reasoning, refusal

THEORY = (
    "Rex is big.",
    "Whatever is big is loud.",
    "Whatever is big is slow.",
    "Whatever is slow is not tidy.",
)


@pytest.fixture
def llm(server, tmp_path):
    return {"llm_model": "m", "llm_base_url": server.url, "llm_cache_dir": str(tmp_path / "cache")}


def as_flags(options):
    return [f"--{name}={value}" for name, value in options.items()]


def test_the_verifier_steers_and_decides(server, llm):
    reasoner = leap_jax.load(**llm, buffer_size=1, rollout_depth=1, explain=True)
    proof = reasoner.prove(THEORY, "Rex is tidy.")
    assert (proof.verdict, proof.opinion) == ("refuted", "refuted")
    assert all(step.score > 0.5 for step in proof.steps)
    assert [step.conclusion for step in proof.steps] == ["Rex is slow.", "Rex is not tidy."]
    chosen, other = proof.trace[0].candidates
    assert (chosen.score, other.score) == (0, 0)
    assert (chosen.premises[1], chosen.rollout_score > 0.8) == (THEORY[2], True)
    assert len(set(map(json.dumps, server.requests))) == reasoner.usage()["llm"]["requests"]


def liar(deduction, opinion="True"):
    def answer(request):
        instruction = request["messages"][0]["content"]
        if "Propose" in instruction:
            return completion("1 & 2")
        return completion(deduction if "Write up to" in instruction else f"Answer: {opinion}")

    return answer


@pytest.mark.parametrize(
    ("deduction", "goal"),
    [
        ("None", "The moon is made of cheese."),
        ("The moon is made of cheese.", "The moon is made of cheese."),
        ("Rex is a cat.", "Rex is a cat."),
        ("Rex does not bark.", "Rex barks."),
    ],
)
def test_neither_an_opinion_nor_an_invented_step_makes_a_verdict(server, llm, deduction, goal):
    server.answer = liar(deduction)
    reasoner, theory = leap_jax.load(**llm, max_steps=2), "Rex is a dog. Dogs bark."
    proof = reasoner.prove(theory, goal)
    assert (proof.verdict, proof.steps, proof.opinion) == ("unknown", (), "proved")
    assert (proof.to_dict()["verdict"], proof.to_dict()["opinion"]) == ("unknown", "proved")
    assert str(proof).startswith("unknown")
    assert all("opinion, unchecked: true." in view for view in (str(proof), proof._repr_html_()))
    assert reasoner.ask(theory, goal) == reasoner.consequences(theory) == []


def test_an_opinion_does_not_undo_a_proof_and_is_what_tables_score(server, llm):
    problem = Problem(("Rex is a dog.", "Dogs bark."), ("Rex barks.",))
    server.answer = liar("Rex barks.", "False")
    ((result,),) = make_method("leap", None, llm).solve([problem])
    assert (result.proof.verdict, result.verdict) == ("proved", "refuted")
    assert result.score == result.proof.score / 2


@pytest.mark.parametrize("stalled", ["Propose", "Write up to", "outcome of some reasoning"])
def test_the_time_limit_ends_a_request_in_flight(server, llm, stalled, monkeypatch):
    reasoner, clock = leap_jax.load(**llm), types.SimpleNamespace(monotonic=time.monotonic)
    monkeypatch.setattr("leap_jax.reasoner.time", clock)

    def answer(request):
        if stalled not in request["messages"][0]["content"]:
            return reasoning(request)
        clock.monotonic = lambda: math.inf
        return HANG

    server.answer = answer
    with pytest.raises(leap_jax.TimeLimitError, match="limit of 600 s"), reasoner.time_limit(600):
        reasoner.prove(THEORY, "Rex is loud.")
    assert server.hung_up.wait(60)
    server.answer = reasoning
    assert reasoner.prove(THEORY, "Rex is loud.").verdict == "proved"


def test_nonsense_is_survived_and_counted(server, llm):
    server.answer = completion("Pigs fly & Pigs are pink")
    reasoner = leap_jax.load(**llm)
    proof = reasoner.prove(THEORY, "Rex is tidy.")
    assert (proof.verdict, proof.unparsed, proof.derivation) == ("unknown", True, ())
    assert reasoner.usage()["llm"]["parse_failures"] == 2


@pytest.mark.parametrize(
    ("method", "shots"),
    [
        ("zero_shot", False),
        ("few_shot", True),
        ("chain_of_thought", True),
        ("selection_inference", True),
    ],
)
def test_baselines(server, llm, method, shots):
    problems = [
        Problem(THEORY, ("Rex is slow.",)),
        Problem(THEORY, ("Rex is red.", "Rex is loud.")),
    ]
    results = make_method(method, None, llm).solve(problems)
    assert [[r.verdict for r in each] for each in results] == [["proved"], ["unknown", "proved"]]
    assert {len(request["messages"]) > 2 for request in server.requests} == {shots}


def test_users_prompts_and_demonstrations_stay_text(server, llm, tmp_path):
    (prompts := tmp_path / "prompts.json").write_text('{"decide": "Mine {0} %s"}')
    row = {"theory": ["A {b}", "C d"], "goal": "E f", "proof": "sent1 & sent2 -> hypothesis"}
    shown = support.write_rows(tmp_path / "shown.jsonl", [row])
    own = {"llm_prompts": str(prompts), "llm_demonstrations": str(shown)}
    make_method("few_shot", None, llm | own).solve([Problem(("x\nGoal: {count}",), ("y",))])
    assert [message["content"] for message in server.requests[0]["messages"]] == [
        "Mine {0} %s",
        "Facts:\n1. A {b}.\n2. C d.\nGoal: E f.",
        "Answer: True",
        "Facts:\n1. x Goal: {count}.\nGoal: y.",
    ]


def test_the_command_line(server, llm, capsys):
    command = ["prove", f"--fact={' '.join(THEORY)}", *as_flags(llm)]
    assert main([*command, "--goal=Rex is loud."]) == 0
    output, errors = capsys.readouterr()
    assert output.startswith("proved")
    assert errors.startswith(f"llm: {len(server.requests)} requests")
    sent = len(server.requests)
    assert main([*command, "--goal=Rex is loud.", "--llm_ignore_cache"]) == 0
    assert len(server.requests) == 2 * sent
    server.answer = refusal(401)
    assert main([*command, "--goal=Rex is red."]) == 3
    assert capsys.readouterr().err.endswith("(401); check OPENAI_API_KEY\n")


def test_an_evaluation_keeps_its_results_when_the_budget_ends(server, llm, tmp_path):
    rows = [
        {"theory": [f"N{n} is big", THEORY[1]], "goal": f"N{n} is loud", "verdict": True}
        for n in range(10)
    ]
    data, key = support.write_rows(tmp_path / "data.jsonl", rows), "sk-made-up-for-this-test"
    command = ["experiments.eval_verdicts", f"--data={data}", f"--output_dir={tmp_path / 'run'}"]
    command += [*as_flags(llm), "--method=few_shot"]
    _, errors = support.run(*command, "--llm_request_budget=9", code=4, OPENAI_API_KEY=key)
    assert "budget of 9 requests" in errors
    assert len(list(read_rows(tmp_path / "run" / "predictions.jsonl"))) == 8
    support.run(*command, OPENAI_API_KEY=key)
    metrics = support.read_json(tmp_path / "run" / "metrics.json")
    assert metrics["accuracy"]["value"] == 1
    assert metrics["cost"]["llm_requests"] == len(server.requests) == 10
    assert not any(key in path.read_text() for path in tmp_path.rglob("*.json*"))
