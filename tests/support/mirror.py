"""A loopback server with a small made-up copy of every source, each in its authors' layout."""

import contextlib
import csv
import gzip
import http.server
import io
import json
import tarfile
import threading
import zipfile

from leap_jax.datasets.sources import BUILDS, DATASETS

NOUNS = "wug dax fep blick toma zorp gorp nurk vosk plim quon trel".split()
NAMES = "Ann Bob Cal Dee Eli Fay Gus Hal Ida Jo Kit Lou".split()
TRAITS = "shy calm tall wise loud kind rich bold neat pale warm slow".split()
CASES = [
    (f"{name} is a {noun}.", f"Every {noun} is {trait}.", f"{name} is {trait}.")
    for name, noun, trait in zip(NAMES, NOUNS, TRAITS, strict=True)
]


def lines(row):
    return "".join(json.dumps(row(n, *case)) + "\n" for n, case in enumerate(CASES))


def listed(row):
    return [row(n, *case) for n, case in enumerate(CASES)]


def table(header, row, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows([header.split(","), *listed(row)])
    return stream.getvalue()


def tree(n, fact, rule, goal):
    context = f"sent1: {fact} sent2: {rule}"
    return {
        "id": n,
        "context": context,
        "hypothesis": goal,
        "proof": "sent1 & sent2 -> hypothesis; ",
    }


def qasc(n, fact, rule, goal):
    choices = [{"text": text, "label": label} for text, label in ((TRAITS[n], "A"), ("red", "B"))]
    question = {"stem": f"{NAMES[n]} is what?", "choices": choices}
    return {
        "question": question,
        "answerKey": "A",
        "fact1": fact,
        "fact2": rule,
        "combinedfact": goal,
    }


def question(n, fact, rule, goal):
    return {
        "id": n,
        "context": f"{fact} {rule}",
        "question": f"Is the following statement true or false? {goal}",
        "options": ["A) True", "B) False"],
        "answer": "A",
        "nl2fol": {fact: "a(c)", rule: "∀x (a(x) → b(x))"},
        "conclusion_fol": "b(c)",
    }


def trial(n, fact, rule, goal):
    asked, chain = f"Q: {fact} {rule} True or false: {goal}\nA:", f"{fact} {rule} {goal} True"
    prompt = f"{asked} {chain}\n\n" * 8 + asked
    return f"{prompt}\n\nPredicted answer: False\n\nExpected answer: {chain}\nn: {n + 1}, more\n"


def folio(n, fact, rule, goal):
    formulas = ["A(c)", "∀x (A(x) → B(x))"]
    row = {"premises": [fact, rule + " "], "premises-FOL": formulas, "conclusion": goal}
    return {"story_id": n, "example_id": n, **row, "label": "Uncertain" if n % 2 else "True"}


def sample(n, fact, rule, goal):
    asked = (f"Does this mean that {goal[:-1]}?", "Is it true? (a) she hums. and (b) He naps")
    pairs = [
        {"question": text, "answer": answer}
        for text, answer in zip(asked, ("yes", "no"), strict=True)
    ]
    return {"context": f"{fact} {rule}", "qa_pairs": pairs}


def logicbench(key):
    return json.dumps({"type": "first_order_logic", "axiom": "modus_ponens", key: listed(sample)})


def syllogism(n, fact, rule, goal):
    return {"id": n, "syllogism": f"{fact} {rule} Thus, it is clear that {goal}", "validity": True}


TABS = {"delimiter": "\t"}
TEXTS = {  # by a part of the address or of the archive member's name
    "entailment_bank": lines(tree),
    "qasc": lines(qasc),
    "Logic-LLM": json.dumps(listed(question)),
    "ProverQA": json.dumps(listed(question)),
    "prontoqa": "".join(listed(trial)),
    "_1.0": lines(lambda n, f, r, g: {"sentence1": f, "sentence2": g, "gold_label": "neutral"}),
    "GenericsKB": table(
        "SOURCE,TERM,QUANTIFIER,GENERIC SENTENCE,SCORE",
        lambda n, f, r, g: ("", NOUNS[n], "", r, 0.9),
        **TABS,
    ),
    "NeuBAROCO": table(
        "ID,premises_en,hypothesis_en,gold",
        lambda n, f, r, g: (n, f"{f} {r}", g, "entailment"),
        **TABS,
    ),
    "semeval": json.dumps(listed(syllogism)),
    "FOLIO": lines(folio),
    "Aug": logicbench("data_samples"),
    "BQA": logicbench("samples"),
    "Avicenna": table(
        "Premise 1,Premise 2,Syllogistic relation,Conclusion",
        lambda n, f, r, g: (f, r.lower()[:-1], "yes" if n else "no", g),
    ),
    "MED": table(
        "genre,sentence1,sentence2,gold_label",
        lambda n, f, r, g: ("crowd" if n else "paper:FraCaS_GQ", f, g, "neutral"),
        **TABS,
    ),
}


def body(url, members):
    text = next(text for key, text in TEXTS.items() if key in url + members[0]).encode()
    buffer, names = io.BytesIO(), [f"set/{name.lstrip('/')}" for name in members]
    if url.endswith(".zip"):
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in names:
                archive.writestr(name, text)
    elif url.endswith(".tar.gz"):
        with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
            for member in map(tarfile.TarInfo, names):
                member.size = len(text)
                archive.addfile(member, io.BytesIO(text))
    return buffer.getvalue() or (gzip.compress(text) if url.endswith(".gz") else text)


class _Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        found = self.server.files.get(self.path)
        self.send_response(200 if found else 404)
        self.send_header("Content-Length", str(len(found or b"") + self.server.missing_bytes))
        self.end_headers()
        self.wfile.write(found or b"")

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def mirror_server():
    members = {d.url: list(d.files.values()) for each in DATASETS.values() for d in each}
    for part in (part for each in BUILDS.values() for build in each for part in build.parts):
        members.setdefault(part.url, []).append(part.member)
    with http.server.HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files = {"/" + url.split("/", 3)[3]: body(url, own) for url, own in members.items()}
        server.url, server.missing_bytes = f"http://127.0.0.1:{server.server_port}", 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
