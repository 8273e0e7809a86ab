"""Tunes a BERT encoder into an NLI model: python -m experiments.tune_nli --output_dir=DIR"""

from pathlib import Path

from absl import flags

from experiments import common
from experiments.common import FLAGS
from leap_jax._system.locations import cache_directory
from leap_jax.datasets import public
from leap_jax.training.nli import tune_nli

_PAIRS = "mnli_dev_mismatched snli_dev snli_test scitail_dev scitail_test wanli_test".split()

flags.DEFINE_string("output_dir", None, "Where the model goes; run again to resume.", required=True)
flags.DEFINE_string("data_dir", str(cache_directory() / "data"), "Folder of the public data sets.")
flags.DEFINE_string("encoder", "sentence-transformers/all-MiniLM-L6-v2", "A BERT model.")
flags.DEFINE_list("pairs", [f"nli/{name}.jsonl" for name in _PAIRS], "Files, within --data_dir.")
flags.DEFINE_float("epochs", 1.0, "Passes over the pairs.", lower_bound=0)
flags.DEFINE_float("learning_rate", 2e-4, "Of the top layer, at its peak.", lower_bound=0)
flags.DEFINE_integer("stop_at", None, "Write the model early, at this step.", lower_bound=1)


def main() -> None:
    output, data_dir = Path(FLAGS.output_dir).expanduser(), Path(FLAGS.data_dir).expanduser()
    files = [public.locate(data_dir, name) for name in FLAGS.pairs]
    accuracy = tune_nli(
        FLAGS.encoder,
        files,
        output,
        epochs=FLAGS.epochs,
        rate=FLAGS.learning_rate,
        stop_at=FLAGS.stop_at,
    )
    print(f"Wrote the model to {output}; its accuracy on held-out pairs is {accuracy:.3f}")


if __name__ == "__main__":
    common.run(main)
