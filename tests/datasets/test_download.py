import json

import pytest

from leap_jax._system.journal import read_rows
from leap_jax.datasets import _fetching, conversions, fingerprints
from leap_jax.datasets.download import prepare
from leap_jax.datasets.sources import BUILDS, DATASETS, LICENCES
from leap_jax.documents.problems import read_problems
from leap_jax.errors import InputError
from tests.support import run
from tests.support.mirror import CASES, mirror_server


@pytest.fixture
def mirror():
    with mirror_server() as server:
        yield server


def test_every_set_is_fetched_once_under_its_licence(fetched):
    folder, output = fetched
    published = (
        source for group in (DATASETS, BUILDS) for each in group.values() for source in each
    )
    paths = {path for source in published for path in source.files}
    paths |= {f"choices/task_{task}_{split}.jsonl" for task in "12" for split in ("dev", "test")}
    made = {str(p.relative_to(folder)) for p in folder.rglob("*") if p.is_file()}
    assert {path for path in made if not path.startswith("rules/")} == paths
    assert all(f"{name} ({LICENCES[name]})" in output for name in (*DATASETS, *BUILDS))
    assert output.partition("\nrules (")[0].count("DIFFER from our") == len(paths)
    assert all(line.endswith("already there") for line in prepare("qasc", folder, "file:///none"))


@pytest.mark.parametrize(
    "name", ["proverqa", "neubaroco", "semeval", "folio", "logicbench", "avicenna"]
)
def test_a_converted_set_has_its_problems_and_no_theory_in_two_splits(fetched, name):
    files = sorted((fetched[0] / "english" / name).iterdir())
    splits = {path.stem: list(read_problems(path)) for path in files}
    firsts = [problems[0] for problems in splits.values()]
    assert all((*problem.theory, problem.goal) in CASES for problem in firsts)
    if name not in ("folio", "avicenna"):
        assert not {p.theory for p in splits["dev"]} & {p.theory for p in splits["test"]}


def test_what_only_one_source_has(fetched):
    def first(name, **keywords):
        return list(read_problems(fetched[0] / name, **keywords))

    assert first("english/proverqa/dev.jsonl")[0].formulas == ("a(c)", "∀x (a(x) → b(x))", "b(c)")
    either = first("english/logicbench/train.jsonl")[1]
    assert (either.goal, either.not_proved) == ("She hums or He naps, or both.", True)
    assert [p.id for p in first("english/folio/dev.jsonl")] == [
        f"folio_v1-train-{n}" for n in (0, 5, 10)
    ]
    assert len(first("english/avicenna/train.jsonl")) == len(CASES) - 1
    assert len(list(read_rows(fetched[0] / "english/pairs/med.jsonl"))) == len(CASES) - 1
    tests, shown = (
        first("prontoqa/3hop_test.json"),
        first("prontoqa/3hop_demonstrations.json", demonstrations=True),
    )
    assert (len(tests), len(shown)) == (len(CASES), 5)
    assert {(p.verdict, len(p.steps)) for p in tests + shown} == {("proved", 1)}


def test_our_own_files_match_their_fingerprints(shared, tmp_path):
    name = "english/semeval/dev.jsonl"
    assert fingerprints.compare(shared / "data", name) == "326 rows, the same as ours"
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text((shared / "data" / name).read_text().replace("No ", "Some ", 1))
    assert "DIFFER" in fingerprints.compare(tmp_path, name)


@pytest.mark.parametrize("name", ["qasc", "logic_lm", "prontoqa", "neubaroco", "sentences"])
@pytest.mark.parametrize("fault", ["absent", "cut short", "a web page"])
def test_a_failed_download_leaves_nothing(mirror, tmp_path, name, fault):
    if fault == "cut short":
        mirror.missing_bytes = 5
    else:
        mirror.files = dict.fromkeys(mirror.files, b"<html>" if fault == "a web page" else None)
    with pytest.raises(InputError, match="could not be fetched"):
        list(prepare(name, tmp_path, mirror.url, pinned=False))
    assert not list(tmp_path.iterdir())


def test_every_download_has_a_checksum():
    parts = [part for builds in BUILDS.values() for build in builds for part in build.parts]
    parts += [download for downloads in DATASETS.values() for download in downloads]
    assert [part.url for part in parts if not (part.sha256 or part.git_blob)] == []
    _fetching.check(b"hello\n", git_blob="ce013625030ba8dba906f756967f9e9ca394464a")
    with pytest.raises(ValueError, match="its Git id is ce0136"):
        _fetching.check(b"hello\n", git_blob="0" * 40)


def test_each_refusal_has_its_line_and_the_other_sets_go_on(mirror, tmp_path):
    kept = tmp_path / "english/pairs/med.jsonl"
    list(prepare("med", tmp_path, mirror.url, pinned=False))
    flags = (f"--data_dir={tmp_path}", f"--mirror={mirror.url}", "--datasets=qasc,folio,med")
    output, errors = run("experiments.prepare_data", *flags, code=2)
    refusals = [line for line in errors.splitlines() if line.endswith("takes it all the same")]
    assert [line.split(": ")[1] for line in refusals] == ["qasc", "folio"]
    assert list(tmp_path.rglob("*.jsonl")) == [kept]
    assert "delete it to make it afresh" in output


@pytest.mark.parametrize(
    ("question", "added", "goal"),
    [
        ("If tom purrs., does this entail that he naps.?", ["Tom purrs."], "He naps."),
        ("does it mean that this cat naps?", [], "This cat naps."),
        ("Can we say? (a) he naps. or (b) Sue hums", [], "He naps or Sue hums, or both."),
        ("is tom not a pet?", [], "Tom is not a pet."),
        ("does she hum?", [], "She does hum."),
        ("does this cat hum?", [], None),
    ],
)
def test_a_question_of_logicbench_becomes_a_statement_or_is_left_out(question, added, goal):
    sample = {
        "context": "Cats nap . tom is a cat .",
        "qa_pairs": [{"question": question, "answer": "yes"}],
    }
    text = json.dumps({"type": "first_order", "axiom": "any", "data_samples": [sample]})
    (rows,) = conversions.logicbench_train([text]).values()
    expected = [(["Cats nap.", "Tom is a cat.", *added], goal)] * bool(goal)
    assert [(row["theory"], row["goal"]) for row in rows] == expected


@pytest.mark.parametrize(
    ("conclusion", "goal"),
    [
        ("It follows that not all wugs hum.", "Not all wugs hum."),
        ("From these facts, it is clear that some wugs hum.", "Some wugs hum."),
        ("This is why no wug hums.", "No wug hums."),
        ("It is not true that wugs hum.", "It is not true that wugs hum."),
        ("The conclusion that wugs hum is inescapable.", None),
    ],
)
def test_a_syllogisms_goal_loses_its_lead_in_and_never_its_denial(conclusion, goal):
    text = json.dumps([{"id": 1, "syllogism": f"Wugs sing. {conclusion}", "validity": True}])
    goals = [row["goal"] for rows in conversions.semeval([text]).values() for row in rows]
    assert goals == [goal] * bool(goal)


def test_the_sources_own_marks_and_corrupt_rows_go():
    story = {"story_id": 1, "conclusion": "A  b.", "label": "True", "premises-FOL": ["A(b)", "B"]}
    text = json.dumps(story | {"premises": ["[BG] Wugs hum."]})
    (row,) = conversions.folio([text, text])["english/folio/test.jsonl"]
    assert (row["theory"], row["goal"], "fol" in row) == (["Wugs hum."], "A b.", False)
    table = (
        "Premise 1,Premise 2,Syllogistic relation,Conclusion\na,b,yes,seNo conclusionte\na,b,yes,c"
    )
    rows = conversions.avicenna([table, table])["english/avicenna/test.jsonl"]
    assert [row["goal"] for row in rows] == ["C."]


def test_a_sample_of_the_authors_generics_keeps_the_likely_ones():
    table = (
        "SOURCE\tTERM\tGENERIC SENTENCE\tSCORE\nx\twug\tWugs hum.\t0.9\nx\tdax\tDaxes nap.\t0.2\n"
    )
    assert list(conversions.generics([table]).values()) == ["wug\tWugs hum.\t0.9\n"]
