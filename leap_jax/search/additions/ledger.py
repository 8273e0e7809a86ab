"""What has been found about the goal: its best proof and, beyond the paper, refutation."""

from collections.abc import Sequence

from leap_jax.proof import Verdict
from leap_jax.search.additions.givens import Givens
from leap_jax.search.interfaces import Claim
from leap_jax.search.options import SearchOptions
from leap_jax.search.paths import Contender, Findings, Node, best_findings
from leap_jax.search.scheduler import Call, Coroutine


def verdict_of(findings: Findings, options: SearchOptions) -> Verdict:
    proof, refutation = findings
    proved = proof.node is not None and proof.score >= options.proved_threshold
    refuted = refutation.node is not None and refutation.score >= options.refuted_threshold
    if options.use_contradiction and refuted and not (proved and proof.score >= refutation.score):
        return Verdict.REFUTED
    return Verdict.PROVED if proved else Verdict.UNKNOWN


def weigh(nodes: Sequence[Node], goal: str) -> Coroutine[Findings]:
    """Checks each statement against the goal."""
    findings = Findings()
    beliefs = yield Call.VERIFY, [Claim((node.text,), goal) for node in nodes]
    for node, belief in zip(nodes, beliefs, strict=True):
        findings = findings.including(node, belief)
    return findings


class Ledger:
    """The paper's account: only the paths that stay in the buffer count."""

    def __init__(self, givens: Givens, goal: str, options: SearchOptions, best: Findings) -> None:
        self._givens, self._goal, self._options = givens, goal, options
        self.best = best
        self.deduced: dict[str, Node] = {}

    @property
    def settled(self) -> bool:
        """Whether the search may stop."""
        return False

    def note_drawn(self, deductions: Sequence[Contender]) -> Coroutine[None]:
        yield from ()

    def note_kept(self, deductions: Sequence[Contender]) -> Coroutine[None]:
        yield from self._verify(deductions)
        self.best = best_findings(contender.path.findings for contender in deductions)

    def _verify(self, deductions: Sequence[Contender]) -> Coroutine[None]:
        texts = [contender.path.deductions[-1] for contender in deductions]
        beliefs = yield Call.VERIFY, [Claim((text,), self._goal) for text in texts]
        for contender, text, belief in zip(deductions, texts, beliefs, strict=True):
            path = contender.path
            node = path.nodes.get(text) or self._givens.node(text)
            self.deduced[text] = max(node, self.deduced.get(text, node), key=lambda n: n.support)
            contender.path = path._replace(findings=path.findings.including(node, belief))


class EarlyLedger(Ledger):
    """Beyond the paper: every deduction drawn counts, and a verdict ends the search."""

    @property
    def settled(self) -> bool:
        return verdict_of(self.best, self._options) != Verdict.UNKNOWN

    def note_drawn(self, deductions: Sequence[Contender]) -> Coroutine[None]:
        yield from self._verify(deductions)
        self.best = best_findings([self.best, *(each.path.findings for each in deductions)])

    def note_kept(self, deductions: Sequence[Contender]) -> Coroutine[None]:
        yield from ()
