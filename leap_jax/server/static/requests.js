// Talks to the server, and says what a long wait is for.

const ACTIVITIES = {
  compiling: "The models are being compiled, which happens once for each size of input.",
  chatting: "Waiting for the chat model's replies.",
  searching: "The search is still trying steps.",
};
const PATIENCE = 2000, POLL = 1000; // in milliseconds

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

// Aborting closes the connection, at which the server ends its work.
async function send(route, type, body, signal) {
  const response = await fetch(`api/${route}`, {
    method: "POST", headers: { "Content-Type": type }, body, signal,
  }).catch(() => { throw new Error("The server cannot be reached. Is it still running?"); });
  const answer = await response.json().catch(() => null);
  if (!response.ok || !answer) {
    throw new Error(answer?.error ?? `The answer cannot be read (status ${response.status}).`);
  }
  return answer;
}

export function post(command, body, signal, note) {
  return send(command, "application/json", JSON.stringify(body), signal).finally(explainWait(note));
}

export async function upload(file, signal) {
  // The server would hang up midway, and a browser then hides its reason.
  if (file.size > UPLOAD_BYTES) {
    throw new Error(`${file.name} is over the limit of ${UPLOAD_BYTES.toLocaleString("en")} bytes.`);
  }
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be opened.`);
  });
  const query = new URLSearchParams({ name: file.name });
  return send(`upload?${query}`, "application/octet-stream", bytes, signal);
}
