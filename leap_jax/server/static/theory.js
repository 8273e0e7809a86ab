// The theory: the typed text and the uploaded files, with the statements in use lit.

import { $, button, count, element } from "./dom.js";

const files = new Map(); // by name: its statements, and its place on the page

// As a request gives it. Later edits do not change this copy.
export function currentTheory() {
  const statements = [...files.values()].flatMap((file) => file.statements);
  return { theory: $("theory").value, statements: structuredClone(statements) };
}

export function drawLines(marked = [], className = "") {
  const lines = $("theory").value.split("\n");
  $("lines").replaceChildren(
    ...lines.map((text, index) => element("div", marked.includes(index + 1) ? className : "", text)));
}

// Lights typed `lines`, and the files' statements among `texts`. `asked` is the theory they are of.
export function light(asked, lines, texts) {
  // After an edit, line numbers no longer hold.
  drawLines($("theory").value === asked.theory ? lines : [], "lit");
  for (const { statements, details, list } of files.values()) {
    statements.forEach(({ text }, index) => {
      if (list.children[index].classList.toggle("lit", texts.has(text))) details.open = true;
    });
  }
  document.querySelector(".lit")?.scrollIntoView({ block: "nearest" });
}

export const darken = () => light({}, [], new Set());

export function selectLines(numbers) {
  const lines = $("theory").value.split("\n");
  const end = (number) => lines.slice(0, number).join("\n").length;
  $("theory").focus();
  $("theory").setSelectionRange(numbers[0] > 1 ? end(numbers[0] - 1) + 1 : 0, end(numbers.at(-1)));
}

function drawStatements(name, { statements, list }) {
  list.replaceChildren(...statements.map(({ text, citation }) =>
    element("li", "", text, " ", element("small", "", citation.slice(`${name}, `.length)))));
}

// A file takes the place of an earlier one of its name.
export function addFile({ name, statements, warnings }, onRemove) {
  const list = element("ul", "statements");
  const details = element("details", "",
    element("summary", "", `${name}: ${count(statements.length, "statement")}`), list);
  const remove = button("", "Remove", () => {
    removeFile(name);
    $("file").focus();
    onRemove();
  });
  remove.setAttribute("aria-label", `Remove ${name}`);
  const item = element("li", "", details, remove,
    element("ul", "warnings", ...warnings.map((warning) => element("li", "", warning))));
  removeFile(name);
  files.set(name, { statements, item, details, list });
  drawStatements(name, files.get(name));
  $("files").append(item);
}

function removeFile(name) {
  files.get(name)?.item.remove();
  files.delete(name);
}

export function removeFiles() {
  [...files.keys()].forEach(removeFile);
}

// Rewrites one statement of a file, which keeps its citation.
export function rewrite({ text, citation }, newText) {
  for (const [name, file] of files) {
    const found = file.statements.find((each) => each.text === text && each.citation === citation);
    if (found) {
      found.text = newText;
      drawStatements(name, file);
    }
  }
}
