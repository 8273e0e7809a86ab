// One question of an interview, or its outcome, over the answers so far.

import { button, element } from "./dom.js";
import { drawResults, drawTree } from "./proofs.js";

function drawQuestion({ text, rule, citation }, answer) {
  const heading = Object.assign(element("h2", "", text), { id: "question", tabIndex: -1 });
  const field = Object.assign(element("input", ""),
    { id: "value", type: "text", required: true, autocomplete: "off" });
  const label = Object.assign(element("label", "", "Or a value or a sentence"), { htmlFor: "value" });
  const form = element("form", "", label, element("div", "row", field, element("button", "", "Answer")));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (field.value.trim()) answer(field.value);
  });
  const replies = ["Yes", "No", "Don't know"].map((reply) => button("", reply, () => answer(reply)));
  const reason = rule ? [element("p", "hint", `For the rule: ${rule}`, citation ? ` (${citation})` : "")] : [];
  const group = element("div", "", heading, ...reason, element("div", "row", ...replies), form);
  group.setAttribute("role", "group");
  group.setAttribute("aria-labelledby", "question");
  return group;
}

function drawOutcome(turn, asked) {
  const { nearest_rule: rule } = turn.results[0].proofs[0];
  const others = turn.obstacles.filter(({ text }) => !rule?.conditions.some((each) => each.text === text));
  const heading = others.length ? [element("h2", "", "What else stands in the way")] : [];
  return [...drawResults(turn, asked), ...heading, ...others.map((each) => drawTree(each, asked.theory))];
}

// `goOn` takes the answers from which the next turn starts.
export function drawTurn(turn, answers, goOn, asked) {
  const { question, note } = turn;
  const answer = (reply) => goOn([...answers, { ...question, reply }]);
  const drawn = [element("p", "remark", note),
    ...(question ? [drawQuestion(question, answer)] : drawOutcome(turn, asked))];
  if (!answers.length) return drawn;
  const given = answers.map(({ text, reply }) => element("li", "", `${text} `, element("b", "", reply)));
  return [...drawn, element("h2", "", "Your answers"), element("ol", "answers", ...given),
    button("", "Take back the last", () => goOn(answers.slice(0, -1)))];
}
