"""EntailmentBank's notation: "sent1: ..." contexts and "sent1 & sent2 -> int1: ..." proofs."""

import re
from collections.abc import Sequence

from leap_jax.proof import Proof, Step


def parse_context(context: str) -> tuple[str, ...]:
    """The sentences in the order of their numbers."""
    parts = re.split(r"(?:^|\s)sent(\d+):", context)
    numbered = sorted(zip(map(int, parts[1::2]), map(str.strip, parts[2::2]), strict=True))
    if [number for number, _ in numbered] != list(range(1, len(numbered) + 1)):
        raise ValueError("the sentences are not numbered sent1, sent2 and so on")
    return tuple(sentence for _, sentence in numbered)


def parse_proof(notation: str, theory: Sequence[str], goal: str) -> tuple[Step, ...]:
    texts = {f"sent{number}": text for number, text in enumerate(theory, 1)}
    steps = []
    notation = notation.removeprefix("$proof$ =")
    # A semicolon inside a conclusion is not followed by a premise list and an arrow.
    for part in re.split(r";\s*(?=(?:\w+\s*&\s*)*\w+\s*->|$)", notation.strip()):
        if not part:
            continue
        match = re.fullmatch(r"(.+?)->\s*(?:hypothesis|(int\d+)\s*:\s*(\S.*))", part.strip(), re.S)
        if not match:
            raise ValueError(f"the proof step {part!r} is not like 'sent1 & sent2 -> int1: text'")
        names = [name.strip() for name in match[1].split("&")]
        if missing := [name for name in names if name not in texts]:
            raise ValueError(f"the proof uses {missing[0]!r}, which is not given or deduced before")
        steps.append(Step(tuple(texts[name] for name in names), match[3] or goal))
        if match[2]:
            texts[match[2]] = match[3]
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
        return proof.derivation
    return (Step((proof.statement,), proof.goal),)
