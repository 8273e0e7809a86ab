"""Everything that decides the result of a training run."""

import dataclasses
from pathlib import Path
from typing import Any

from leap_jax.checkpoint import BASELINE_ROLES
from leap_jax.training.loop import Schedule

SEARCHING = ("refine", "self_train", "guides", "calibrate")  # the stages that run the search
STAGES = ("selector", "deducer", "verifier", *SEARCHING, *BASELINE_ROLES)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Stage:
    data: tuple[str, ...]  # NAME or NAME:WEIGHT
    schedule: Schedule


@dataclasses.dataclass(frozen=True, kw_only=True)
class Settings:
    output_dir: Path
    data_dir: Path
    stages: dict[str, Stage]  # those that this run has, by name
    seed: int = 0
    t5: str | None = None  # hub names or folders; without them, models start from nothing
    deberta: str | None = None
    init_checkpoint: str | None = None
    tune: str = "prompts"  # or "all"
    width: int = 96
    layers: int = 4
    prompt_length: int = 4
    verifier_prompt_length: int = 32
    slots: int = 50
    slot_selector: bool = False  # a model from nothing gets the paper's selector
    dev_examples: int = 1024
    train_fraction: float = 1.0
    shuffle_premises: bool = False
    encoding: str | None = None
    wordnet_dir: str | None = None  # without it, new models take the starter's lexicon
    phrases: list[str] | None = None
    regulariser: float = 1.0
    search_problems: int = 2000  # for each of mining and calibrating
    mining_steps: int = 20
    options: dict[str, Any] = dataclasses.field(default_factory=dict)  # stored in the checkpoint

    def of_stage(self, name: str) -> dict[str, Any]:
        """What a stage's result depends on: a stage resumes only if this is unchanged."""
        ignored = {"output_dir", "data_dir", "wordnet_dir", "stages"}
        searches = name in SEARCHING
        if not searches:
            ignored |= {"regulariser", "search_problems", "mining_steps", "options"}
        if name not in (*SEARCHING, "classifier", "fact_checker", "unifier"):
            ignored.add("verifier_prompt_length")
        if not self.slot_selector:
            ignored.add("slot_selector")  # so that runs from before this setting resume
        record = {k: v for k, v in dataclasses.asdict(self).items() if k not in ignored}
        if searches and not (
            self.init_checkpoint == "starter" or self.options.get("check_relations")
        ):
            record["options"].pop("check_relations", None)  # likewise; only the starter has it on
        earlier = (
            STAGES[: STAGES.index(name)] if searches else ("fact_checker",) * (name == "unifier")
        )
        for key, stage in self.stages.items():
            if key == name or key in earlier:
                fields = {"data": stage.data, **dataclasses.asdict(stage.schedule)}
                record |= {f"{key}_{field}": value for field, value in fields.items()}
        return record
