"""What a table can be made of: test sets, systems and ablations."""

from typing import NamedTuple


class TestSet(NamedTuple):
    """In `flags` and `derive`, {data}, {choices}, {sets}, {problems} and {legacy} are folders."""

    evaluation: str
    flags: tuple[str, ...]
    derive: tuple[str, ...] = ()  # make_data's flags, for a set that is made from another
    task: int | None = None  # the EntailmentBank task whose wrong choices it needs
    demonstrations: str = ""  # the examples that an LLM is shown, if not our own


def _choices(evaluation: str, task: int) -> TestSet:
    flags = [f"--data={{choices}}/task_{task}_test.jsonl"]
    if evaluation == "binary":
        flags.append(f"--dev_data={{choices}}/task_{task}_dev.jsonl")
    return TestSet(evaluation, tuple(flags), task=task)


def _derived(kind: str, *flags: str) -> TestSet:
    path = f"{{sets}}/{kind}.jsonl"
    return TestSet("verdicts", (f"--data={path}",), (f"--kind={kind}", *flags, f"--output={path}"))


_PRONTOQA = "--data=" + ",".join(f"{{data}}/prontoqa/{depth}hop_test.json" for depth in (1, 3, 5))
_TREES = "--data={data}/entailmentbank/task_1/test.jsonl"
SETS = {
    "binary": _choices("binary", 1),
    "binary_2": _choices("binary", 2),
    "task_1": _choices("mcqa", 1),
    "task_2": _choices("mcqa", 2),
    "qasc": TestSet("mcqa", ("--data={data}/qasc/dev.jsonl",)),
    "proofs": TestSet("proofs", (_TREES,)),
    "proofs_2": TestSet("proofs", ("--data={data}/entailmentbank/task_2/test.jsonl",)),
    "prontoqa": TestSet("verdicts", (_PRONTOQA,)),
    **{
        f"prontoqa_{depth}": TestSet(
            "verdicts",
            (f"--data={{data}}/prontoqa/{depth}hop_test.json",),
            demonstrations=f"{{data}}/prontoqa/{depth}hop_demonstrations.json",
        )
        for depth in (1, 3, 5)
    },
    "mnli": TestSet("verdicts", ("--data={data}/nli/mnli_dev_matched.jsonl",)),
    "logic_lm": TestSet("verdicts", ("--data={data}/prontoqa/logic_lm_5hop.json",)),
    "proofwriter": TestSet("verdicts", ("--data={data}/proofwriter/logic_lm_dev.json",)),
    "typed": TestSet("verdicts", ("--data={problems}/typed_test.jsonl",)),
    "everyday_final": TestSet("verdicts", ("--data={problems}/everyday_final.jsonl",)),
    # Only older flagfiles name these two.
    "everyday": TestSet("verdicts", ("--data={legacy}/everyday_test.jsonl",)),
    "everyday_new": TestSet("verdicts", ("--data={legacy}/everyday_new.jsonl",)),
    **{
        name: TestSet("verdicts", (f"--data={{data}}/english/{name}/test.jsonl",))
        for name in ("proverqa", "neubaroco", "semeval", "folio", "logicbench", "avicenna")
    },
    "generated": TestSet("curriculum", ()),
    "held_out": TestSet("curriculum", ("--held_out",)),
    "near_miss": _derived("near_misses", _TREES),
    "unseen_nouns": _derived("unseen_nouns", _PRONTOQA),
    "broken_chains": _derived("broken_chains", _PRONTOQA),
    "haystack": _derived(
        "haystack",
        "--data={data}/prontoqa/3hop_test.json",
        "--sentences={data}/sentences/genericskb_50k.tsv",
    ),
}

SYSTEMS = {"base": "Base", "system_a": "System A", "system_b": "System B"}
BASELINES = ("baseline_t5", "ruletaker")


class Comparator(NamedTuple):
    flags: tuple[str, ...]
    recipe: str = ""  # the flagfile that trains it; "own" takes the systems' checkpoint
    llm: bool = False


COMPARATORS = {
    "stored": Comparator(("--name=Stored settings",), "own"),
    **{name: Comparator((f"--method={name}",), "baselines") for name in BASELINES},
    "neural_unification": Comparator(("--method=neural_unification",), "unification"),
    "first_order": Comparator(("--method=first_order",), "translator"),
    "gold_first_order": Comparator(("--method=gold_first_order",)),
    "verifier": Comparator(("--method=verifier", "--norefined"), "own"),
    "refined_verifier": Comparator(("--method=verifier", "--refined"), "own"),
    **{
        name: Comparator((f"--method={name}",), llm=True)
        for name in ("zero_shot", "few_shot", "chain_of_thought", "selection_inference")
    },
    "llm_first_order": Comparator(("--method=first_order",), llm=True),
    # The paper checks no steps, and scores the LLM's opinion.
    **{
        f"llm_{name}": Comparator((f"--flagfile={name}", "--nocheck_steps"), "own", llm=True)
        for name in SYSTEMS
    },
    "llm_original_score": Comparator(
        (
            "--flagfile=system_a",
            "--nocheck_steps",
            "--nouse_contradiction",
            "--name=System A, original proof score",
        ),
        "own",
        llm=True,
    ),
}
ABLATED = SYSTEMS | {"refined_verifier": "Refined verifier"}  # what an ablation runs again
MODELS = ("starter", "scratch", "paper")


class Ablation(NamedTuple):
    title: str
    changes: str  # "search", "refinement" or "training"
    models: tuple[str, ...] = MODELS


# The starter's own recipe already shuffles premises and has distractors.
ABLATIONS = {
    **{f"buffer_{size}": Ablation(f"buffer {size}", "search") for size in (2, 3, 5, 10)},
    "no_regulariser": Ablation("no regulariser", "refinement"),
    "strong_regulariser": Ablation("regulariser 80", "refinement"),
    "half_data": Ablation("half data", "training"),
    "denoising": Ablation("denoising", "training", ("scratch", "paper")),
    "version_2": Ablation("trained on Version-II", "training", ("scratch", "paper")),
    "t5_base": Ablation("T5-base", "training", ("paper",)),
}
