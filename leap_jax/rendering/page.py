"""A proof and its planning trace as HTML that needs no script and no other file."""

import html
from collections.abc import Sequence

from leap_jax.proof import Candidate, Decision, Proof, Verdict
from leap_jax.rendering.escaping import visible
from leap_jax.rendering.tree import Branch, caption, headline, limit_note, opinion_note, proof_tree

# Every rule is under .leap, because Jupyter shares one page among all outputs.
_STYLE = """
.leap { font: 15px/1.5 system-ui, sans-serif; max-width: 60rem; overflow-wrap: anywhere; }
.leap h1 { font-size: 1.35rem; margin: 0 0 1rem; }
.leap h2 { font-size: 1.1rem; margin: 1.75rem 0 .25rem; }
.leap .verdict { color: #fff; background: #57606a; border-radius: .35rem; padding: .15rem .6rem;
  margin-right: .5rem; font-size: 1rem; white-space: nowrap; }
.leap .proved { background: #1a7f37; }
.leap .refuted { background: #c0262d; }
.leap ul { list-style: none; margin: 0; padding: 0; }
.leap li li { position: relative; margin-left: 1rem; padding-left: 1.4rem;
  border-left: 1px solid #888; }
.leap li li:last-child { border-left-color: transparent; }
.leap li li::before { content: ""; position: absolute; left: -1px; top: 0; width: 1.2rem;
  height: 1.35rem; border: solid #888; border-width: 0 0 1px 1px; }
.leap .statement { display: inline-block; margin: .35rem .5rem 0 0; padding: .2rem .6rem;
  border: 1px solid #8888; border-radius: .35rem; }
.leap .deduced { background: #3b82f622; border-color: #3b82f6; }
.leap .reading, .leap .match { background: #d9770622; border-color: #d97706; }
.leap .match, .leap .open, .leap .rule { border-style: dashed; }
.leap .met { background: #1a7f3722; border-color: #1a7f37; }
.leap .failed { background: #c0262d22; border-color: #c0262d; }
.leap small, .leap .dropped { opacity: .7; }
.leap summary { cursor: pointer; font-weight: 600; margin-top: .6rem; }
.leap table { border-collapse: collapse; width: 100%; table-layout: fixed; font-size: .9rem; }
.leap th, .leap td { text-align: left; vertical-align: top; padding: .3rem .5rem;
  border-bottom: 1px solid #8884; }
.leap .number { text-align: right; width: 11%; font-variant-numeric: tabular-nums; }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def render_page(proof: Proof, citations: Sequence[str] | None = None) -> str:
    """`proof` as a whole HTML page. `citations` labels each statement of its theory."""
    return _document(proof.goal, render_fragment(proof, citations))


def render_sections(
    title: str,
    notes: Sequence[str],
    sections: Sequence[tuple[str, Sequence[tuple[Proof, Sequence[str]]]]],
) -> str:
    """An HTML page of many proofs under `title`, with `notes` as warnings.

    Each of `sections` is a heading, and proofs with their citations.
    """
    parts = [f"<h1>{_escape(title)}</h1>", *(f"<p>Warning: {_escape(note)}</p>" for note in notes)]
    for heading, proofs in sections:
        parts += [f"<h2>{_escape(heading)}</h2>"] * bool(heading)
        parts += (_proof(proof, citations, "h3") for proof, citations in proofs)
    return _document(title, _styled("".join(parts)))


def _document(title: str, body: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta name="color-scheme" content="light dark">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<title>{_escape(title)}</title></head><body style="margin: 1.5rem">'
        f"{body}</body></html>\n"
    )


def render_fragment(proof: Proof, citations: Sequence[str] | None = None) -> str:
    """`proof` as styled HTML for another page. `citations` labels each given statement."""
    return _styled(_proof(proof, citations, "h1"))


def _proof(proof: Proof, citations: Sequence[str] | None, heading: str) -> str:
    badge = f'<span class="verdict {proof.verdict.value}">{headline(proof)}</span>'
    parts = [f"<{heading}>{badge} {_escape(proof.goal)}</{heading}>", caption(proof)]
    if tree := proof_tree(proof, citations):
        parts.append(f"<ul>{_branch(tree)}</ul>")
    parts += (f"<p>{note}</p>" for note in (limit_note(proof), opinion_note(proof)) if note)
    if proof.conflict:
        parts += ["<h2>The opposite follows too</h2>", _proof(proof.conflict, citations, "h3")]
    if proof.verdict == Verdict.UNKNOWN:
        parts += (f"<p>The model could not read: {_escape(text)}</p>" for text in proof.unread)
    if proof.trace:
        parts.append(
            "<h2>Planning</h2>"
            "<small>A path's log-probability, before and after looking ahead.</small>"
        )
        parts += map(_decision, proof.trace)
    return "".join(parts)


def _styled(body: str) -> str:
    # The last two classes keep MathJax from reading dollar signs in a notebook.
    classes = "leap tex2jax_ignore mathjax_ignore"
    return f'<style>{_STYLE}</style><div class="{classes}">{body}</div>'


def _escape(text: str) -> str:
    return html.escape(visible(text))


def _branch(branch: Branch) -> str:
    kind = "statement " + ("deduced" if branch.kind == "deduction" else branch.kind)
    below = f"<ul>{''.join(map(_branch, branch.premises))}</ul>" if branch.premises else ""
    text, note = _escape(branch.text), _escape(branch.note)
    return f'<li><span class="{kind}">{text}</span><small>{note}</small>{below}</li>'


def _decision(decision: Decision) -> str:
    numbers = "".join(f'<th class="number">{name}</th>' for name in ("Verifier", "Before", "After"))
    is_open = " open" if decision.kind == "selection" and decision.step <= 3 else ""
    return (
        f"<details{is_open}><summary>Step {decision.step}, {decision.kind}</summary><table>"
        f"<tr><th>Candidate</th><th>Leads to</th>{numbers}</tr>"
        f"{''.join(map(_candidate, decision.candidates))}</table></details>"
    )


def _candidate(candidate: Candidate) -> str:
    shown = "<br>".join(
        map(_escape, [candidate.conclusion] if candidate.conclusion else candidate.premises)
    )
    scores = (candidate.rollout_score, candidate.score, candidate.planned_score)
    cells = "".join(f'<td class="number">{"" if s is None else f"{s:z.2f}"}</td>' for s in scores)
    kind, note = ("kept", "") if candidate.kept else ("dropped", " <small>(dropped)</small>")
    reached = "<br>".join(map(_escape, candidate.rollout))
    return f'<tr class="{kind}"><td>{shown}{note}</td><td>{reached}</td>{cells}</tr>'
