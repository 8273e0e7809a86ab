"""The paper's figures, and how its set-up differs from ours."""

# (task, a part of the data file's name) -> method -> the figures in the table's order
FIGURES: dict[tuple[str, str], dict[str, tuple[float, ...]]] = {
    ("binary", "task_1_test"): {
        "Baseline-T5": (0.67, 0.53, 0.75, 0.62),
        "Base": (0.56, 0.42, 0.78, 0.67),
        "System A": (0.87, 0.86, 0.54, 0.82),
        "System B": (0.94, 0.87, 0.82, 0.89),
        "System B, no regulariser": (0.79, 0.68, 0.65),
        "RuleTaker-style": (0.90, 0.91, 0.73, 0.84),
    },
    ("mcqa", "task_1_test"): {
        "Baseline-T5": (0.60,),
        "Base": (0.46,),
        "System A": (0.80,),
        "System B": (0.88,),
        "RuleTaker-style": (0.83,),
        "Zero shot": (0.72,),
        "Few shot": (0.97,),
        "Chain of thought": (0.98,),
    },
    ("mcqa", "task_2_test"): {
        "Baseline-T5": (0.20,),
        "Base": (0.29,),
        "System A": (0.44,),
        "System B": (0.63,),
        "RuleTaker-style": (0.73,),
        "Zero shot": (0.20,),
        "Few shot": (0.96,),
        "Chain of thought": (0.98,),
    },
    ("mcqa", "qasc/dev"): {"Base": (0.68,), "System A": (0.84,), "System B": (0.85,)},
    **{
        ("verdicts", f"{depth}hop_test"): {
            name: (figures[column],)
            for name, figures in {
                "Chain of thought": (0.76, 0.72, 0.66),
                "Selection inference": (0.92, 0.65, 0.53),
                "System A": (0.92, 0.81, 0.70),
                "System B": (0.91, 0.81, 0.73),
            }.items()
        }
        for column, depth in enumerate((1, 3, 5))
    },
}

DIFFERENCES = {
    "binary": (
        "The paper tunes prompts on pretrained T5-small and DeBERTa-xlarge, does not check steps, "
        "and has other negatives, picked by its own T5. Its RuleTaker is a RoBERTa."
    ),
    "mcqa": (
        "The paper tunes prompts on pretrained T5-small and DeBERTa-xlarge, and checks no step. "
        "On EntailmentBank its wrong choices are other ones, and its LLM is GPT-3."
    ),
    "verdicts": "The paper's figures are few-shot GPT-3.5 on its own true-or-false sample.",
}
