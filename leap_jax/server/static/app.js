"use strict";

// EXAMPLES comes from examples.js, which the server writes.
const SUBJECTS = {
  prove: ["goal", "Goal"], missing: ["goal", "Goal"], ask: ["question", "Question"],
  review: ["claims", "Claims, one a line"],
};
const ACTIVITIES = {
  compiling: "The models are being compiled, which happens once for each size of input.",
  chatting: "Waiting for the chat model's replies.",
  searching: "The search is still trying steps.",
};
const PATIENCE = 2000, POLL = 1000; // in milliseconds
const $ = (id) => document.getElementById(id);
let running = new AbortController(); // of the last question, and of its planning traces

// Text only ever enters the page as text nodes.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

// Until the function returned is called, `note` says what a long wait is for.
function explainWait(note) {
  let over = false;
  async function update() {
    let text;
    try {
      const { activity, requests } = await (await fetch("api/status")).json();
      const others = requests - 1;
      text = (ACTIVITIES[activity] ?? "Waiting for the answer to arrive.") + (others > 0
        ? ` It takes turns with ${others} other request${others > 1 ? "s" : ""}.` : "");
    } catch {
      text = "Waiting for the server, which does not answer.";
    }
    if (over) return;
    if (note.textContent !== text) note.textContent = text; // a screen reader says each change
    timer = setTimeout(update, POLL);
  }
  let timer = setTimeout(update, PATIENCE);
  return () => {
    over = true;
    clearTimeout(timer);
    note.textContent = "";
  };
}

// Aborting closes the connection, at which the server ends the search.
async function post(command, body, signal, note) {
  const stopExplaining = explainWait(note);
  try {
    const response = await fetch(`api/${command}`, {
      method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body),
      signal,
    }).catch(() => { throw new Error("The server cannot be reached. Is it still running?"); });
    const answer = await response.json().catch(() => null);
    if (!response.ok || !answer) {
      throw new Error(answer?.error ?? `The answer cannot be read (status ${response.status}).`);
    }
    return answer;
  } finally {
    stopExplaining();
  }
}

function drawLines(lit = []) {
  const lines = $("theory").value.split("\n");
  $("lines").replaceChildren(
    ...lines.map((text, index) => element("div", lit.includes(index + 1) ? "lit" : "", text)));
}

function drawBranch(branch, theory) {
  const button = element("button", branch.premises.length ? "deduced" : "", branch.text);
  button.type = "button";
  button.setAttribute("aria-pressed", "false");
  button.addEventListener("click", () => {
    for (const other of document.querySelectorAll("[aria-pressed]")) {
      other.setAttribute("aria-pressed", String(other === button));
    }
    // After an edit, the proof's line numbers no longer hold.
    drawLines($("theory").value === theory ? branch.lines : []);
    document.querySelector(".lit")?.scrollIntoView({ block: "nearest" });
  });
  const item = element("li", "", button, element("small", "", branch.note));
  if (branch.premises.length) {
    item.append(element("ul", "", ...branch.premises.map((each) => drawBranch(each, theory))));
  }
  return item;
}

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

function drawPlanning(proof, theory) {
  const { signal } = running, note = element("p", "waiting");
  note.setAttribute("aria-live", "polite");
  const body = element("div", "", "Searching…", note);
  const details = element("details", "", element("summary", "", "Planning"), body);
  details.addEventListener("toggle", async () => {
    try {
      const request = { theory: [theory, ...proof.added].join("\n\n"), goal: proof.goal, explain: true };
      const trace = (await post("prove", request, signal, note)).results[0].proofs[0].trace ?? [];
      body.replaceChildren(
        ...(trace.length ? [drawLegend(), ...trace.map(drawDecision)] : ["The search took no step."]));
    } catch (error) {
      body.replaceChildren(error.message);
    }
  }, { once: true });
  return details;
}

function drawProof(proof, theory) {
  const score = proof.verdict === "refuted" ? proof.refutation_score : proof.score;
  const badge = element("span", `verdict ${proof.verdict}`, `${proof.verdict} ${score.toFixed(2)}`);
  const tree = element("ul", "tree", ...(proof.tree ? [drawBranch(proof.tree, theory)] : []));
  return element("article", "", element("h3", "", badge, proof.goal), proof.caption, tree,
    proof.remark, drawPlanning(proof, theory));
}

async function run() {
  const command = $("command").value, theory = $("theory").value;
  running.abort();
  const { signal } = running = new AbortController();
  const [field] = SUBJECTS[command] ?? [], text = $("subject").value;
  const subject = field === "claims" ? text.split("\n").filter((line) => line.trim()) : text;
  $("status").className = "";
  $("status").textContent = "Searching…";
  $("results").replaceChildren();
  $("warnings").replaceChildren();
  $("stop").hidden = false;
  drawLines();
  try {
    const answer = await post(command, field ? { theory, [field]: subject } : { theory },
      signal, $("waiting"));
    if (signal.aborted) return;
    $("status").textContent = answer.summary;
    $("warnings").append(...answer.warnings.map((warning) => element("li", "", warning)));
    for (const result of answer.results) {
      if (result.heading) $("results").append(element("h2", "", result.heading));
      $("results").append(...result.proofs.map((proof) => drawProof(proof, theory)));
    }
  } catch (error) {
    if (signal.aborted) return;
    $("status").className = "error";
    $("status").textContent = error.message;
  } finally {
    if (!signal.aborted) hideStop();
  }
}

function hideStop() {
  if (document.activeElement === $("stop")) $("run").focus();
  $("stop").hidden = true;
}

function stop() {
  running.abort();
  hideStop();
  $("status").textContent = "Stopped.";
}

function showSubject() {
  const [field, label] = SUBJECTS[$("command").value] ?? [];
  $("subject-row").hidden = !field;
  $("subject").required = Boolean(field);
  $("subject").rows = field === "claims" ? 4 : 1;
  $("subject-label").textContent = label ?? "";
}

function showExample() {
  [, $("command").value, $("subject").value, $("theory").value] = EXAMPLES[$("example").selectedIndex];
  showSubject();
  drawLines();
}

$("example").append(...EXAMPLES.map(([name]) => element("option", "", name)));
$("example").addEventListener("change", showExample);
$("command").addEventListener("change", showSubject);
$("stop").addEventListener("click", stop);
$("theory").addEventListener("input", () => drawLines());
$("subject").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && $("command").value !== "review") {
    event.preventDefault();
    $("form").requestSubmit();
  }
});
$("form").addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
showExample();
