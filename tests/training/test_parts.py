import jax
import jax.numpy as jnp
import numpy as np
import pytest
from flax import nnx

from leap_jax._system.journal import read_rows
from leap_jax.errors import InputError
from leap_jax.lessons.examples import Contrast
from leap_jax.models.parameters import Network
from leap_jax.search.interfaces import Claim
from leap_jax.slm.batching import Runner
from leap_jax.slm.inputs import Layout
from leap_jax.slm.model import Builder
from leap_jax.slm.verifier import PromptedVerifier
from leap_jax.training.calibration import best_threshold
from leap_jax.training.corpus import Corpus
from leap_jax.training.loop import Schedule, Trainer, fit
from leap_jax.training.tasks import ContrastTask
from tests.support import write_rows


class Guess(nnx.Module):
    def __init__(self):
        self.value = nnx.Param(jnp.zeros(1))


class Distance:
    size = staticmethod(abs)
    collate = staticmethod(np.float32)

    def losses(self, module, batch, constants):
        return (module.value[0] - batch) ** 2


def trainer(**schedule):
    return Trainer(Network(Guess()), Distance(), ["value"], Schedule(learning_rate=0.1, **schedule))


def test_early_stopping_returns_the_best_weights(tmp_path):
    best = fit(trainer(steps=999, eval_every=1, patience=2), lambda _: [9.0], [0.3], tmp_path)
    assert best["value"] == pytest.approx(0.3, abs=0.01)
    assert [row["step"] for row in read_rows(tmp_path / "metrics.jsonl")] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("micro_batch", [2, 16])
def test_the_loss_is_the_mean_over_all_examples(micro_batch):
    assert trainer(micro_batch=micro_batch).evaluate([1.0, 2.0, 4.0]) == pytest.approx(7)


@pytest.mark.parametrize("regulariser", [0.0, 1.0])
def test_the_contrastive_loss_is_the_papers(hub, regulariser):
    builder = Builder()
    model = builder.fresh(builder.prompted_configs(*hub)[2], 0).with_prompt("refined_prompt", 3, 0)
    claims = [Claim(("john is a king",), "john is evil"), Claim(("cats bark",), "rex is a dog")]
    (true, _), (false, _) = PromptedVerifier(model, Runner(), refined=True).verify(claims)
    (before, _), _ = PromptedVerifier(model, Runner(), refined=False).verify(claims)
    kept = before * np.log(true) + (1 - before) * np.log(1 - true)
    task = ContrastTask(Layout(model.tokenizer), model.config.backbone.labels, regulariser)
    batch = task.collate([Contrast("john is a king", "john is evil", "cats bark", "rex is a dog")])
    (loss,) = jax.jit(lambda batch: task.losses(model.network.bind(), batch, None))(batch)
    assert loss == pytest.approx(np.log(false / (false + true)) - regulariser * kept, rel=1e-4)


def test_a_false_verdict_costs_more_than_a_needless_unknown():
    scores, right = np.array([0.2, 0.5, 0.5, 0.6, 0.9]), [False, True, True, False, True]
    assert 0.6 < best_threshold(scores, right) <= 0.9
    assert best_threshold(scores, [True] * 5) < 0.2
    assert 0.8 <= best_threshold(scores, [True] * 5, lowest=0.8) <= 0.9


def test_a_batch_depends_on_its_step_alone_and_dev_rows_stay_out(tmp_path):
    proof = "sent1 & sent2 -> hypothesis"
    rows = [{"theory": ["a b", "c d"], "goal": f"goal {n}", "proof": proof} for n in range(20)]
    entries = ["curriculum:3", str(write_rows(tmp_path / "own.jsonl", rows))]
    corpus = Corpus(data_dir=tmp_path, seed=0, from_nothing=True)
    batches = list(map(corpus.batches("deducer", entries, 8), range(18)))
    assert corpus.batches("deducer", entries, 8)(5) == batches[5]
    assert {len(batch) for batch in batches} == {8}
    own = {e.conclusion for batch in batches for e in batch if e.conclusion.startswith("goal ")}
    assert own == {f"goal {n}" for n in range(18)}
    steps = [e for e in corpus.batches("verifier", entries[1:], 99)(0) if len(e.premises) == 2]
    assert max(step.entailment for step in steps) == 1
    with pytest.raises(InputError, match="prepare_data"):
        corpus.batches("deducer", ["qasc"], 8)
