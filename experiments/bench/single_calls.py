"""Model calls and training steps at the paper's sizes, with nothing memoised."""

import dataclasses
import functools
import itertools
import tempfile
from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np
import torch
import transformers

from experiments.bench import torch_paper
from experiments.bench.timing import race, timed
from experiments.bench.torch_starter import in_sorted_batches, tensors
from leap_jax.lessons import examples
from leap_jax.lessons.examples import Contrast
from leap_jax.proof import Problem
from leap_jax.search.interfaces import Claim, State
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import DeducerConfig, SelectorConfig, VerifierConfig
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.inputs import Layout, length_of, pad
from leap_jax.slm.model import Builder, Model
from leap_jax.slm.selectors import PromptedSelector
from leap_jax.slm.verifier import PromptedVerifier, position_constants
from leap_jax.training import tasks
from leap_jax.training.loop import Schedule, Trainer

_DECODED_TOKENS = 20
transformers.logging.disable_progress_bar()


def matrix_product_gflops() -> dict[str, float]:
    """What a plain float32 product reaches in each library."""
    a, b = (
        np.random.default_rng(0).normal(size=s).astype(np.float32)
        for s in ((1024, 1536), (1536, 6144))
    )
    ours = functools.partial(jax.jit(jax.numpy.matmul), jax.device_put(a), jax.device_put(b))
    left, right = torch.as_tensor(a), torch.as_tensor(b)
    products = {
        "jax": lambda: ours().block_until_ready(),
        "torch": lambda: (left @ right)[0, 0].item(),
    }
    work = 2 * a.size * b.shape[1] / 1e9
    return {
        name: round(work / min(timed(run)[0] for _ in range(6))) for name, run in products.items()
    }


def _compare(
    ours: Callable[[], Any], theirs: Callable[[list[Any]], Any], inputs: Sequence[Any]
) -> Any:
    """Warms both up, and gives PyTorch whichever of two batch sizes is faster for it."""
    first_seconds, result = timed(ours)
    in_sorted_batches(theirs, inputs[:1], 1)
    trials = {
        rows: timed(functools.partial(in_sorted_batches, theirs, inputs, rows))
        for rows in (8, len(inputs))
    }
    rows = min(trials, key=lambda size: trials[size][0])
    contenders = {"jax": ours, "torch": functools.partial(in_sorted_batches, theirs, inputs, rows)}
    return (
        contenders,
        result,
        trials[rows][1],
        {"rows": len(inputs), "first_call_seconds": round(first_seconds, 1)},
    )


def _gflops(figures: dict[str, Any], layer_weights: float) -> dict[str, Any]:
    """Counts only the layers' products on real tokens: two operations a weight and token."""
    rates = {
        n: round(2 * layer_weights / 1e9 / figures[f"{n}_seconds"]["median"])
        for n in ("jax", "torch")
    }
    return figures | {"gflops": rates}


def _weights(model: Model, prefix: str) -> int:
    return sum(
        x.size
        for name, x in model.network.parameters.items()
        if name.startswith(f"backbone.{prefix}")
    )


def verification(model: Model, problems: Sequence[Problem], repeats: int) -> dict[str, Any]:
    claims = [Claim(problem.theory[:1], problem.goal) for problem in problems[:16]]
    inputs = [Layout(model.tokenizer).claim(*claim) for claim in claims]
    verifier, baseline = (
        PromptedVerifier(model, Runner(), refined=False),
        torch_paper.PromptedDeberta(model),
    )
    contenders, ours, theirs, figures = _compare(
        lambda: verifier.verify(claims),
        lambda rows: baseline.entailment(*tensors(rows), refined=False).tolist(),
        inputs,
    )
    figures["agree"] = bool(np.allclose([belief.entailment for belief in ours], theirs, atol=1e-4))
    return _gflops(
        figures | race(contenders, repeats), _weights(model, "layers") * sum(map(length_of, inputs))
    )


def selection(model: Model, problems: Sequence[Problem], repeats: int) -> dict[str, Any]:
    states = [State(problem.goal, problem.theory) for problem in problems[:32]]
    inputs = [Layout(model.tokenizer).slots(*state) for state in states]
    selector = PromptedSelector(model, Runner(), SearchOptions())
    baseline = torch_paper.PromptedT5(torch_paper.load_t5(str(model.config.pretrained)), model)
    contenders, ours, theirs, figures = _compare(
        lambda: selector.select(states),
        lambda rows: list(baseline.slot_logits(*tensors(rows))),
        inputs,
    )
    best = [
        sorted(x[: len(s.statements)].topk(2).indices.tolist())
        for x, s in zip(theirs, states, strict=True)
    ]
    figures["agree"] = [list(ranked[0].indices) for ranked in ours] == best
    return _gflops(
        figures | race(contenders, repeats),
        _weights(model, "encoder") * sum(map(length_of, inputs)),
    )


def decoding(model: Model, problems: Sequence[Problem], repeats: int) -> dict[str, Any]:
    """Without soft prompts, which neither `generate` nor CTranslate2 takes in the decoder."""
    fixed: dict[str, Any] = {
        "prompt_length": 0,
        "min_length": _DECODED_TOKENS,
        "max_length": _DECODED_TOKENS,
    }
    model = Builder().fresh(dataclasses.replace(model.config_of(DeducerConfig), **fixed), 0)
    selections = [problem.theory[:2] for problem in problems[:32]]
    inputs = [Layout(model.tokenizer).premises(premises) for premises in selections]
    deducer, t5 = (
        PromptedDeducer(model, Runner(), SearchOptions()),
        torch_paper.load_t5(str(model.config.pretrained)),
    )

    def generate(rows: list[Any]) -> list[Any]:
        ids, segments = tensors(rows)
        lengths = {"min_new_tokens": _DECODED_TOKENS, "max_new_tokens": _DECODED_TOKENS}
        return list(
            t5.generate(ids, attention_mask=segments > 0, do_sample=False, **lengths)[:, 1:]
            .cpu()
            .numpy()
        )

    contenders, ours, theirs, figures = _compare(
        lambda: deducer.deduce(selections, 1), generate, inputs
    )
    figures["agree"] = [best.text for (best,) in ours] == [
        deducer.text(tokens, ()) for tokens in theirs
    ]
    contenders |= _ctranslate2(str(model.config.pretrained), inputs)
    written = (
        (_weights(model, "decoder") + _weights(model, "embedding")) * _DECODED_TOKENS * len(inputs)
    )
    return _gflops(
        figures | race(contenders, repeats),
        written + _weights(model, "encoder") * sum(map(length_of, inputs)),
    )


def _ctranslate2(folder: str, inputs: Sequence[Any]) -> dict[str, Callable[[], Any]]:
    import ctranslate2

    with tempfile.TemporaryDirectory() as converted:
        ctranslate2.converters.TransformersConverter(folder).convert(converted, force=True)
        translator = ctranslate2.Translator(
            converted,
            device=torch.get_default_device().type,
            compute_type="float32",
            intra_threads=torch.get_num_threads(),
        )
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    pieces = [tokenizer.convert_ids_to_tokens(list(itertools.chain(*row))) for row in inputs]
    lengths = {"min_decoding_length": _DECODED_TOKENS, "max_decoding_length": _DECODED_TOKENS}
    run = functools.partial(translator.translate_batch, pieces, beam_size=1, **lengths)
    run()
    return {"ctranslate2": run}


def training_step(
    role: str, model: Model, problems: Sequence[Problem], repeats: int
) -> dict[str, Any]:
    """PyTorch gets the batch padded to its longest row."""
    layout, constants = Layout(model.tokenizer), None
    task: Any
    batch: list[Any]
    baseline: Any
    if role == "verifier":
        batch = [
            Contrast(p.theory[0], p.goal, p.theory[1], q.goal)
            for p, q in itertools.pairwise(problems[:3])
        ]
        task, constants = (
            tasks.ContrastTask(layout, model.config_of(VerifierConfig).backbone.labels, 1.0),
            position_constants(model),
        )
        baseline = torch_paper.PromptedDeberta(model)
        pairs = (tensors([layout.claim(e[n : n + 1], e[n + 1]) for e in batch]) for n in (0, 2))
        loss = functools.partial(baseline.contrast_loss, *pairs)
    else:
        make: Any = examples.selections if role == "selector" else examples.deductions
        batch = [next(make(problem)) for problem in problems[:16]]
        baseline = torch_paper.PromptedT5(torch_paper.load_t5(str(model.config.pretrained)), model)
        if role == "selector":
            task = tasks.SlotTask(layout, model.config_of(SelectorConfig).slots)
            tokens = tensors([layout.slots(e.goal, e.statements) for e in batch])
            loss = functools.partial(
                baseline.selection_loss, tokens, *map(torch.as_tensor, task.collate(batch)[1:])
            )
        else:
            task, targets = (
                tasks.DeductionTask(layout, model.config_of(DeducerConfig)),
                [layout.sentence(e.conclusion) for e in batch],
            )
            tokens = tensors([layout.premises(e.premises) for e in batch])
            padded = torch.as_tensor(pad(targets, max(map(len, targets)))).long()
            loss = functools.partial(baseline.deduction_loss, tokens, padded)
    schedule = Schedule(learning_rate=0.01, micro_batch=min(4, len(batch)))
    trainer = Trainer(model.network, task, sorted(model.owned), schedule, constants)
    optimizer = torch.optim.Adam(baseline.prompts.values(), 0.01)

    def torch_step() -> float:
        optimizer.zero_grad()
        (value := loss()).backward()
        torch.nn.utils.clip_grad_norm_(baseline.prompts.values(), 1.0)
        optimizer.step()
        return value.item()

    contenders = {"jax": lambda: trainer.step(batch), "torch": torch_step}
    (first_seconds, ours), theirs = timed(contenders["jax"]), torch_step()
    figures = {"rows": len(batch), "first_call_seconds": round(first_seconds, 1)}
    return (
        figures | {"agree": bool(np.isclose(ours, theirs, rtol=1e-3))} | race(contenders, repeats)
    )
