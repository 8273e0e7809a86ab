"""From the layouts in which their authors publish the data sets to ours.

Each function takes the texts of a set's files, and returns rows or text for each of our paths.
"""

import collections
import csv
import io
import json
import random
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from leap_jax.documents.benchmarks import NLI_LABELS, NOT_PROVED, Fields, parse_verdict

Files = dict[str, Any]  # rows for JSON Lines, an object for JSON, or else text
Conversion = Callable[[Sequence[str]], Files]
DEPTHS, GROUPS = (1, 3, 5), ("easy", "medium", "hard")
_SENTENCES, _QUESTIONS, _DEMONSTRATIONS = 50_000, 100, 5
# A find-and-replace by Avicenna's authors struck inside words, as in "seNo conclusiontion".
_CORRUPT = re.compile("No conclusion")
_CONCLUDING = re.compile(
    r"(?i)^((therefore|thus|hence|consequently|so|as a (result|consequence)|as such|for this reason"
    r"|on this basis|(based on|from) (this|these[^,]*,)),? |this is why |this means (that )?|that "
    r"|(it|this|one|we|the (only|result|implication|conclusion is)|a (logical|valid|conclusion))\b"
    r"(?:(?!\b(not|false)\b).){0,45}? that (?!can be))+"
)
_EITHER = re.compile(r"\(a\) (.*?) (?:and|or) \(b\) (.*)")
_ENTAILS = re.compile(r"(?i)(?:if (.*?)[. ]*, )?does (?:this|it) (?:mean|imply|entail) that (.*)")
_INVERTED = re.compile(r"(?i)(is|does|has) (\w+) (.*)")


def proverqa(texts: Sequence[str]) -> Files:
    def row(group: str, fields: Fields) -> Fields:
        options = dict(option.split(") ") for option in fields["options"])
        formulas = fields["nl2fol"]
        # A context may repeat a sentence, and the split is taken over all of it.
        known = "|".join(map(re.escape, sorted(formulas, key=len, reverse=True)))
        theory = re.findall(known, fields["context"]) or list(formulas)
        return {
            "id": f"proverqa-{group}-{fields['id']}",
            "group": group,
            "theory": theory,
            "goal": fields["question"].split("?", 1)[1].strip(),
            "verdict": parse_verdict(options[fields["answer"]]),
            "fol": {"theory": [formulas[s] for s in theory], "goal": fields["conclusion_fol"]},
        }

    sets = zip(GROUPS, map(json.loads, texts), strict=True)
    return _by_checksum("proverqa", (row(group, each) for group, own in sets for each in own), 3)


def neubaroco(texts: Sequence[str]) -> Files:
    rows = (
        {
            "id": f"neubaroco-{row['ID']}",
            "theory": _sentences(row["premises_en"]),
            "goal": _sentence(row["hypothesis_en"]),
            "verdict": NLI_LABELS[row["gold"]],
        }
        for row in _tab_separated(texts[0])
    )
    return _by_checksum("neubaroco", rows, 3)


def semeval(texts: Sequence[str]) -> Files:
    def row(fields: Fields) -> Fields:
        *theory, conclusion = _sentences(fields["syllogism"])
        return {
            "id": f"semeval-{fields['id']}",
            "theory": theory,
            "goal": _sentence(_CONCLUDING.sub("", conclusion)),
            "verdict": "proved" if fields["validity"] else NOT_PROVED,
        }

    # "The conclusion that ... is inescapable" speaks of its goal, and does not state it.
    rows = map(row, json.loads(texts[0]))
    return _by_checksum("semeval", (r for r in rows if "The conclusion that" not in r["goal"]), 3)


def folio(texts: Sequence[str]) -> Files:
    files: Files = {f"english/folio/{split}.jsonl": [] for split in ("train", "dev", "test")}
    for name, text in zip(("train", "dev"), texts, strict=True):
        for number, fields in enumerate(map(json.loads, text.strip().split("\n"))):
            split = "test" if name == "dev" else "train" if fields["story_id"] % 5 else "dev"
            formulas = list(filter(None, map(_spaced, fields["premises-FOL"])))
            # "[BG]" marks a premise as background knowledge.
            premises = [_spaced(each.replace("[BG]", "")) for each in fields["premises"]]
            theory = list(filter(None, premises))
            fol = {"theory": formulas, "goal": fields.get("conclusion-FOL")}
            files[f"english/folio/{split}.jsonl"].append({
                "id": f"folio_v1-{name}-{fields.get('example_id', number)}",
                "theory": theory,
                "goal": _spaced(fields["conclusion"]),
                "verdict": parse_verdict(fields["label"]),
                **({"fol": fol} if len(formulas) == len(theory) else {}),
            })  # fmt: skip
    return files


def logicbench_train(texts: Sequence[str]) -> Files:
    return {"english/logicbench/train.jsonl": list(_logicbench(texts, "train", "data_samples"))}


def logicbench_evaluation(texts: Sequence[str]) -> Files:
    return _by_checksum("logicbench", _logicbench(texts, "test", "samples"), 2)


def _logicbench(texts: Sequence[str], split: str, key: str) -> Iterator[Fields]:
    for axiom in map(json.loads, texts):
        logic = "fol" if axiom["type"].startswith("first") else "pl"
        group = f"{logic}/{axiom['axiom'].replace('dillema', 'dilemma')}"
        for number, sample in enumerate(axiom[key]):
            context = _sentences(re.sub(r" (?=[.,])", "", _spaced(sample["context"])))
            for index, pair in enumerate(sample["qa_pairs"]):
                if not (asked := _asked(pair["question"], context)):
                    continue
                supposed, goal = asked
                # Train's questions supply a last premise; those of evaluation ask about a rule.
                if supposed and split != "train":
                    supposed, goal = "", f"if {supposed}, then {goal}"
                yield {
                    "id": f"logicbench-{split}-{group}-{number}-{index}",
                    "group": group,
                    "theory": context + [_sentence(supposed)] * bool(supposed),
                    "goal": _sentence(goal),
                    "verdict": "proved" if pair["answer"].strip().lower() == "yes" else NOT_PROVED,
                }


def _asked(question: str, context: Sequence[str]) -> tuple[str, str] | None:
    """What a question of LogicBench supposes and asks; None if no pattern makes it a statement."""
    question = re.sub(r" (?=[.,])", "", _spaced(question)).rstrip(" .?")
    if match := _EITHER.search(question):
        return "", f"{match[1].rstrip('.')} or {match[2]}, or both"
    if match := _ENTAILS.fullmatch(question):
        return match[1] or "", match[2]
    if match := _INVERTED.fullmatch(question):
        verb, subject = match[1].lower(), match[2].capitalize()
        if subject in ("He", "She", "It") or context[-1].startswith(f"{subject} is "):
            return "", f"{subject} {verb} {match[3]}"
    return None


def avicenna(texts: Sequence[str]) -> Files:
    return {
        f"english/avicenna/{split}.jsonl": [
            {
                "id": f"avicenna-{split}-{number}",
                "theory": [_sentence(row[f"Premise {n}"]) for n in (1, 2)],
                "goal": _sentence(row["Conclusion"]),
                "verdict": "proved",
            }
            for number, row in enumerate(csv.DictReader(io.StringIO(text)))
            if row["Syllogistic relation"].strip() == "yes"
            and not _CORRUPT.search(row["Conclusion"])
        ]
        for split, text in zip(("train", "test"), texts, strict=True)
    }


def med(texts: Sequence[str]) -> Files:
    rows = [
        {
            "premise": _spaced(row["sentence1"]),
            "hypothesis": _spaced(row["sentence2"]),
            "label": "entailment" if row["gold_label"] == "entailment" else "non-entailment",
        }
        for row in _tab_separated(texts[0])
        if "FraCaS" not in row["genre"]
    ]
    return {"english/pairs/med.jsonl": rows}


def generics(texts: Sequence[str]) -> Files:
    """From GenericsKB-Best's table, or from a sample of it as term, sentence and score."""
    if not texts[0].startswith("SOURCE\t"):
        fields = [line.split("\t") for line in texts[0].splitlines()]
        lines = (f"{term}\t{sentence}\t{score}\n" for term, sentence, score in fields)
        return {"sentences/genericskb_50k.tsv": "".join(lines)}
    rows = [
        f"{row['TERM']}\t{row['GENERIC SENTENCE']}\t{row['SCORE']}\n"
        for row in _tab_separated(texts[0])
        if float(row["SCORE"]) >= 0.7
    ]
    sample = random.Random(0).sample(rows, min(_SENTENCES, len(rows)))
    return {"sentences/genericskb_50k.tsv": "".join(sample)}


def prontoqa(logs: Sequence[str]) -> Files:
    """From the prompts in the authors' logs, with each theory's statements shuffled."""
    files, rng = {}, random.Random(0)

    def example(question: str, answer: str) -> Fields:
        theory, query = question.split(" True or false: ")
        statements, (*chain, label) = _sentences(theory), _sentences(answer)
        return {
            "question": " ".join(rng.sample(statements, len(statements))),
            "query": f"True or false: {query.strip()}",
            "chain_of_thought": chain,
            "answer": label.rstrip("."),
        }

    for depth, log in zip(DEPTHS, logs, strict=True):
        *pieces, _ = re.split(r"(?m)^Expected answer: (.+)$", log)
        trials = [
            (re.findall(r"(?m)^Q: (.+)\nA:(.*)$", prompt), answer)
            for prompt, answer in zip(pieces[::2], pieces[1::2], strict=True)
        ][:_QUESTIONS]
        tests = [{"test_example": example(asked[-1][0], answer)} for asked, answer in trials]
        shown = {
            f"in_context_example{number}": example(*pair)
            for number, pair in enumerate(trials[0][0][:-1][:_DEMONSTRATIONS])
        }
        files[f"prontoqa/{depth}hop_test.json"] = {f"example{n}": t for n, t in enumerate(tests, 1)}
        files[f"prontoqa/{depth}hop_demonstrations.json"] = {"example1": shown | tests[0]}
    return files


def _by_checksum(name: str, rows: Iterable[Fields], parts: int) -> Files:
    """A theory's questions stay together. A third part is held in reserve, and not written."""
    split = collections.defaultdict(list)
    for row in rows:
        split[zlib.crc32(" ".join(row["theory"]).encode()) % parts].append(row)
    return {f"english/{name}/dev.jsonl": split[0], f"english/{name}/test.jsonl": split[1]}


def _tab_separated(text: str) -> Iterator[dict[str, str]]:
    return csv.DictReader(io.StringIO(text), delimiter="\t", quoting=csv.QUOTE_NONE)


def _sentences(text: str) -> list[str]:
    return [
        _sentence(part) for part in re.split(r"(?<=[.?!])\s+", text.strip()) if part.strip(". ")
    ]


def _sentence(text: str) -> str:
    text = _spaced(text)
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?", "!", '."', ".)")))


def _spaced(text: str) -> str:
    return " ".join(text.split())
