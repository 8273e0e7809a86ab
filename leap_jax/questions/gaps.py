"""Proposes single facts that would prove a goal, by supposing the goal false."""

import re
from collections.abc import Sequence

from leap_jax.questions.forward import Forward
from leap_jax.reading.coverage import content_words
from leap_jax.reading.questions import is_single_fact
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Node
from leap_jax.search.scheduler import Call, Coroutine


def candidates(search: Forward, goal: str, options: SearchOptions) -> Coroutine[list[str]]:
    """Whatever must be false if the goal is would, if true, prove it. `search` has been run."""
    established = list(search.known)
    (supposition,) = yield from _denials([goal])
    search.add(Node(supposition))
    followed = [node for node in (yield from search.run()) if supposition in node.leaves()]
    denials = yield from _denials([node.text for node in followed if _comes_by_a_rule(node)])
    facts = [text for text in dict.fromkeys(denials) if is_single_fact(text) and text != goal]
    beliefs = yield Call.VERIFY, [Claim((fact,), goal) for fact in facts]
    kept = []
    for fact, belief in zip(facts, beliefs, strict=True):
        words = set(content_words(fact))
        near = [text for text in established if len(words - set(content_words(text))) <= 1]
        against = yield Call.VERIFY, [Claim((text,), fact) for text in near]
        denied = any(each.contradiction >= options.refuted_threshold for each in against)
        if not denied and belief.entailment < options.proved_threshold:
            kept.append(fact)
    return kept


def _comes_by_a_rule(node: Node) -> bool:
    return is_single_fact(node.text) and not all(is_single_fact(p.text) for p in node.premises)


def _denials(texts: Sequence[str]) -> Coroutine[list[str]]:
    """The deducer's plain wording of each negation."""
    framed = [f"it is not the case that {text}" for text in texts]
    drawn = yield Call.DEDUCE_BEST, [(text,) for text in framed]
    return [
        re.split(r"\. ", best[0].text)[0] if best and best[0].text else text
        for text, best in zip(framed, drawn, strict=True)
    ]
