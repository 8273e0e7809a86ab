"""Everything that can be evaluated, behind one interface."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import leap_jax
from leap_jax import _provenance as provenance
from leap_jax import checkpoint as checkpoints
from leap_jax._system.limits import MAX_BASELINE_TOKENS
from leap_jax.errors import InputError
from leap_jax.evaluation import translation
from leap_jax.evaluation.overlap import overlap_scores
from leap_jax.llm import baselines
from leap_jax.llm.models import ChatModels
from leap_jax.llm.options import LlmOptions
from leap_jax.proof import Problem, Proof, Verdict
from leap_jax.search.interfaces import Belief, Claim
from leap_jax.search.options import SearchOptions
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import VerifierConfig
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.inputs import Layout
from leap_jax.slm.unification import NeuralUnification
from leap_jax.slm.verifier import PromptedVerifier

_CHAT_METHODS = (*baselines.PROMPTED, "selection_inference")
_ROLES = {
    "baseline_t5": ["goal_writer"],
    "ruletaker": ["classifier"],
    "neural_unification": ["unifier", "fact_checker"],
}
METHODS = (
    "leap",
    "overlap",
    *_ROLES,
    "first_order",
    "gold_first_order",
    "verifier",
    *_CHAT_METHODS,
)
_BASELINE_THRESHOLD = 0.5


class Result(NamedTuple):
    score: float
    verdict: Verdict | None  # None if an LLM's answer could not be read
    proof: Proof | None = None


@dataclasses.dataclass
class Method:
    name: str
    solve: Callable[
        [Sequence[Problem]], list[list[Result]]
    ]  # a result for each goal of each problem
    settings: dict[str, Any]
    check: Callable[..., None] = lambda theory, *goals: None
    usage: Callable[[], dict[str, Any]] = dict
    problems_at_once: int = 32

    def goal_by_goal(self) -> "Method":
        """The same method, to which a problem's goals are no longer choices among each other."""

        def solve(problems: Sequence[Problem]) -> list[list[Result]]:
            singles = [
                dataclasses.replace(p, goals=(goal,), answer=None)
                for p in problems
                for goal in p.goals
            ]
            return _by_problem(problems, [result for (result,) in self.solve(singles)])

        return dataclasses.replace(self, solve=solve)


def make_method(
    kind: str, checkpoint: str | None, options: dict[str, Any], *, solver_seconds: float = 5.0
) -> Method:
    if kind == "leap":
        return _leap(checkpoint, options)
    if kind == "verifier":
        return _verifier_alone(checkpoint, options)
    if "verifier" in options:
        raise InputError(f"--method={kind} takes no --verifier")
    if kind in _CHAT_METHODS:
        return _chat_baseline(kind, options)
    if kind.endswith("first_order"):
        return _first_order(kind, checkpoint, options, solver_seconds)
    if kind == "overlap":
        return Method("Word overlap", _scored(_overlap, threshold=1), {})
    return _whole_theory_baseline(kind, checkpoint, options)


def _whole_theory_baseline(kind: str, checkpoint: str | None, options: dict[str, Any]) -> Method:
    search = SearchOptions.from_keywords(options)
    directory = checkpoints.locate(checkpoint)
    model, *others = checkpoints.restore(
        directory, dtype=search.dtype, roles=_ROLES[kind]
    ).models.values()
    settings = provenance.model_settings(checkpoint, search, {})
    runner, layout = Runner(search.batch_size), Layout(model.tokenizer)

    def check(theory: Sequence[str], *goals: str) -> None:
        count = sum(len(layout.sentence(text)) for text in theory)
        count += max(len(layout.sentence(goal)) for goal in goals)
        if count > MAX_BASELINE_TOKENS:
            raise InputError(
                f"the theory and goal have {count:,} tokens; "
                f"{kind} reads at most {MAX_BASELINE_TOKENS:,}"
            )

    if kind == "neural_unification":
        solve = _scored(NeuralUnification(model, others[0], runner).scores)
        return Method("Neural Unification", solve, settings, check)
    if kind == "ruletaker":
        verify = PromptedVerifier(model, runner, refined=False).verify
        solve = _scored(lambda claims: [belief.entailment for belief in verify(claims)])
        return Method("RuleTaker-style", solve, settings, check)
    score = PromptedDeducer(model, runner, search).mean_log_likelihoods
    solve = _scored(lambda claims: list(map(math.exp, score(claims))))
    return Method("Baseline-T5", solve, settings, check)


def _first_order(
    kind: str, checkpoint: str | None, options: dict[str, Any], seconds: float
) -> Method:
    llm = {name: value for name, value in options.items() if name.startswith("llm_")}
    chat = ChatModels(LlmOptions.from_keywords(llm)) if llm and kind == "first_order" else None
    translate: translation.Translator
    if chat:
        name, translate = "LLM", translation.by_chat(chat)
        settings = provenance.model_settings(None, None, llm)
    elif kind == "first_order":
        search = SearchOptions.from_keywords(options)
        stored = checkpoints.restore(
            checkpoints.locate(checkpoint), dtype=search.dtype, roles=["translator"]
        )
        writer = PromptedDeducer(stored.models["translator"], Runner(search.batch_size), search)
        name, translate = "T5", translation.by_t5(writer)
        settings = provenance.model_settings(checkpoint, search, {})
    else:
        name, translate, settings = "gold formulas", translation.gold, {}
    prover = translation.Prover(translate, seconds)
    return Method(
        f"First-order logic ({name})",
        lambda problems: [[Result(float(v == Verdict.PROVED), v)] for v in prover.decide(problems)],
        settings | {"solver_seconds": seconds},
        usage=lambda: {"solver": prover.usage(), **({"llm": chat.client.usage()} if chat else {})},
    ).goal_by_goal()


def _verifier_alone(checkpoint: str | None, options: dict[str, Any]) -> Method:
    """The most probable of the verifier's labels, with no search."""
    if "verifier" in options or any(name.startswith("llm_") for name in options):
        raise InputError("--method=verifier judges a checkpoint's own verifier")
    search = SearchOptions.from_keywords(options)
    stored = checkpoints.restore(
        checkpoints.locate(checkpoint), dtype=search.dtype, roles=["verifier"]
    )
    model = stored.models["verifier"]
    verifier = PromptedVerifier(model, Runner(search.batch_size), refined=search.refined)

    def result(belief: Belief) -> Result:
        shares = {
            Verdict.PROVED: belief[0],
            Verdict.REFUTED: belief[1],
            Verdict.UNKNOWN: 1 - sum(belief),
        }
        return Result(belief.entailment, max(shares, key=shares.__getitem__))

    def solve(problems: Sequence[Problem]) -> list[list[Result]]:
        beliefs = verifier.verify([Claim(p.theory, goal) for p in problems for goal in p.goals])
        return _by_problem(problems, list(map(result, beliefs)))

    refined = search.refined and model.config_of(VerifierConfig).refined_prompt_length
    settings = provenance.model_settings(checkpoint, search, {})
    return Method(
        "Refined verifier" if refined else "Verifier", solve, settings, problems_at_once=512
    )


def _by_problem(problems: Sequence[Problem], results: Sequence[Result]) -> list[list[Result]]:
    flat = iter(results)
    return [[next(flat) for _ in problem.goals] for problem in problems]


def _overlap(claims: list[Claim]) -> list[float]:
    return [overlap_scores(theory, [goal])[0] for theory, goal in claims]


def _scored(
    score: Callable[[list[Claim]], list[float]], threshold: float = _BASELINE_THRESHOLD
) -> Callable[..., list[list[Result]]]:
    def solve(problems: Sequence[Problem]) -> list[list[Result]]:
        scores = score(
            [Claim(problem.theory, goal) for problem in problems for goal in problem.goals]
        )
        verdicts = (Verdict.PROVED if s >= threshold else Verdict.UNKNOWN for s in scores)
        return _by_problem(problems, list(map(Result, scores, verdicts)))

    return solve


def _leap(checkpoint: str | None, options: dict[str, Any]) -> Method:
    options = {"compiling": "full", **options}  # a resumed run then has the same last bits
    reasoner = leap_jax.load(checkpoint, **options)
    uses_llm = "llm_model" in options

    def solve(problems: Sequence[Problem]) -> list[list[Result]]:
        proofs = reasoner.prove_many((p.theory, goal) for p in problems for goal in p.goals)
        # The paper scores an LLM's own answer; the verifier's score only breaks its ties.
        scores = [
            (p.score + (p.opinion == Verdict.PROVED)) / 2 if uses_llm else p.score for p in proofs
        ]
        verdicts = [None if p.unparsed else p.opinion or p.verdict for p in proofs]
        return _by_problem(problems, list(map(Result, scores, verdicts, proofs)))

    verifier = checkpoints.read_manifest(checkpoints.locate(checkpoint))["models"]["verifier"]
    refined = (
        reasoner.options.refined
        and verifier["refined_prompt_length"] > 0
        and "verifier" not in options
    )
    if reasoner.options.planning:
        name = "System B" if refined else "System A"
    else:
        name = "Base with the refined verifier" if refined else "Base"
    settings = provenance.model_settings(checkpoint, reasoner.options, options)
    return Method(name, solve, settings, reasoner.check, reasoner.usage, 2 if uses_llm else 32)


def _chat_baseline(kind: str, options: dict[str, Any]) -> Method:
    llm = {name: value for name, value in options.items() if name.startswith("llm_")}
    if not llm:
        raise InputError(f"--method={kind} needs --llm_model")
    chat = ChatModels(LlmOptions.from_keywords(llm))
    steps = options.get("max_steps", SearchOptions().max_steps)

    def solve(problems: Sequence[Problem]) -> list[list[Result]]:
        if kind == "selection_inference":
            verdicts = baselines.select_and_infer(chat, problems, steps)
        else:
            verdicts = baselines.answer_directly(chat, problems, kind)
        return [[Result(float(v == Verdict.PROVED), v) for v in each] for each in verdicts]

    settings = provenance.model_settings(None, None, llm) | {"max_steps": steps}
    name = kind.replace("_", " ").capitalize()
    return Method(
        name, solve, settings, usage=lambda: {"llm": chat.client.usage()}, problems_at_once=8
    )
