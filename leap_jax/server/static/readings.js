// Each statement beside its reading, and a way to correct it.

import { $, button, element } from "./dom.js";
import { post } from "./requests.js";
import { drawLines, rewrite, selectLines } from "./theory.js";

const HINT = "Each clause is in brackets. To correct a reading, write it in place of its statement, " +
  "as in: if [you are a member] and [you have paid] then [you may vote]";

function drawReading({ reading, score }) {
  if (reading === null) return [element("span", "flag", "Not read."), " Reword it, or write its reading."];
  const parts = reading === "=" ? ["As written."] : reading.split(/(\[[^\]]*\])/)
    .map((part, index) => (index % 2 ? element("span", "clause", part) : part));
  return [...parts, " ", element("small", "", `score ${score.toFixed(2)}`)];
}

// A file's statement is corrected here, and only to something that the server accepts.
function drawCorrection(row, item, signal) {
  const field = element("textarea", ""), note = element("p", "hint");
  field.value = row.reading && row.reading !== "=" ? row.reading : row.text;
  field.rows = 3;
  note.setAttribute("role", "alert");
  const close = (shown) => {
    const redrawn = drawRow(shown, signal);
    item.replaceWith(redrawn);
    redrawn.querySelector("button").focus();
  };
  const form = element("form", "", element("label", "", "Wording or reading", field),
    element("button", "", "Save"), " ", button("", "Cancel", () => close(row)), note);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const statement = { text: field.value.trim().replace(/\s+/g, " "), citation: row.citation };
    try {
      const answer = await post("read", { theory: "", statements: [statement] }, signal, element("p", ""));
      rewrite(row, statement.text);
      close(answer.readings[0]);
      $("status").textContent = `Saved: ${row.citation}.`;
    } catch (error) {
      note.replaceChildren(element("span", "error", error.message));
    }
  });
  return form;
}

function drawRow(row, signal) {
  const edit = button("small", "Edit", () => {
    if (row.lines.length) return selectLines(row.lines);
    if (!item.querySelector("form")) item.append(drawCorrection(row, item, signal));
    item.querySelector("textarea").focus();
  });
  edit.setAttribute("aria-label", `Edit ${row.citation}`);
  const item = element("li", row.reading === null ? "unread" : "",
    element("div", "", row.text, " ", element("small", "", row.citation)),
    element("div", "", ...drawReading(row), " ", edit));
  return item;
}

export function drawReadings({ readings }, { theory, signal }) {
  const unread = readings.filter((row) => row.reading === null);
  if ($("theory").value === theory.theory) drawLines(unread.flatMap((row) => row.lines), "unread");
  const list = element("ul", "readings", ...readings.map((row) => drawRow(row, signal)));
  const only = element("input", "");
  only.type = "checkbox";
  only.addEventListener("change", () => {
    for (const item of list.children) item.hidden = only.checked && !item.matches(".unread");
  });
  const filter = unread.length ? [element("label", "toggle", only, " Only those not read")] : [];
  return [element("p", "hint", HINT), ...filter, list];
}
