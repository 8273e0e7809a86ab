"""A loopback server with a small made-up copy of every source, each in its authors' layout."""

import contextlib
import csv
import http.server
import io
import json
import tarfile
import threading
import zipfile

from leap_jax.datasets._rules.cutting import identify
from leap_jax.datasets._rules.sources import REPOSITORIES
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
    "WANLI": lines(lambda n, f, r, g: {"premise": f, "hypothesis": g, "gold": "neutral"}),
    "GenericsKB": "".join(listed(lambda n, f, r, g: f"{NOUNS[n]}\t{r}\t0.9\r\n")),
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


RULES = listed(lambda n, *_: f"You are {TRAITS[n]} if you own a {NOUNS[n]}.")
_PROSE = "\n\n".join(RULES)
_GUIDES = json.dumps([{"evidences": [f"<p>{rule}</p>" for rule in RULES]}])
REPOSITORY_FILES = {  # every repository is served with all of them
    "app/flows/a.erb": f"Your fee is <%= fee %> a week.\n{_PROSE}",
    "Policies/index.md": "# Terms\n\n- **We** don’t [sell](a) your data. See www.a for all.\n\n"
    + _PROSE,
    "pages/a.md": _PROSE,
    "5_NIDDK/a.xml": f"<Answer>{_PROSE}</Answer>",
    "peps/pep-0008.rst": _PROSE,
    "values.md": _PROSE,
    "src/2014/en/5e-SRD-Spells.json": json.dumps([{"level": 1, "desc": RULES}]),
    "not-to-release/sources/answers/a.conllu": "".join(f"# text = {r}\n1\tYou\n" for r in RULES),
    "v1_0/train.json": _GUIDES,
    "v1_0/dev.json": _GUIDES,
}


def archive_of(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(f"set/{name.lstrip('/')}")
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def rule_labels(folder):
    """Pointers into RULES, for `--rule_labels`."""
    kinds = {
        "readings": (
            ["id", "source", "sentence", "reading"],
            ["", "", "", "if [{4-7}] then [{^0-2}]"],
        ),
        "matches": (
            ["id", "clause", "meets", "misses", "denies"],
            ["", "{4-7}", "you have a {7}", "you want a {7}", "you own no {7}"],
        ),
    }
    for kind, (header, values) in kinds.items():
        (folder / kind).mkdir(parents=True)
        rows = [header, *(["tts", identify(rule), *values] for rule in RULES)]
        for split in ("train", "dev"):
            (folder / kind / f"{split}.jsonl").write_text(
                "".join(f"{json.dumps(r)}\n" for r in rows)
            )
    return folder


def body(url, members):
    text = next(text for key, text in TEXTS.items() if key in url + members[0]).encode()
    buffer, names = io.BytesIO(), [f"set/{name.lstrip('/')}" for name in members]
    if url.endswith(".zip"):
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in names:
                archive.writestr(name, text)
    elif url.endswith(".tar.gz"):
        return archive_of(dict.fromkeys(members, text.decode()))
    return buffer.getvalue() or text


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
        paths = ("/" + each.url.split("/", 3)[3] for each in REPOSITORIES.values())
        server.files |= dict.fromkeys(paths, archive_of(REPOSITORY_FILES))
        server.url, server.missing_bytes = f"http://127.0.0.1:{server.server_port}", 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
