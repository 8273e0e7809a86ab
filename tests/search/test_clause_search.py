"""The search that follows subgoals, with a scripted reader and matcher."""

import itertools
import random
from types import SimpleNamespace

import pytest

from leap_jax.errors import InputError, ModelError, StatementError
from tests.support.scripted import Script, scripted

ATOMS = [
    ("Ann is tall", "Ann is not tall"),
    ("Bob flies", "Bob doesn't fly"),
    ("you have a permit", "you do not have a permit"),
    ("the gate can open", "the gate cannot open"),
    ("Cy has paid", "Cy has not paid"),
]


def bracketed(conditions, results):
    left, right = ([f"[{ATOMS[a][denied]}]" for a, denied in s] for s in (conditions, results))
    return f"if {' and '.join(left)} then " * bool(left) + " or ".join(right)


def random_rules(rng):
    rules = []
    for size in (1, 1, *rng.choices((2, 2, 3, 4), k=4)):
        literals = [(atom, rng.random() < 0.4) for atom in rng.sample(range(len(ATOMS)), size)]
        cut = rng.randrange(size)
        rules.append((literals[:cut], literals[cut:]))
    return rules


def worlds(rules):
    """The rows of the truth table, as sets of literals, in which the rules hold."""
    rows = (set(enumerate(row)) for row in itertools.product((False, True), repeat=len(ATOMS)))
    return [row for row in rows if all(not row >= {*c} or row & {*r} for c, r in rules)]


def propagated(rules):
    clauses, known = [{(a, not d) for a, d in c} | {*r} for c, r in rules], set()
    for clause in clauses * len(ATOMS):
        if len(left := {(a, d) for a, d in clause if (a, not d) not in known}) == 1:
            known |= left
    return known


def leaves(proof):
    """The given statements of a proof, whose every step must rest on earlier ones."""
    known, used = set(proof.theory), {proof.statement}
    for step in proof.steps:
        assert set(step.premises) <= known
        known.add(step.conclusion)
        used.update(step.premises)
    assert proof.statement in known and proof.goal in str(proof)
    return used & set(proof.theory)


def check_against_the_truth_table(reasoner, seeds):
    deduced = 0
    for rng in map(random.Random, seeds):
        if not worlds(rules := random_rules(rng)):
            continue
        theory, reached = {bracketed(*rule): rule for rule in rules}, propagated(rules)
        goals = [(atom, rng.random() < 0.5) for atom in range(len(ATOMS))]
        proofs = reasoner.prove_many((list(theory), ATOMS[a][denied]) for a, denied in goals)
        for (atom, denied), proof in zip(goals, proofs, strict=True):
            if proof.verdict == "unknown":
                assert not reached & {(atom, False), (atom, True)}, (theory, proof.goal)
                continue
            found = atom, denied != (proof.verdict == "refuted")
            assert all(found in row for row in worlds([theory[text] for text in leaves(proof)]))
            assert not proof.conflict
            deduced += any(step.kind == "deduction" for step in proof.steps)
    return deduced


def test_verdicts_hold_in_the_truth_table_and_none_that_single_facts_give_is_missed():
    assert check_against_the_truth_table(scripted(seek_conflict=True), range(120)) > 30


def test_the_starters_models_apply_folded_rules(starter):
    assert check_against_the_truth_table(scripted(searching_as=starter), range(30)) > 5


GENERAL = ["if [X is a member] and [X has paid] then [X can vote]", "Ann is a member."]
RELATION = ["if [X manages Y] then [Y reports to X]", "Ann manages Bob."]
DUTY = ["if [you must pay] then [Ann calls]", "Ann does not call."]


@pytest.mark.parametrize(
    ("theory", "goal", "verdict"),
    [
        ([*GENERAL, "Ann has paid."], "Can Ann vote?", "proved"),
        ([*GENERAL, "Bob has paid."], "Ann can vote.", "unknown"),
        ([*GENERAL, "Ann can vote."], "Ann has paid.", "unknown"),
        ([*GENERAL, "Ann has not paid."], "Ann can vote.", "unknown"),
        ([*GENERAL, "Ann cannot vote."], "Has Ann paid?", "refuted"),
        ([*GENERAL, "I'm a member.", "I have paid."], "Can I vote?", "proved"),
        ([*GENERAL, "I'm a member.", "I have paid."], "Bob can vote.", "unknown"),
        ([*GENERAL, "Someone is a member.", "Someone has paid."], "Someone can vote.", "unknown"),
        (RELATION, "Bob reports to Ann.", "proved"),
        (RELATION, "Ann reports to Bob.", "unknown"),
        (DUTY, "You must pay.", "refuted"),
        (DUTY, "You must not pay.", "unknown"),
        (["You must not pay."], "You must pay.", "refuted"),
        (["if [X is a car] then [X needs a plate]"], "My car needs a plate.", "proved"),
        (["if [X is a car] then [X needs a plate]"], "My toy car needs a plate.", "unknown"),
        (
            ["if [X is a dog] and [Ann has X] then [Ann pays]", "Ann has a dog."],
            "Ann pays",
            "proved",
        ),
    ],
)
def test_verdicts(theory, goal, verdict):
    proof = scripted().prove(theory, goal)
    assert proof.verdict == verdict
    assert verdict == "unknown" or leaves(proof)


@pytest.mark.parametrize(
    ("joiner", "facts", "verdict"),
    [
        ("and", ["Ann sings.", "Bob sings."], "proved"),
        ("and", ["Ann sings."], "unknown"),
        ("and", ["Bob does not sing."], "refuted"),
        ("or", ["Bob sings."], "proved"),
        ("or", ["Bob does not sing."], "unknown"),
        ("or", ["Ann does not sing.", "Bob does not sing."], "refuted"),
    ],
)
def test_a_goal_of_several_clauses(joiner, facts, verdict):
    goal = f"Ann sings {joiner} Bob sings."
    script = Script({goal: f"[Ann sings] {joiner} [Bob sings]"})
    assert scripted(script).prove(facts, goal).verdict == verdict


RULE, READING = "If you are over 18, you can vote.", "if [you are over 18] then [you can vote]"
PAIR = "I am 34", "you are over 18"


def test_the_weakest_reading_or_match_is_the_score():
    script = Script({RULE: (READING, 0.9)}, {PAIR: (0.8, 0.0)})
    proof = scripted(script).prove([RULE, "I am 34."], "Can I vote?")
    assert (proof.verdict, proof.score, leaves(proof)) == ("proved", 0.8, {RULE, "I am 34."})
    assert [step.kind for step in proof.steps] == ["match", "deduction"]


@pytest.mark.parametrize(("belief", "state"), [((0.0, 0.9), "failed"), ((0.4, 0.0), "open")])
def test_an_unknown_goal_names_its_nearest_rule(belief, state):
    proof = scripted(Script({RULE: READING}, {PAIR: belief})).prove(
        [RULE, "I am 34."], "I can vote"
    )
    assert (proof.verdict, proof.limit, proof.nearest_rule.statement) == ("unknown", None, RULE)
    assert [condition.state for condition in proof.nearest_rule.conditions] == [state]


@pytest.mark.parametrize(
    "answer", [(None, 0.0), (READING, 0.2), "=", "if [you", "if [you are 18] then [you can vote]"]
)
def test_a_doubtful_malformed_or_unfaithful_reading_is_reported_and_not_used(answer):
    proof = scripted(Script({RULE: answer})).prove(
        [RULE, "I am 18.", "I am over 18."], "I can vote"
    )
    assert (proof.verdict, proof.unread) == ("unknown", (RULE,))


@pytest.mark.parametrize(
    "answers", [None, [], ["="], [("=", 2)], [("=", float("nan"))], [(5, 1.0)], [("=", "1")]]
)
def test_a_reader_that_breaks_the_protocol_is_named(answers):
    with pytest.raises(ModelError, match=r"SimpleNamespace\.read must"):
        scripted(reader=SimpleNamespace(read=lambda _: answers)).prove(["Ann sings."], "Bob sings.")


def test_a_malformed_written_reading_is_refused():
    with pytest.raises(StatementError, match=r"2.*malformed reading: expected 'then'"):
        scripted().prove(["Ann sings.", "if [Ann sings] and [Bob sings]"], "Bob sings.")


def test_an_overlong_statement_is_reported_and_an_overlong_goal_refused():
    long = "Bob is " + "very " * 300 + "tall."
    proof = scripted().prove([long, "Ann sings."], "Ann sings.")
    assert (proof.verdict, proof.unread) == ("proved", (long,))
    assert [each.reading for each in scripted().read([long, "Ann sings."])] == [None, "="]
    with pytest.raises(InputError, match="statement 1 has 1,512 characters"):  # nothing is left
        scripted().prove([long], "Ann sings.")
    with pytest.raises(InputError, match="the goal has 1,512 characters"):
        scripted().prove(["Ann sings."], long)


def book(chains, depth):
    """Readings by sentence, of chains of rules from "form c-0" to "form c-depth"."""
    links = [
        [f"form {chain}-{n} is signed" for n in (step, step + 1)]
        for chain in range(chains)
        for step in range(depth)
    ]
    return {f"If {one}, {other}.": f"if [{one}] then [{other}]" for one, other in links}


def test_a_question_reads_only_what_it_touches():
    counts = []
    for chains in (20, 200):
        script = Script(rules := book(chains, 5))
        proof = scripted(script).prove([*rules, "Form 7-0 is signed."], "Form 7-5 is signed.")
        assert len(leaves(proof)) == 6
        counts.append(len(script.sentences))
    assert counts[0] == counts[1] <= 12


@pytest.mark.parametrize("option", ["max_steps", "max_subgoals"])
def test_a_limit_on_subgoals_is_named(option):
    problem = [*book(1, 8).values(), "Form 0-0 is signed."], "Form 0-8 is signed."
    proof = scripted(**{option: 3}).prove(*problem)
    assert (proof.verdict, proof.limit) == ("unknown", option)
    assert scripted(**{option: 18}).prove(*problem).verdict == "proved"


def test_the_limit_on_matches_is_named():
    script = Script(matches={PAIR: (1.0, 0.0)})
    proof = scripted(script, max_matches=0).prove([READING, "I am 34."], "I can vote.")
    assert (proof.verdict, proof.limit, script.pairs) == ("unknown", "max_matches", [])


def test_a_weak_match_does_not_block_a_longer_and_stronger_way():
    theory = [READING, "I am 34.", "if [you are retired] then [you are over 18]", "I quit work."]
    matches = {PAIR: (0.6, 0.0), ("I quit work", "you are retired"): (0.95, 0.0)}
    proof = scripted(Script(matches=matches), proved_threshold=0.9).prove(theory, "I can vote.")
    assert (proof.verdict, proof.score) == ("proved", 0.95)
    assert "I am 34." not in leaves(proof)


def test_questions_without_a_single_goal():
    reasoner, theory = scripted(), [*GENERAL, "Ann has paid.", "Bob is a member."]
    assert [proof.goal for proof in reasoner.consequences(theory)] == ["Ann can vote."]
    assert [proof.goal for proof in reasoner.ask(theory, "Who can vote?")] == ["Ann can vote."]
    assert [gap.statements for gap in reasoner.missing(theory, "Bob can vote.")] == [
        ("Bob has paid.",)
    ]
    assert not reasoner.conflicts(theory)
    (conflict,) = reasoner.conflicts([*theory, "Ann cannot vote."])
    assert conflict.statements == (*theory[:3], "Ann cannot vote.")
