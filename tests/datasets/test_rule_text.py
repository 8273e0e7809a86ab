import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leap_jax._system.journal import read_rows
from leap_jax.datasets import fingerprints
from leap_jax.datasets._rules import labels
from leap_jax.datasets._rules.building import prepare_rules
from leap_jax.datasets._rules.pointers import point, resolve
from leap_jax.datasets._rules.sources import REPOSITORIES
from leap_jax.errors import InputError
from tests.support.mirror import RULES, mirror_server, rule_labels

PIECES = st.sampled_from(
    ["Guests", "guests", "İzmir", "ßtraße", " ", "\n", "{", "}", "{0}", "1", "."]
)
TEXTS = st.lists(PIECES).map("".join)


@given(TEXTS, TEXTS)
def test_a_pointer_resolves_to_its_text(text, source):
    assert resolve(point(text, source), source) == text


def test_a_pointer_keeps_only_the_added_words():
    sentence = "Guests who smoke indoors lose the deposit."
    reading = "if [X is a guest] and [X smokes indoors] then [guests lose the deposit]"
    assert point(reading, sentence) == "if [X is a guest] and [X smokes {3}] then [{^0} {4-6}]"


def test_every_source_is_cut_credited_and_joined(fetched):
    folder, output = fetched[0] / "rules", fetched[1]
    for name, repository in REPOSITORIES.items():
        own = ["We don't sell your data."] * (name in ("github", "basecamp", "clef"))
        assert (folder / f"sentences/{name}.txt").read_text().splitlines() == own + RULES
        assert repository.credit in output
    assert next(read_rows(folder / "readings/train.jsonl")) == {
        "id": "006a4eda2f",
        "source": "tts",
        "sentence": "You are shy if you own a wug.",
        "reading": "if [you own a wug] then [you are shy]",
    }
    assert "rules/faults.jsonl: copied; 30 rows, the same as ours" in output


def test_a_passage_is_kept_without_its_words(fetched, tmp_path):
    folder, path = fetched[0] / "rules", tmp_path / "cases/dev.jsonl"
    case = {"id": "a", "group": "guides_dev", "theory": f"{RULES[0]}\n* {RULES[1]}\n\nI hum."}
    rows = [case | {"goal": "Am I shy?"}, case | {"goal": "Am I calm?", "missing": "I own a dax."}]
    labels.write_pointers(rows, folder, path)
    assert "you own" not in path.read_text()
    assert list(labels.join(path, folder)) == rows


def test_lost_text_and_bad_pointers_are_reported(tmp_path):
    pointers, data = rule_labels(tmp_path / "labels"), tmp_path / "data"
    with (pointers / "readings/train.jsonl").open("a") as stream:
        stream.write('["tts", "0123456789", "", "", "", "="]\n')
    damaged = pointers / "matches/dev.jsonl"
    damaged.write_text(damaged.read_text().replace("{7}", "{70}"))
    with mirror_server() as server:
        refused = list(map(str, prepare_rules(data, server.url, pointers=pointers)))
        assert sum("its sha256 is" in line for line in refused) == len(REPOSITORIES)
        assert [path.name for path in data.rglob("*.*")] == ["faults.jsonl"]
        lines = list(map(str, prepare_rules(data, server.url, pinned=False, pointers=pointers)))
    assert "rules/readings/train.jsonl: built, WITHOUT 1 rows whose text was not found" in lines
    assert any(f"{damaged}:2: not a row of pointers" in line for line in lines)
    assert not (data / "rules/matches/dev.jsonl").exists()
    with pytest.raises(InputError, match="has no files of pointers"):
        list(prepare_rules(data, pointers=tmp_path))


def test_our_pointers_are_those_of_the_recorded_rows():
    recorded = json.loads((labels.OURS.parents[1] / "fingerprints.json").read_text())
    counts = {
        f"rules/{path.parent.name}/{path.name}": len(list(read_rows(path))) - 1
        for path in labels.OURS.glob("*/*.jsonl")
    }
    assert len(counts) == 10
    assert counts == {name: recorded[name][0] for name in counts}


def test_our_own_readings_match_their_fingerprint(shared):
    assert fingerprints.compare(shared / "data", "rules/readings/dev.jsonl").endswith("as ours")
