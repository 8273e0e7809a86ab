"""A loopback server that speaks the chat completions protocol, faults included."""

import contextlib
import http.server
import json
import re
import threading


def completion(content, finish_reason="stop", tokens=(10, 2), **fields):
    choice = {"index": 0, "message": {"role": "assistant", "content": content}}
    usage = {
        "prompt_tokens": tokens[0],
        "completion_tokens": tokens[1],
        "total_tokens": sum(tokens),
    }
    choices = [choice | {"finish_reason": finish_reason}]
    return 200, {"choices": choices, "usage": usage, **fields}, {}


def listing(*models):
    return 200, {"object": "list", "data": list(models)}, {}


def refusal(status, message="no", code=None, **headers):
    return status, {"error": {"message": message, "code": code}}, headers


HANG = object()  # an answer that never comes; `hanging` and `hung_up` tell how far it has got


def _goal(question):
    return question.rpartition("Goal: ")[2].rstrip(".")


def _formula(sentence):
    first, second, *_, last = re.findall(r"\w+", sentence.lower())
    return f"∀x ({second}(x) → {last}(x))" if first == "every" else f"{last}({first})"


def reasoning(request):
    """Reasons correctly about "X is (a) Y" and "Whatever is Y is Z" or "Every Y is Z"."""
    instruction, question = (request["messages"][n]["content"] for n in (0, -1))
    facts = re.findall(r"^\d+\. (.*)\.$", question, re.M)
    steps = {
        f"{rule}. & {fact}.": f"{said[1]} is {link[2]}"
        for fact in reversed(facts)
        for rule in facts
        if (said := re.fullmatch(r"(\w+) is (?:a )?(\w+)", fact))
        and (link := re.fullmatch(r"(?:Whatever is|Every) (\w+) is (.*)", rule))
        and said[2] == link[1]
    }
    if "Propose" in instruction:
        return completion("\n".join(p for p, new in steps.items() if new not in facts) or "None")
    if "Write up to" in instruction:
        return completion("\n".join(steps.values()) or "None")
    if "Translate" in instruction:
        return completion("\n".join(map(_formula, [*facts, _goal(question)])))
    known = [*facts, *steps.values()]
    if choices := re.findall(r"^Choice (\d+): (.*)\.$", question, re.M):
        return completion(f"Answer: {next((n for n, text in choices if text in known), 1)}")
    goal = _goal(question)
    denied = goal.replace(" is ", " is not ") in known
    return completion(f"Answer: {'True' if goal in known else 'False' if denied else 'Unknown'}")


class _Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self._send(self.server.models)

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request)
        self.server.keys.add(self.headers["Authorization"])
        answer = self.server.script.pop(0) if self.server.script else self.server.answer
        answer = answer(request) if callable(answer) else answer
        if answer is HANG:
            self.server.hanging.set()
            with contextlib.suppress(ConnectionError):
                self.rfile.read(1)  # returns when the client closes the connection
            self.server.hung_up.set()
        else:
            self._send(answer)

    def _send(self, answer):
        if answer is None:  # a dropped connection
            return
        status, body, headers = answer
        payload = json.dumps(body).encode()
        headers = {"Content_Type": "application/json", "Content_Length": len(payload), **headers}
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(payload)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def chat_server():
    """It gives the answers in `script` first, and then `answer`."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.requests, server.keys, server.script, server.answer = [], set(), [], reasoning
        server.models = refusal(404)
        server.hanging, server.hung_up = threading.Event(), threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/v1"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
