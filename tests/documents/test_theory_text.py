import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leap_jax.documents.theory_text import read_theory, split_statements
from leap_jax.errors import InputError

CLEAN = ["José is a king.", "Dr. Lee weighs 3.5 kg.", "A greedy king is evil."]


def texts(lines):
    return [line.text for line in lines]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(CLEAN),
        " ".join(CLEAN),
        "\r\n\r\n".join(CLEAN) + "\r\n",
        "# Facts\n" + "\n".join(f"- {line}" for line in CLEAN),
        "\n".join(f"•\t{line}" for line in CLEAN),
        "\n".join(f"{n}. {line}" for n, line in enumerate(CLEAN, 1)),
        "\n".join(f"({n}) {line}" for n, line in enumerate(CLEAN, 1)),
        "José is\u00a0a king. Dr.\nLee weighs 3.5 kg. A greedy\nking is evil.",
    ],
)
def test_layouts(text):
    assert texts(split_statements(text)) == CLEAN


def test_prose_that_lacks_its_last_stop_does_not_swallow_the_next_line():
    lines = split_statements("Cats purr. Tom is a cat\nEvery dog barks.")
    assert texts(lines) == ["Cats purr.", "Tom is a cat", "Every dog barks."]


def test_lines_without_stops_stay_apart_and_keep_their_numbers():
    assert split_statements("cats purr\n\ntom is a cat") == [("cats purr", 1), ("tom is a cat", 3)]


@pytest.mark.parametrize(
    "sentence",
    [
        "J. K. Smith is a poet.",
        "The U.S. team won.",
        "-5 is a number.",
        "12 is even.",
        "No. 5 won.",
    ],
)
def test_one_statement_stays_whole(sentence):
    assert texts(split_statements(f"{sentence} Cats purr.")) == [sentence, "Cats purr."]


@given(st.text(alphabet="ab Dr.!\n,3", max_size=60))
def test_splitting_loses_no_letter(text):
    def letters(value):
        return [character for character in value if character.isalpha()]

    assert letters("".join(texts(split_statements(text)))) == letters(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(tmp_path, encoding):
    (path := tmp_path / "theory.txt").write_bytes("\r\n".join(CLEAN).encode(encoding))
    assert texts(read_theory(path)) == CLEAN


def test_the_western_code_page_is_read_with_a_warning(tmp_path):
    (path := tmp_path / "theory.txt").write_bytes("\n".join(CLEAN).encode("cp1252"))
    with pytest.warns(UserWarning, match="theory.txt:1: .* Windows-1252"):
        assert texts(read_theory(path)) == CLEAN


@pytest.mark.parametrize(("name", "encoding"), [("Борис", "cp1251"), ("滑涟", "gbk")])
def test_another_code_page_must_be_named(tmp_path, name, encoding):
    (path := tmp_path / "theory.txt").write_bytes(f"Cats purr.\n{name} is a cat.".encode(encoding))
    with pytest.raises(InputError, match=r"theory\.txt:2: .*--encoding"):
        read_theory(path)
    assert read_theory(path, encoding)[1].text == f"{name} is a cat."


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (codecs.BOM_UTF8 + b"\n \n", "no statements"),
        (b"PK\3\4\0\0\0\0\x08\0\1\2\3\4", "not a text file"),
        (b"Cats purr.\n" * 100_001, "limit of 100,000"),
    ],
    ids=["empty", "binary", "long"],
)
def test_refusals(tmp_path, content, message):
    (path := tmp_path / "theory.txt").write_bytes(content)
    with pytest.raises(InputError, match=f"theory.txt: .*{message}"):
        read_theory(path)


def test_a_huge_file_is_refused(tmp_path):
    (path := tmp_path / "theory.txt").write_bytes(b"a" * (64 * 2**20 + 1))
    with pytest.raises(InputError, match="limit of 64 MiB"):
        read_theory(path)
