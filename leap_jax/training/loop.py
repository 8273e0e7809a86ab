"""The one training loop: gradient accumulation, early stopping, logging and resuming."""

import dataclasses
import json
import math
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import optax
from flax import nnx
from tqdm import tqdm

from leap_jax._system import storage
from leap_jax._system.devices import Placement, Tree, full_precision, wait_for_all_processes
from leap_jax.errors import LeapError
from leap_jax.lessons.examples import Example
from leap_jax.models.parameters import Network, Parameters
from leap_jax.training.tasks import Task


@dataclasses.dataclass(frozen=True, kw_only=True)
class Schedule:
    steps: int = 0
    learning_rate: float = 0.0
    batch_size: int = 16
    micro_batch: int = 16  # rows on the devices at once; it changes only memory and speed
    eval_every: int = 100
    patience: int = 10  # evaluations without a better dev loss before stopping
    optimizer: str = "adam"  # or "muon", with a warm-up and a decay, for training from nothing


def make_optimizer(schedule: Schedule, parameters: Parameters) -> optax.GradientTransformation:
    if schedule.optimizer == "adam":
        return optax.chain(optax.clip_by_global_norm(1.0), optax.adam(schedule.learning_rate))

    def rate(step: jax.typing.ArrayLike) -> jax.Array:
        left = 1 - step / schedule.steps
        return schedule.learning_rate * jnp.minimum((step + 1) / 50, jnp.clip(left / 0.7, 0.01, 1))

    def is_matrix(name: str) -> bool:
        return name.endswith("kernel") and min(parameters[name].shape) >= 16

    matrices = optax.contrib.muon(rate, weight_decay=0.02)
    kinds = {name: "matrix" if is_matrix(name) else "other" for name in parameters}
    by_kind = optax.partition({"matrix": matrices, "other": optax.adam(rate, b2=0.99)}, kinds)
    return optax.chain(optax.clip_by_global_norm(1.0), by_kind)


class Trainer:
    """Tunes the parameters named in `trainable`, with batches split over all devices."""

    def __init__(
        self,
        network: Network[nnx.Module],
        task: Task,
        trainable: Sequence[str],
        schedule: Schedule,
        constants: Tree = None,
    ) -> None:
        self.schedule, self._task = schedule, task
        self.placement = Placement(jax.devices())
        place = self.placement.replicate
        self.parameters = place({name: network.parameters[name] for name in trainable})
        frozen = {k: v for k, v in network.parameters.items() if k not in self.parameters}
        self._frozen = place((frozen, constants))
        optimizer = make_optimizer(schedule, self.parameters)
        self.optimizer_state = place(optimizer.init(self.parameters))

        def loss(
            parameters: Parameters, frozen: Tree, batch: Tree, weights: jax.Array
        ) -> jax.Array:
            with full_precision():
                losses = task.losses(network.bind(frozen[0] | parameters), batch, frozen[1])
            return (losses * weights).sum()

        def accumulate(total: Tree, *arguments: Tree) -> Tree:
            return jax.tree.map(jnp.add, total, jax.value_and_grad(loss)(*arguments))

        def update(parameters: Parameters, state: Tree, gradients: Parameters) -> Tree:
            changes, state = optimizer.update(gradients, state, parameters)
            return optax.apply_updates(parameters, changes), state

        replicated = self.placement.replicated
        self._loss = jax.jit(loss, out_shardings=replicated)
        self._accumulate = jax.jit(accumulate, out_shardings=replicated)
        self._update = jax.jit(update, out_shardings=replicated)
        self._zeros = place((np.float32(0), jax.tree.map(jnp.zeros_like, self.parameters)))

    def step(self, examples: Sequence[Example]) -> float:
        total = self._zeros
        for batch, weights in self._micro_batches(examples):
            total = self._accumulate(total, self.parameters, self._frozen, batch, weights)
        loss, gradients = total
        self.parameters, self.optimizer_state = self._update(
            self.parameters, self.optimizer_state, gradients
        )
        return float(loss)

    def evaluate(self, examples: Sequence[Example]) -> float:
        batches = self._micro_batches(examples)
        return sum(float(self._loss(self.parameters, self._frozen, *batch)) for batch in batches)

    def _micro_batches(self, examples: Sequence[Example]) -> Iterator[tuple[Tree, Tree]]:
        rows = self.placement.round_up(self.schedule.micro_batch)
        ordered = sorted(examples, key=self._task.size)
        for start in range(0, len(ordered), rows):
            chunk = ordered[start : start + rows]
            weights = (np.arange(rows) < len(chunk)).astype(np.float32) / len(ordered)
            batch = self._task.collate(chunk + chunk[-1:] * (rows - len(chunk)))
            yield self.placement.split((batch, weights))


@dataclasses.dataclass
class _Progress:
    step: int = 0
    best_loss: float = math.inf
    stale: int = 0  # evaluations since the best
    log: list[dict[str, float]] = dataclasses.field(default_factory=list)


def fit(
    trainer: Trainer,
    batch_at: Callable[[int], Sequence[Example]],
    dev: Sequence[Example],
    directory: Path,
) -> Parameters:
    """Returns the parameters with the best dev loss. `batch_at` must depend on the step alone."""
    schedule = trainer.schedule
    progress, best = _restore(trainer, directory)
    silent = jax.process_index() > 0
    bar = tqdm(
        desc=directory.name, total=schedule.steps, initial=progress.step, disable=silent or None
    )
    with bar:
        while progress.step < schedule.steps and progress.stale < schedule.patience:
            started, losses = time.monotonic(), []
            for _ in range(min(schedule.eval_every, schedule.steps - progress.step)):
                losses.append(trainer.step(batch_at(progress.step)))
                progress.step += 1
                bar.update()
            dev_loss = trainer.evaluate(dev)
            if not math.isfinite(dev_loss):
                raise LeapError(
                    f"{directory.name} diverged by step {progress.step}; lower its rate"
                )
            progress.stale += 1
            if dev_loss < progress.best_loss:
                progress.best_loss, progress.stale = dev_loss, 0
                best = jax.device_get(trainer.parameters)
            figures = {"train_loss": float(np.mean(losses)), "dev_loss": dev_loss}
            seconds = round(time.monotonic() - started, 1)
            progress.log.append({"step": progress.step, **figures, "seconds": seconds})
            bar.set_postfix(figures)
            _save(trainer, progress, best, directory)
    return best


def _save(trainer: Trainer, progress: _Progress, best: Parameters, directory: Path) -> None:
    """progress.json is replaced last, and names the one state that counts."""
    state = jax.device_get(jax.tree.leaves((trainer.parameters, trainer.optimizer_state)))
    if jax.process_index() == 0:
        current = directory / f"state-{progress.step}"
        storage.save_arrays(current, {"state": state, "best": best})
        storage.write_json_lines(directory / "metrics.jsonl", progress.log)
        storage.write_json(directory / "progress.json", dataclasses.asdict(progress))
        for stale in set(directory.glob("state-*")) - {current}:
            shutil.rmtree(stale)
    wait_for_all_processes(f"saved {directory.name} {progress.step}")


def _restore(trainer: Trainer, directory: Path) -> tuple[_Progress, Parameters]:
    record = directory / "progress.json"
    if not record.exists():
        return _Progress(), jax.device_get(trainer.parameters)
    progress = _Progress(**json.loads(record.read_text()))
    saved = storage.load_arrays(directory / f"state-{progress.step}")
    structure = jax.tree.structure((trainer.parameters, trainer.optimizer_state))
    restored = jax.tree.unflatten(structure, saved["state"])
    trainer.parameters, trainer.optimizer_state = trainer.placement.replicate(restored)
    return progress, saved["best"]
