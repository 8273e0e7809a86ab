"""EntailmentBank's notation: "sent1: ..." contexts and "sent1 & sent2 -> int1: ..." proofs."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from leap_jax.proof import Proof, Step


def parse_context(context: str) -> tuple[str, ...]:
    """The sentences in the order of their numbers."""
    parts = re.split(r"(?:^|\s)sent(\d+):", context)
    numbered = sorted(zip(map(int, parts[1::2]), map(str.strip, parts[2::2]), strict=True))
    if [number for number, _ in numbered] != list(range(1, len(numbered) + 1)):
        raise ValueError("the sentences are not numbered sent1, sent2 and so on")
    return tuple(sentence for _, sentence in numbered)


class NamedStep(NamedTuple):
    premises: tuple[str, ...]  # such as "sent1" and "int2"
    name: str  # "hypothesis" for the last
    text: str | None


def named_steps(notation: str, sentences: int) -> list[NamedStep]:
    known = {f"sent{number}" for number in range(1, sentences + 1)}
    steps = []
    notation = notation.removeprefix("$proof$ =")
    # A semicolon inside a conclusion is not followed by a premise list and an arrow.
    for part in re.split(r";\s*(?=(?:\w+\s*&\s*)*\w+\s*->|$)", notation.strip()):
        if not part:
            continue
        match = re.fullmatch(r"(.+?)->\s*(?:hypothesis|(int\d+)\s*:\s*(\S.*))", part.strip(), re.S)
        if not match:
            raise ValueError(f"the proof step {part!r} is not like 'sent1 & sent2 -> int1: text'")
        names = tuple(name.strip() for name in match[1].split("&"))
        if missing := [name for name in names if name not in known]:
            raise ValueError(f"the proof uses {missing[0]!r}, which is not given or deduced before")
        steps.append(NamedStep(names, match[2] or "hypothesis", match[3]))
        known |= {match[2]} - {None}
    return steps


def parse_proof(notation: str, theory: Sequence[str], goal: str) -> tuple[Step, ...]:
    texts = {f"sent{number}": text for number, text in enumerate(theory, 1)}
    steps = []
    for premises, name, text in named_steps(notation, len(theory)):
        steps.append(Step(tuple(texts[premise] for premise in premises), text or goal))
        texts[name] = text or goal
    return tuple(steps)


def format_proof(theory: Sequence[str], steps: Sequence[Step]) -> str:
    """One line for the official scorer, on which the last step concludes the hypothesis."""
    names = {text: f"sent{n}" for n, text in reversed(list(enumerate(theory, 1)))}
    parts = []
    for number, step in enumerate(steps, 1):
        premises = " & ".join(names[premise] for premise in step.premises)
        names.setdefault(step.conclusion, f"int{number}")
        # The scorer splits on these characters wherever they stand.
        text = " ".join(re.sub(r"->|[;:]", ",", step.conclusion).split())
        target = "hypothesis" if number == len(steps) else f"int{number}: {text}"
        parts.append(f"{premises} -> {target};")
    return " ".join(["$proof$ =", *parts])


def exported_steps(proof: Proof) -> tuple[Step, ...]:
    """The best derivation whatever the verdict; a statement that is given counts as one step."""
    if proof.derivation or proof.statement is None:
        # A restatement is no step of an entailment tree, so its source stands in its place.
        sources = {
            s.conclusion: s.premises[0] for s in proof.derivation[:-1] if len(s.premises) == 1
        }
        return tuple(
            Step(
                tuple(sources.get(text, text) for text in step.premises),
                step.conclusion,
                step.score,
            )
            for step in proof.derivation
            if step.conclusion not in sources
        )
    return (Step((proof.statement,), proof.goal),)
