// A proof as a tree, and for an unknown goal, why not.

import { $, button, element } from "./dom.js";
import { drawPlanning } from "./planning.js";
import { light } from "./theory.js";

const STATES = { met: "✓ met", open: "? open", failed: "✗ failed" };
const KINDS = {
  reading: "How a statement was understood. Check that it says the same.",
  match: "A fact taken to meet or deny a clause. Check that it does.",
  deduction: "What follows by logic from the statements under it.",
};

// A statement that, when pressed, lights what it rests on.
function drawStatement(className, text, onPress) {
  const node = button(`statement ${className}`, text, () => {
    for (const other of document.querySelectorAll("[aria-pressed]")) {
      other.setAttribute("aria-pressed", String(other === node));
    }
    onPress();
  });
  node.setAttribute("aria-pressed", "false");
  return node;
}

export function drawTree(root, theory, className = "") {
  const sources = new Map(); // a statement that is used twice has its premises once
  const key = ({ kind, text }) => `${kind} ${text}`;
  function draw(branch) {
    const { text, note, kind, lines, premises } = branch, below = premises.map(draw);
    if (!sources.has(key(branch))) {
      const leaves = kind === "given" ? [text] : premises.flatMap((each) => [...sources.get(key(each))]);
      sources.set(key(branch), new Set(leaves));
    }
    const statement = drawStatement(kind, text, () => light(theory, lines, sources.get(key(branch))));
    const label = element("small", `note ${kind}`, STATES[kind] ?? note);
    const item = element("li", "", element("div", "branch", statement, label));
    if (below.length) item.append(element("ul", "", ...below));
    return item;
  }
  return element("ul", `tree ${className}`, draw(root));
}

function drawTrees({ tree, short_tree: short }, theory) {
  if (JSON.stringify(tree) === JSON.stringify(short)) return tree ? [drawTree(tree, theory)] : [];
  return [drawTree(short, theory, "short"), drawTree(tree, theory, "full")];
}

export function showChosenView() {
  $("short-row").hidden = !document.querySelector(".tree.short");
  $("results").classList.toggle("in-full", !$("short").checked);
}

function drawKinds(proofs) {
  const used = new Set(proofs.flatMap((proof) => proof.steps.map((step) => step.kind)));
  const terms = Object.entries(KINDS).filter(([kind]) => used.has(kind))
    .flatMap(([kind, meaning]) => [element("dt", kind, kind), element("dd", "", meaning)]);
  return terms.length ? [element("dl", "legend kinds", ...terms)] : [];
}

// `asked` has the theory as it was sent, and the signal that ends the question.
function drawProof(proof, asked) {
  const score = proof.verdict === "refuted" ? proof.refutation_score : proof.score;
  const badge = element("span", `verdict ${proof.verdict}`, `${proof.verdict} ${score.toFixed(2)}`);
  return element("article", "", element("h3", "", badge, proof.goal), proof.caption,
    ...drawTrees(proof, asked.theory), element("p", "remark", proof.remark), drawPlanning(proof, asked));
}

export function drawResults({ results }, asked) {
  const drawn = results.flatMap(({ heading, proofs }) => [
    ...(heading ? [element("h2", "", heading)] : []),
    ...proofs.map((proof) => drawProof(proof, asked)),
  ]);
  return [...drawn, ...drawKinds(results.flatMap((result) => result.proofs))];
}
