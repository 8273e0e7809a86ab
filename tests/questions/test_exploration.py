"""Deriving, asking, conflicts, missing facts and reviews, on the shipped starter."""

import itertools
import json
import random

import pytest

import leap_jax
from leap_jax.checkpoint import starter_lexicon
from leap_jax.cli.main import main
from leap_jax.datasets.first_order import Solver
from leap_jax.evaluation import audited, exploration
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.lessons.english.sampling import Sampler

WORKSHOP = [
    "Anyone who is trained and has a badge may operate the press.",
    "Every engineer is trained.",
    "Ivy is an engineer.",
    "Ivy has a badge.",
    "Omar is an engineer.",
]
PUMP = ["The pump is on.", "If the pump is on, the tank fills.", "The tank does not fill."]


def goals(proofs):
    return [proof.goal for proof in proofs]


def test_consequences_come_simplest_first_with_whole_proofs(starter):
    found = starter.consequences(WORKSHOP)
    assert found.complete
    assert goals(found).index("Ivy is trained.") < goals(found).index("Ivy may operate the press.")
    assert not {"Omar may operate the press.", *WORKSHOP} & set(goals(found))
    for proof in found:
        known = set(WORKSHOP)
        for step in proof.steps:
            assert set(step.premises) <= known
            known.add(step.conclusion)
        assert (proof.verdict, proof.steps[-1].conclusion) == ("proved", proof.goal)


def test_a_limit_that_is_reached_is_said():
    found = leap_jax.load(max_consequences=2).consequences(WORKSHOP)
    assert (len(found), found.complete) == (2, False)


@pytest.mark.parametrize(
    ("question", "answers"),
    [
        ("Who may operate the press?", {"Ivy may operate the press."}),
        ("Who is trained?", {"Ivy is trained.", "Omar is trained."}),
        ("Which engineers have a badge?", {"Ivy has a badge."}),
        ("Which pilots have a badge?", set()),
        ("What is Ivy?", {"Ivy is an engineer.", "Ivy is trained."}),
        ("What does Ivy have?", {"Ivy has a badge."}),
        ("Is Omar trained?", {"Is Omar trained?"}),
        ("Who is tall?", set()),
    ],
)
def test_answers(starter, question, answers):
    assert set(goals(starter.ask(WORKSHOP, question))) == answers


def test_a_conflict_names_only_the_statements_that_clash(starter):
    (conflict,) = starter.conflicts([*WORKSHOP, *PUMP])
    assert conflict.statements == tuple(PUMP)
    assert [proof.verdict for proof in conflict.proofs] == ["proved", "proved"]
    assert starter.conflicts(WORKSHOP) == []


def test_a_proof_carries_the_other_side(starter):
    proof = starter.prove(PUMP, "The tank fills.")
    assert (proof.verdict, proof.conflict.verdict) == ("refuted", "proved")
    assert starter.prove(PUMP[:2], "The tank fills.").conflict is None


def test_missing_facts(starter):
    goal = "Omar may operate the press."
    (gap,) = starter.missing(WORKSHOP, goal)
    assert (gap.statement, gap.proof.verdict) == ("Omar has a badge.", "proved")
    assert starter.missing([*WORKSHOP, "Omar does not have a badge."], goal) == []
    assert starter.missing(WORKSHOP, "Ivy is trained.") == []


def test_a_later_claim_rests_only_on_those_that_followed(starter):
    claims = ["Omar is trained.", "Omar has a badge.", "Omar may operate the press."]
    proofs = starter.review(WORKSHOP, claims)
    assert [proof.verdict for proof in proofs] == ["proved", "unknown", "unknown"]
    assert proofs[2].theory == (*WORKSHOP, claims[0])


def test_refusals(starter):
    with pytest.raises(leap_jax.InputError, match="the limit is 2,000"):
        starter.consequences([f"Item{n} is red." for n in range(2001)])
    with pytest.raises(leap_jax.InputError, match="the limit is 500"):
        leap_jax.load(clauses=False).consequences([f"Item{n} is red." for n in range(501)])
    with pytest.raises(leap_jax.InputError, match="claim 2: the goal is empty"):
        starter.review(WORKSHOP, ["Ivy is trained.", ""])
    with pytest.raises(leap_jax.TimeLimitError), starter.time_limit(-1):
        starter.prove(WORKSHOP, "Ivy is trained.")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["derive"], "Ivy may operate the press."),
        (["ask", "--question=Who has a badge?"], "1 answer found."),
        (["conflicts"], "No conflicts found. That does not show the theory to be consistent."),
        (["missing", "--goal=Omar may operate the press."], "If you add: Omar has a badge."),
        (["review", "--claim=Ivy is trained.", "--claim=Ivy is <b>tall."], "Claim 2 is the first"),
    ],
)
def test_each_command_as_text_json_and_a_page(
    starter, monkeypatch, tmp_path, capsys, arguments, expected
):
    monkeypatch.setattr(leap_jax, "load", lambda *_, **__: starter)
    (theory := tmp_path / "theory.txt").write_text("\n".join(WORKSHOP))
    assert main([*arguments, f"--theory={theory}", f"--html={tmp_path / 'page.html'}"]) == 0
    text, page = capsys.readouterr().out, (tmp_path / "page.html").read_text()
    assert expected in text
    assert expected in page
    assert "<b>" not in page
    assert main([*arguments, f"--theory={theory}", "--json"]) == 0
    assert text.startswith(json.loads(capsys.readouterr().out)["summary"])


def test_the_command_warns_of_a_conflict(starter, monkeypatch, capsys):
    monkeypatch.setattr(leap_jax, "load", lambda *_, **__: starter)
    assert main(["prove", "--goal=The tank fills.", *(f"--fact={text}" for text in PUMP)]) == 0
    output, errors = capsys.readouterr()
    assert output.startswith("refuted")
    assert "the theory contradicts itself" in errors


def generated_theories(solver, rng):
    return audited.generated(Sampler(Inventor(Phrasebook(starter_lexicon()), rng)), solver)


def test_the_audit_reads_a_given_fact_as_it_reads_any_other():
    cases = list(itertools.islice(generated_theories(Solver(), random.Random(0)), 20))
    given = [(case, text) for case in cases for text in case.facts.values() if text in case.theory]
    assert given
    assert all(case.facts.get(case.meaning(text)) == text for case, text in given)


def test_the_solver_agrees_on_generated_theories(starter):
    solver, rng = Solver(), random.Random("test")
    cases = generated_theories(solver, rng)
    small = itertools.islice((case for case in cases if len(case.theory) < 7), 5)
    counts = [
        count
        for case in small
        for count in exploration.Audit(starter, solver, case).run(rng).values()
    ]
    right, wrong = (sum(count[name] for count in counts) for name in ("right", "wrong"))
    assert right > 20
    assert wrong <= right / 10
