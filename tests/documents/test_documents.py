"""Lists, lead-ins, labels and Markdown."""

import warnings

import pytest

from leap_jax.documents.theory_text import citation, read_theory, split_statements

ITEMS = "\n- Ada is a resident.\n- Ada is employed."


def texts(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return [line.text for line in split_statements(text)]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (
            "Ada is eligible if all of these hold:" + ITEMS,
            "Ada is eligible if Ada is a resident and Ada is employed.",
        ),
        (
            "Ada is eligible if all of\nthese hold:\n" + ITEMS,
            "Ada is eligible if Ada is a resident and Ada is employed.",
        ),
        (
            "If both of these conditions are met, Ada wins:" + ITEMS,
            "If Ada is a resident and Ada is employed, Ada wins.",
        ),
        (
            "Ada pays unless any of these apply:" + ITEMS,
            "Ada pays unless Ada is a resident or Ada is employed.",
        ),
        ("Ada wins if both:\n  Ada runs\n  Ada jumps", "Ada wins if Ada runs and Ada jumps."),
        (
            "A guest is:\n(a) a member, or\n(b) a friend of\n    a member.",
            "A guest is a member or a friend of a member.",
        ),
    ],
)
def test_a_list_under_a_lead_in_is_one_rule(text, rule):
    assert texts(f"{text}\n\nBob is tall.") == [rule, "Bob is tall."]


def test_the_rule_cites_all_its_lines():
    lines = split_statements(f"Bob is tall. Ada wins if both:{ITEMS}\nCy is old.")
    assert list(map(citation, lines)) == ["line 1", "lines 1-3", "line 4"]


@pytest.mark.parametrize(
    "heading",
    [
        "Facts:",
        "**Rules:**",
        "Known facts:",
        "Refund policy:",
        "We know that:",
        "The following are true:",
    ],
)
def test_a_plain_heading_is_skipped(heading):
    assert texts(heading + ITEMS) == ["Ada is a resident.", "Ada is employed."]


@pytest.mark.parametrize(
    "lead_in",
    [
        "The following are myths:",
        "False statements:",
        "## Common myths",
        "Exceptions:",
        "Ada wins if two of these hold:",
        "Ada wins if at most one of these holds:",
        "Bob says:",
    ],
)
def test_an_unclear_lead_in_asserts_nothing_and_is_named(tmp_path, lead_in):
    (path := tmp_path / "rules.md").write_text(
        f"Bob is tall.\n{lead_in}{ITEMS}\n# More\nCy is old."
    )
    with pytest.warns(UserWarning, match=r"rules\.md:2: cannot tell .* lines 2 to 4"):
        assert [line.text for line in read_theory(path)] == ["Bob is tall.", "Cy is old."]


MARKED = [
    "[Rex](https://example.org/a_(b)) is a **dog**.",
    "_Rex_ is a `dog`.",
    "***Rex is a dog.***",
    "P1: Rex is a dog.",
    "Premise 3: Rex is a dog.",
    "**Fact 2.** Rex is a dog.",
    "(P1) Rex is a dog.",
]


@pytest.mark.parametrize("line", [*MARKED, "- [x] Rex is a dog.", "> - [ ] Rex is a dog."])
def test_markup_and_labels_are_not_part_of_a_statement(line):
    assert split_statements(f"\n{line}") == [("Rex is a dog.", 2)]


@pytest.mark.parametrize(
    "line", ["2 * 3 * 4 is 24.", "max_line_length is set.", "B12 is a vitamin.", "Rule 3 is old."]
)
def test_what_only_looks_like_markup_stays(line):
    assert texts(line) == [line]


def test_a_struck_out_statement_is_not_asserted():
    with pytest.warns(UserWarning, match="line 2: cannot tell"):
        assert [line.text for line in split_statements("Cats purr.\n~~Dogs purr.~~")] == [
            "Cats purr."
        ]


@pytest.mark.parametrize("line", MARKED)
def test_a_marked_statement_gives_the_clean_result_in_the_users_wording(starter, line):
    clean, marked = (
        starter.prove([first, "Dogs bark."], "Rex barks.") for first in ("Rex is a dog.", line)
    )
    assert (marked.verdict, marked.score) == ("proved", clean.score)
    assert line in marked.steps[0].premises


def test_a_condition_in_a_list_is_no_fact(starter):
    text = "Ada is eligible if all of these hold:" + ITEMS
    for theory in (text, text.split("\n")):
        assert starter.prove(theory, "Ada is employed.").verdict == "unknown"
    whole = f"{text}\n\nAda is a resident. Ada is employed."
    assert starter.prove(whole, "Ada is eligible.").verdict == "proved"
