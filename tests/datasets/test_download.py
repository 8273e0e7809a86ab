import pytest

from leap_jax._system.journal import read_rows
from leap_jax.datasets import fingerprints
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
    assert {str(p.relative_to(folder)) for p in folder.rglob("*") if p.is_file()} == paths
    assert all(f"{name} ({LICENCES[name]})" in output for name in (*DATASETS, *BUILDS))
    assert output.count("DIFFER from our") == len(paths)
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
    assert (either.goal, either.not_proved) == ("She hums or he naps, or both.", True)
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


def test_another_checksum_is_refused_and_the_other_sets_go_on(mirror, tmp_path):
    flags = (f"--data_dir={tmp_path}", f"--mirror={mirror.url}", "--datasets=qasc,med")
    _, errors = run("experiments.prepare_data", *flags, code=2)
    assert "--nopinned takes it all the same" in errors
    assert [path.name for path in tmp_path.rglob("*.jsonl")] == ["med.jsonl"]
