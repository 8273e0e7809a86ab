"""Trains a checkpoint: python -m experiments.train --flagfile=experiments/flags/starter.flags"""

import dataclasses
from pathlib import Path
from typing import Any

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax._system.locations import cache_directory
from leap_jax.errors import InputError
from leap_jax.training.loop import Schedule
from leap_jax.training.run import train
from leap_jax.training.settings import STAGES, Settings, Stage

flags.DEFINE_string(
    "output_dir", None, "Where the checkpoint goes; run again to resume.", required=True
)
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_list("stages", "selector,deducer", f"Any of {', '.join(STAGES)}.")
flags.DEFINE_list("only", "", "Train just these models now; a later full run finishes.")
flags.DEFINE_list(
    "data", "entailmentbank_1", "Data set names or files, each with an optional :WEIGHT."
)
flags.DEFINE_string("wordnet_dir", None, "Build a lexicon from this WordNet, not the starter's.")
flags.DEFINE_list("phrases", None, "Files in --data_dir whose phrases fill the English lessons.")
flags.DEFINE_integer("seed", 0, "Seed of the weights and the data.")
flags.DEFINE_string("t5", None, "Hub name or folder of the selector's and deducer's T5.")
flags.DEFINE_string("deberta", None, "Hub name or folder of the NLI model that verifies.")
flags.DEFINE_string("init_checkpoint", None, "Start from this checkpoint, or from 'starter'.")
flags.DEFINE_enum("tune", "prompts", ["prompts", "all"], "Which weights to train.")
flags.DEFINE_enum("optimizer", "adam", ["adam", "muon"], "Muon has a warm-up and a decay.")
flags.DEFINE_integer("width", 96, "Width of models trained from nothing.", lower_bound=16)
flags.DEFINE_integer("layers", 4, "Depth of models trained from nothing.", lower_bound=1)
flags.DEFINE_integer("prompt_length", 4, "Soft prompt length of a pretrained T5.", lower_bound=1)
flags.DEFINE_integer("verifier_prompt_length", 32, "Length of System B's prompt.", lower_bound=1)
flags.DEFINE_integer("slots", 50, "Statements that the paper's selector sees.", lower_bound=8)
flags.DEFINE_boolean("slot_selector", False, "Give a small model the paper's selector, untrained.")
flags.DEFINE_integer("dev_examples", 1024, "The most examples in a dev loss.", lower_bound=1)
flags.DEFINE_float("train_fraction", 1.0, "Share of each training set to use.", 0.0, 1.0)
flags.DEFINE_boolean("shuffle_premises", False, "Permute statements at each use (denoising).")
flags.DEFINE_float("regulariser", 1.0, "Weight of System B's regulariser.", lower_bound=0)
flags.DEFINE_integer(
    "search_problems", 2000, "Problems of each stage that runs the search.", lower_bound=1
)
flags.DEFINE_integer("mining_steps", 20, "Steps of each search that mines a path.", lower_bound=1)
flags.DEFINE_integer("patience", 10, "Evaluations without progress before stopping.", lower_bound=1)
for _stage in STAGES:
    flags.DEFINE_list(f"{_stage}_data", None, "Replaces --data for this stage.")
    if _stage in ("guides", "calibrate"):
        continue
    _rate = 0.01 if _stage in ("refine", "classifier", "fact_checker", "unifier") else 0.1
    flags.DEFINE_float(f"{_stage}_learning_rate", _rate, "Peak learning rate.", lower_bound=0)
    flags.DEFINE_integer(f"{_stage}_steps", 1000, "The most steps.", lower_bound=1)
    flags.DEFINE_integer(f"{_stage}_batch_size", 16, "Examples in a step.", lower_bound=1)
    flags.DEFINE_integer(f"{_stage}_micro_batch", 16, "Examples in memory at once.", lower_bound=1)
    flags.DEFINE_integer(f"{_stage}_eval_every", 100, "Steps between saves.", lower_bound=1)
common.define_search_flags()


def _stage_settings(name: str) -> Stage:
    if name not in STAGES:
        raise InputError(f"there is no stage {name!r}; choose from {', '.join(STAGES)}")
    keys = ("steps", "learning_rate", "batch_size", "micro_batch", "eval_every")
    given = {key: FLAGS[f"{name}_{key}"].value for key in keys if f"{name}_{key}" in FLAGS}
    optimizer = "adam" if name == "refine" else FLAGS.optimizer
    schedule = Schedule(**given, patience=FLAGS.patience, optimizer=optimizer)
    return Stage(data=tuple(FLAGS[f"{name}_data"].value or FLAGS.data), schedule=schedule)


def settings_from_flags() -> Settings:
    converted: dict[str, Any] = {
        "output_dir": Path(FLAGS.output_dir).expanduser(),
        "data_dir": Path(FLAGS.data_dir).expanduser(),
        "stages": {name: _stage_settings(name) for name in FLAGS.stages},
        "options": common.search_flags(),
    }
    plain = [field.name for field in dataclasses.fields(Settings) if field.name not in converted]
    return Settings(**{name: FLAGS[name].value for name in plain} | converted)


def main() -> None:
    train(settings_from_flags(), FLAGS.only)
    if not FLAGS.only:
        print(f"Wrote the checkpoint to {FLAGS.output_dir}")


if __name__ == "__main__":
    common.run(main)
