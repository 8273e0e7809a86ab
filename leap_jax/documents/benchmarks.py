"""Rows of the public benchmarks, rewritten into our own field names."""

import re
from collections.abc import Iterator
from typing import Any

from leap_jax.proof import Verdict

Fields = dict[str, Any]
NOT_PROVED = "not_proved"
_VERDICTS = {
    Verdict.PROVED: ("proved", "true", "yes"),
    Verdict.REFUTED: ("refuted", "false", "no"),
    Verdict.UNKNOWN: ("unknown", "uncertain", NOT_PROVED),
}
NLI_LABELS = {
    "entailment": "proved",
    "contradiction": "refuted",
    "neutral": "unknown",
    "non-entailment": NOT_PROVED,
}


def parse_verdict(label: object) -> Verdict:
    for verdict, words in _VERDICTS.items():
        if str(label).strip().lower() in words:
            return verdict
    raise ValueError(
        f"the verdict {label!r} is none of proved, refuted, unknown, not_proved, true and false"
    )


def standardise(fields: Fields, *, demonstrations: bool) -> Iterator[Fields]:
    """Yields one row for each question; a row in our own layout passes through."""
    if "fact1" in fields and isinstance(fields.get("question"), dict):
        yield _qasc(fields)
    elif "test_example" in fields and not (demonstrations and "in_context_example0" in fields):
        yield {"id": fields.get("id", ""), **_prontoqa(fields["test_example"])}
    elif "in_context_example0" in fields:
        yield from (_prontoqa(row) for key, row in fields.items() if key.startswith("in_context"))
    elif isinstance(fields.get("questions"), dict):
        yield from (_proofwriter(fields, key) for key in fields["questions"])
    elif {"context", "question", "options"} <= fields.keys():
        yield _logic_lm(fields)
    elif {"premise", "hypothesis", "label"} <= fields.keys() and "theory" not in fields:
        verdict = NLI_LABELS.get(fields["label"], fields["label"])
        yield {"theory": [fields["premise"]], "goal": fields["hypothesis"], "verdict": verdict}
    elif "hypothesis" in fields:
        # In EntailmentBank, "answer" belongs to the exam question and not to the proof.
        yield {key: value for key, value in fields.items() if key != "answer"}
    else:
        yield fields


def _qasc(fields: Fields) -> Fields:
    """A goal is the question followed by a choice."""
    stem, choices = fields["question"]["stem"], fields["question"]["choices"]
    row = {
        "id": fields.get("id", ""),
        "theory": [fields["fact1"], fields["fact2"]],
        "choices": [f"{stem} {choice['text']}" for choice in choices],
        "answer": [choice["label"] for choice in choices].index(fields["answerkey"]),
    }
    if fields.get("combinedfact"):
        row["proof"] = [{"premises": row["theory"], "conclusion": fields["combinedfact"]}]
    return row


def _prontoqa(example: Fields) -> Fields:
    chain = example.get("chain_of_thought", [])
    steps = [
        {"premises": chain[index : index + 2], "conclusion": chain[index + 2]}
        for index in range(0, len(chain) - 2, 2)
    ]
    return {
        "theory": example["question"],
        "goal": example["query"].removeprefix("True or false:").strip(),
        "verdict": example["answer"],
        "proof": steps,
        "group": f"depth {len(steps)}",
    }


def _proofwriter(fields: Fields, key: str) -> Fields:
    question = fields["questions"][key]
    return {
        "id": f"{fields.get('id', '')}_{key}",
        "theory": fields["theory"],
        "goal": question["question"],
        "verdict": question["answer"],
        "group": f"depth {question['QDep']}",
    }


def _logic_lm(fields: Fields) -> Fields:
    options = dict(re.split(r"\)\s*", option, maxsplit=1) for option in fields["options"])
    example = {
        "question": fields["context"],
        "query": fields["question"].split("?", 1)[-1],
        "answer": options[fields["answer"]],
        "chain_of_thought": fields.get("explanation", []),
    }
    row = {"id": fields.get("id", ""), **_prontoqa(example)}
    return row if row["proof"] else row | {"group": ""}
