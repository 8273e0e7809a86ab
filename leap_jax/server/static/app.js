// The form. EXAMPLES and UPLOAD_BYTES come from examples.js, which the server writes.

import { $, button, count, element } from "./dom.js";
import { drawTurn } from "./interview.js";
import { drawResults, showChosenView } from "./proofs.js";
import { drawReadings } from "./readings.js";
import { post, upload } from "./requests.js";
import { addFile, currentTheory, darken, drawLines, removeFiles } from "./theory.js";

const SUBJECTS = {
  prove: ["goal", "Goal"], missing: ["goal", "Goal"], ask: ["question", "Question"],
  interview: ["goal", "Goal"], review: ["claims", "Claims, one a line"],
};
let running = new AbortController(); // of the last task, and of what its result goes on to ask

function stop(status) {
  running.abort();
  hideStop();
  $("status").className = "";
  $("status").textContent = status;
}

function show(nodes, warnings = []) {
  $("warnings").replaceChildren(...warnings.map((warning) => element("li", "", warning)));
  $("results").replaceChildren(...nodes);
  showChosenView();
}

function clearResult(status = "") {
  stop(status);
  show([]);
  darken();
}

// Does one task in place of the last. `work` takes a signal, and gives a summary to show.
async function perform(status, work) {
  stop(status);
  const { signal } = running = new AbortController();
  $("stop").hidden = false;
  try {
    const summary = await work(signal);
    if (signal.aborted) return;
    $("status").textContent = summary;
  } catch (error) {
    if (signal.aborted) return;
    $("status").className = "error";
    $("status").textContent = error.message;
  }
  hideStop();
}

function ask(status, command, fields, draw, theory = currentTheory()) {
  return perform(status, async (signal) => {
    const answer = await post(command, { ...theory, ...fields }, signal, $("waiting"));
    signal.throwIfAborted();
    show(draw(answer, { theory, signal }), answer.warnings);
    // The button that was pressed may be gone.
    if (command === "interview") ($("question") ?? $("status")).focus({ preventScroll: true });
    reveal();
    return answer.summary;
  });
}

// On a narrow screen the result lies under the form, and a long theory scrolls it away on any.
function reveal() {
  const { top } = $("status").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) $("status").scrollIntoView();
}

// A question stays until the next has come, so that a failed request loses no answers.
function interview(theory, goal, answers) {
  const goOn = (all) => interview(theory, goal, all);
  const draw = (turn, asked) => drawTurn(turn, answers, goOn, asked);
  ask("Searching…", "interview", { goal, answers: answers.map(({ fact, reply }) => ({ fact, reply })) },
    draw, theory);
}

function drawWithOffer(answer, asked) {
  const [{ goal, nearest_rule: rule }] = answer.results[0].proofs;
  const offer = button("", "Ask me what is needed", () => interview(asked.theory, goal, []));
  const states = rule?.conditions.map(({ state }) => state) ?? [];
  const isOpen = states.includes("open") && !states.includes("failed");
  return [...drawResults(answer, asked), ...(isOpen ? [element("p", "", offer)] : [])];
}

function run() {
  const command = $("command").value, [field] = SUBJECTS[command] ?? [], text = $("subject").value;
  const subject = field === "claims" ? text.split("\n").filter((line) => line.trim()) : text;
  const draw = command === "prove" ? drawWithOffer : drawResults;
  clearResult();
  if (command === "interview") interview(currentTheory(), text, []);
  else ask("Searching…", command, field ? { [field]: subject } : {}, draw);
}

// Each file's progress or refusal stands by the picker: on a phone, the status is out of sight.
async function uploadFiles(files, signal) {
  let added = 0;
  $("uploading").replaceChildren();
  for (const file of files) {
    const note = $("uploading").appendChild(element("p", "hint", `Reading ${file.name}…`));
    try {
      const found = await upload(file, signal);
      signal.throwIfAborted();
      leaveExample();
      addFile(found, () => clearResult(`${found.name} is removed.`));
      added += 1;
      note.remove();
    } catch (error) {
      note.classList.add("error");
      note.textContent = signal.aborted ? `${file.name} was not added: reading was stopped.` : error.message;
    }
  }
  if (!added) throw new Error("No file was added.");
  return `${count(added, "file")} added. Type your own facts under Theory, and ask.`;
}

// An example's rules must not take part in a proof about someone's file.
function leaveExample() {
  const [, , subject, theory] = EXAMPLES[$("example").selectedIndex] ?? [];
  if ($("theory").value === theory) $("theory").value = "";
  if ($("subject").value === subject) $("subject").value = "";
  $("example").selectedIndex = -1;
  drawLines();
}

function hideStop() {
  if (document.activeElement === $("stop")) $("run").focus();
  $("stop").hidden = true;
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
  removeFiles();
  $("uploading").replaceChildren();
  showSubject();
  clearResult();
}

$("example").append(...EXAMPLES.map(([name]) => element("option", "", name)));
$("example").addEventListener("change", showExample);
$("command").addEventListener("change", showSubject);
$("file").addEventListener("change", () => {
  const files = [...$("file").files];
  $("file").value = ""; // so that the same file can be chosen again
  if (!files.length) return;
  clearResult();
  perform("Reading…", (signal) => uploadFiles(files, signal));
});
$("read").addEventListener("click", () => {
  clearResult();
  ask("Reading…", "read", {}, drawReadings);
});
$("short").addEventListener("change", showChosenView);
$("stop").addEventListener("click", () => stop("Stopped."));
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
