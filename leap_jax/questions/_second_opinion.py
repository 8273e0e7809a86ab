"""What speaks for and against a proof over whole sentences, whose models know only short ones."""

import collections
import math
import re

from leap_jax.proof import NearestRule, Step
from leap_jax.reading._forms import content, normal_form, spelt_out
from leap_jax.reading._notation import VARIABLE
from leap_jax.reading.intake import Given, sentence_of
from leap_jax.search._clauses.library import read
from leap_jax.search._clauses.trust import Signs, log_odds
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Finding, Node
from leap_jax.search.scheduler import Call, Coroutine

_PERSONS = frozenset("you your we our us".split())
_QUANTIFIED = re.compile(r"(every|all|no|some|not all|not every) ")
_LOGIC = frozenset("if then either but both every each some case thing someon someth".split())


def signs(
    given: Given,
    finding: Finding,
    claim: str,
    nearest: NearestRule | None,
    options: SearchOptions,
    *,
    refutes: bool = False,
) -> Coroutine[Signs]:
    """`claim` is the goal as a statement, and `nearest` the rule that the clauses fell short of."""
    node = finding.node
    assert node and given.shelf
    steps, leaves = node.derivation(), [given.originals[text] for text in sorted(node.leaves())]
    deductions = [step for step in steps if step.kind == "deduction"]
    sentences = [sentence_of(text) for text in leaves]
    doubt = 0.0
    if not node.closes and normal_form(node.text).words != normal_form(claim).words:
        (belief,) = yield Call.MATCH, [(node.text, claim)]
        doubt = 1 - belief[refutes]
    states = (
        {c.state for c in nearest.conditions} if nearest and nearest.statement in leaves else ()
    )
    is_quantified = any(_QUANTIFIED.match(text) for step in deductions for text in step.premises)
    return {
        "base": 1.0,
        "odds": min(log_odds(finding.score), 7.0),
        "quantified": is_quantified and bool(_QUANTIFIED.match(deductions[-1].conclusion)),
        "personal": any(_PERSONS.intersection(spelt_out(text)) for text in (*sentences, claim)),
        "length": math.log(max(len(text.split()) for text in sentences) / 10),
        "no deduction": not deductions,
        "several deductions": len(deductions) > 1,
        "closing step": node.closes,
        "matcher's doubt": doubt * (not _QUANTIFIED.match(node.text)),
        "words lost in reading": min(
            max((_lost(s) for s in steps if s.kind == "reading"), default=0), 3
        ),
        "words lost in deducing": min(max(map(_unaccounted, deductions), default=0), 3),
        "condition failed": "failed" in states,
        "condition overruled": "open" in states and node.closes,
        "event made general": (yield from _generalises(given, sentences, claim, options)),
    }


def _lost(step: Step) -> int:
    return len(content(step.premises[-1]) - content(step.conclusion) - _LOGIC)


def _unaccounted(step: Step) -> int:
    """Words that one premise alone holds, and the conclusion lacks. Alternatives may go."""
    if any({"or", "and"} & {*text.split()} for text in step.premises):
        return 0
    counts = collections.Counter(
        w for text in (*step.premises, step.conclusion) for w in content(text)
    )
    return sum(count == 1 for word, count in counts.items() if word not in _LOGIC)


def _generalises(
    given: Given, sentences: list[str], claim: str, options: SearchOptions
) -> Coroutine[bool]:
    """Whether the reader finds no rule in what is said of "a" thing other than the claim's."""
    assert given.shelf
    own = spelt_out(claim)[:2]
    asked = [s for s in sentences if spelt_out(s)[0] in ("a", "an") and spelt_out(s)[:2] != own]
    readings = yield from read(given.shelf, asked, options)
    return any(reading and not VARIABLE.search(reading) for reading, _ in readings)


def unweighted(node: Node, options: SearchOptions) -> Node:
    """The same derivation, with the verifier's own score on each step."""
    done: dict[Node, Node] = {}

    def plain(node: Node) -> Node:
        if node.premises and node not in done:
            score = node.step_score
            if score is not None and not node.closes:
                score /= score + options.step_odds * (1 - score)
            done[node] = Node.step(node.text, tuple(map(plain, node.premises)), score, node.kind)
        return done.get(node, node)

    return plain(node)
