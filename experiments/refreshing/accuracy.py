"""The figures of the README, docs/results.md and docs/planning.md."""

from collections.abc import Iterator

from experiments.refreshing.pages import NOT_MEASURED, Block, Results, row, table
from experiments.refreshing.records import Figures
from leap_jax.evaluation import paper
from leap_jax.evaluation.statistics import Estimate

_BY_PEOPLE = {
    "neubaroco": "NeuBAROCO",
    "semeval": "SemEval syllogisms",
    "folio": "FOLIO",
    "logicbench": "LogicBench",
    "avicenna": "Avicenna",
}
_OTHERS = {
    "proofwriter": "ProofWriter, Logic-LM's dev",
    "prontoqa": "PrOntoQA, 1, 3 and 5 hops",
    "typed": "Typed everyday problems, model-labelled",
}
_SCIENCE = {  # with the name of the data in the paper's figures
    "task_1": ("EntailmentBank Task 1", "task_1_test"),
    "task_2": ("EntailmentBank Task 2", "task_2_test"),
    "qasc": ("QASC dev", "qasc/dev"),
}


def _value(figures: Figures, name: str) -> str:
    """A few rows of a set may hold no case of a measure."""
    return f"{figures[name]['value']:.2f}" if name in figures else "none"


def _interval(figure: Estimate) -> str:
    return f"{figure['value']:.2f} ({figure['low']:.2f}, {figure['high']:.2f})"


def _count(figures: Figures, name: str) -> str:
    return f"{figures[name]['rows']} of {figures[name]['of']}" if name in figures else "0 of 0"


def _false_verdicts(figures: Figures) -> int:
    if "false_verdicts" in figures:
        return int(figures["false_verdicts"])
    given = figures["verdicts_given"]
    return given and round(figures["wrong_verdict_share"]["value"] * given)


def _wrong(figures: Figures) -> str:
    return f"{_false_verdicts(figures)} of {figures['verdicts_given']}"


def _control(figures: Figures) -> str:
    return _value(figures["overlap_control"], "accuracy")


def _rule_set(results: Results, job: str, name: str) -> Figures | None:
    figures = results.get(job)
    return figures and figures["sets"][name]


def _logic_sets(results: Results) -> Iterator[tuple[str, Figures | None]]:
    proverqa = results.get("proverqa")
    groups = (proverqa or {}).get("groups", {})
    levels = [level for level in ("easy", "medium", "hard") if level in groups]
    yield from [(f"ProverQA {level}", groups[level]) for level in levels] or [
        ("ProverQA", proverqa)
    ]
    for job, title in (_BY_PEOPLE | _OTHERS).items():
        yield title, results.get(job)


def headline(results: Results) -> str:
    def cells(figures: Figures) -> list[str]:
        recall = "rules_applied" if "rules_applied" in figures else "recall"
        return [_value(figures, recall), _wrong(figures)]

    sets = [
        ("A real rule, with its conditions word for word", _rule_set(results, "rules", "applied")),
        ("A real passage, with a user's facts and question", _rule_set(results, "rules", "cases")),
        *_logic_sets(results),
    ]
    return table([["Test set", "Recall", "Wrong verdicts"], *(row(*s, cells) for s in sets)])


def precision(results: Results) -> str:
    sets = [_rule_set(results, "rules", name) for name in ("applied", "cases")]
    sets += map(results.get, ("proverqa", *_BY_PEOPLE))
    found = [each for each in sets if each]
    given = sum(each["verdicts_given"] for each in found)
    if len(found) < len(sets) or not given:
        return f"The share of right verdicts over all sets is {NOT_MEASURED}."
    right = 1 - sum(map(_false_verdicts, found)) / given
    return (
        "Over `applied`, `cases` and the sets from ProverQA to Avicenna, "
        f"{right:.1%} of {given} verdicts are right."
    )


def rule_text(results: Results) -> str:
    def line(job: str, name: str, about: str, recall: str, others: str = "") -> list[str]:
        def cells(own: Figures) -> list[str]:
            false = "misuses_proved" if name == "applied" else "others_proved"
            remark = f"; of {others}, {_count(own, false)} proved" if others else ""
            return [_interval(own[recall]) if recall in own else "none", _wrong(own) + remark]

        return row(f"`{name}`{about}", _rule_set(results, job, name), cells)

    applied = ": one real rule and its conditions, word for word"
    matches = ", dev: a fact that meets a clause"
    return table(
        [
            ["Set", "Recall", "Wrong verdicts"],
            line("rules", "applied", applied, "rules_applied", "its misuses"),
            line("rules", "cases", ": a real passage, with a user's facts and question", "recall"),
            line("hidden", "hidden", ": the same among 1,000 other sentences", "recall"),
            line("matches", "matches", matches, "meets_proved", "the other facts"),
        ]
    )


def missing_facts(results: Results) -> str:
    figures = _rule_set(results, "rules", "missing") or {}
    return (
        "For the cases with a labelled missing fact, `missing` offers it word for word among its "
        f"first three in\n{_count(figures, 'first_three')}, "
        f"and offers something in {_count(figures, 'any_offered')}."
    )


def rule_books(results: Results) -> str:
    costs = ["Seconds a question", "Sentences read"]
    rows = [["Wording", "Statements x depth", "Proved", "False proofs", *costs]]
    for job, wording in (("rule_books", "Plain"), ("real_books", "Real sentences, dev")):
        figures = results.get(job)
        if figures is None:
            rows.append([wording, NOT_MEASURED])
            continue
        rows += [
            [
                wording,
                name.split()[1].replace("x", " x "),
                _count(own, "recall"),
                _count(own, "false_proofs"),
                f"{own['median_seconds']:.1f}",
                f"{own['mean_read_made']:.0f}",
            ]
            for name, own in figures["sets"].items()
        ]
    return table(rows)


def logic(results: Results) -> str:
    def cells(own: Figures) -> list[str]:
        accuracies = [_interval(own["accuracy"]), _value(own, "always_unknown"), _control(own)]
        return [own["count"], *accuracies, _value(own, "recall"), _wrong(own)]

    headings = "Set, Problems, Accuracy, Always unknown, Control, Recall, Wrong verdicts"
    return table([headings.split(", "), *(row(*each, cells) for each in _logic_sets(results))])


def science(results: Results) -> str:
    def line(job: str, title: str, data: str) -> list[str]:
        theirs = f"{paper.FIGURES['mcqa', data]['System B'][0]:.2f}"
        return row(
            title,
            results.get(job),
            lambda own: [own["count"], _interval(own["accuracy"]), _control(own), theirs],
        )

    headings = ["Multiple choice", "Problems", "Starter", "Control", "The paper's System B"]
    return table([headings, *(line(job, *about) for job, about in _SCIENCE.items())])


def planning(results: Results) -> str:
    figures = results.get("planning")
    if not figures:
        return NOT_MEASURED
    systems, gains = figures["systems"], ["Gain within 100 calls", "Gain with no budget"]
    shapes = [shape.replace("x", " x ") for shape in systems["Base"]["proved"]]
    rows = [["System", *shapes, "Median calls", *gains]]
    for name, own in systems.items():
        (early,) = (point["gain"] for point in own["curve"] if point["calls"] == 100)
        title = "Clauses, the default" if name == "Clauses" else name
        rows.append([title, *own["proved"].values(), f"{own['median_calls']:.0f}"])
        rows[-1] += [] if name == "Base" else map(_interval, (early, own["gain_without_a_budget"]))
    wrong = [f"{n}: {own['wrong_verdicts']}" for n, own in systems.items() if own["wrong_verdicts"]]
    remark = f"Wrong verdicts: {'; '.join(wrong)}." if wrong else "No system gave a wrong verdict."
    return f"{table(rows)}\n\n{remark}"


BLOCKS: dict[str, Block] = {
    block.__name__: block
    for block in (
        headline,
        precision,
        rule_text,
        missing_facts,
        rule_books,
        logic,
        science,
        planning,
    )
}
