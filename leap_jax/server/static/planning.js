// The search behind a proof, which is asked for when it is first opened.

import { element } from "./dom.js";
import { post } from "./requests.js";

function drawLegend() {
  const terms = [
    ["Candidate", "Statements to combine (a selection), or what to conclude from them (a deduction)."],
    ["Leads to", "What the search reached when it looked ahead from the candidate."],
    ["Before", "How likely the models find the path up to here, as a log-probability: " +
      "0 is certain, and lower is less likely."],
    ["After", "That score, lowered by how far the look-ahead fell short of the goal. " +
      "The highest are kept."],
  ];
  return element("dl", "legend",
    ...terms.flatMap(([term, meaning]) => [element("dt", "", term), element("dd", "", meaning)]));
}

function drawDecision(decision) {
  const row = (tag, className, cells) => element("tr", className,
    ...cells.map((cell, column) => element(tag, column > 1 ? "number" : "", cell)));
  const number = (score) => score.toFixed(2).replace("-0.00", "0.00");
  return element("table", "",
    element("caption", "", `Step ${decision.step}, ${decision.kind}`),
    row("th", "", ["Candidate", "Leads to", "Before", "After"]),
    ...decision.candidates.map((each) => row("td", each.kept ? "" : "dropped", [
      (each.conclusion ?? each.premises.join("\n")) + (each.kept ? "" : " (dropped)"),
      each.rollout.join("\n"), number(each.score), number(each.planned_score)])));
}

export function drawPlanning(proof, { theory, signal }) {
  const note = element("p", "waiting");
  note.setAttribute("aria-live", "polite");
  const body = element("div", "", "Searching…", note);
  const details = element("details", "planning", element("summary", "", "Planning"), body);
  details.addEventListener("toggle", async () => {
    try {
      const added = proof.added.map((text) => ({ text, citation: "assumed" }));
      const statements = [...theory.statements, ...added];
      const request = { ...theory, statements, goal: proof.goal, explain: true };
      const trace = (await post("prove", request, signal, note)).results[0].proofs[0].trace ?? [];
      body.replaceChildren(
        ...(trace.length ? [drawLegend(), ...trace.map(drawDecision)] : ["The search took no step."]));
    } catch (error) {
      body.replaceChildren(error.message);
    }
  }, { once: true });
  return details;
}
