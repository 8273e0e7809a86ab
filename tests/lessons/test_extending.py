"""The generator can be extended as the contributors' page says, and a slip does not go unseen."""

import ast
import graphlib
import os
import random
import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from leap_jax.checkpoint import starter_lexicon
from leap_jax.lessons._mix import Mix
from leap_jax.lessons.english import templates
from leap_jax.lessons.english._tables import SLOT, Table
from leap_jax.lessons.english.formulas import Literal, Predicate, X
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.phrasing import Phraser, UnfitError, expand
from leap_jax.lessons.english.predicates import Inventor
from tests.support import ROOT

GENERATOR = "leap_jax/lessons/english"
SOURCES = {
    path.stem: ast.parse(path.read_text("utf-8")) for path in (ROOT / GENERATOR).glob("*.py")
}


def test_following_the_page_teaches_that_a_and_b_are_both_cs(tmp_path):
    page = (ROOT / "docs/contributing.md").read_text("utf-8")
    diff, code = (
        textwrap.dedent(re.search(f"```{language}\n(.*?) *```", page, re.S)[1])
        for language in ("diff", "python")
    )
    context, added = (line[1:] for line in diff.splitlines(keepends=True))
    shutil.copytree(ROOT / "leap_jax", tmp_path / "leap_jax")
    (tmp_path / "checkpoints").symlink_to(ROOT / "checkpoints")
    path = tmp_path / GENERATOR / "templates.py"
    path.write_text(path.read_text("utf-8").replace(context, context + added), "utf-8")

    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    )
    shown = "ann and bob are both poets => ann is a poet and bob is a poet"
    assert shown in page
    assert shown in printed.splitlines()


def test_a_table_is_the_same_in_any_order():
    lines = ["> 2*{A} and {B}", "12*both {A} and {B}", "> {A}; {B}"]
    for order in (lines, lines[::-1]):
        table = Table("\n".join(order), fragments=())
        assert sorted(table.basic) == ["{A} and {B}", "{A} and {B}", "{A}; {B}"]
        assert (len(table), table.count("both {A} and {B}")) == (15, 12)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{names} are both {b:nouns}", "unknown slot {b:nouns}"),
        ("%everybody {b}", "unknown fragment %everybody"),
        ("(all|every {a:n} {b}", "stray ("),
        ("all|every {a:n} {b}", "stray |"),
        ("2*> {A} and {B}", "stray >"),
    ],
)
def test_a_faulty_wording_is_refused(line, cause):
    with pytest.raises(ValueError, match=f"{re.escape(line)}.*{re.escape(cause)}"):
        Table(line, fragments=templates.FRAGMENTS)


def test_every_wording_fits_some_formula():
    inventor = Inventor(Phrasebook(starter_lexicon()), random.Random(0))
    phraser, friend = Phraser(inventor), inventor.class_of("friend of ann", "friends of ann")
    others = [("be", "calm"), ("be", "in town"), ("have", "a key")]
    plain = (Predicate(rest, verb, rest) for verb, rest in others)
    literals = [Literal(X, each, sign) for each in (friend, *plain) for sign in (True, False)]

    def takes(literal, slots):
        try:
            for sign, _, form in slots:
                phraser.form(literal._replace(positive=literal.positive != bool(sign)), form)
        except UnfitError:
            return False
        return True

    def fits(wording):
        slots = SLOT.findall(wording)
        by_part = ([slot for slot in slots if slot[1] == part] for part in "abn")
        return all(any(takes(literal, own) for literal in literals) for own in by_part)

    tables = [each for each in vars(templates).values() if isinstance(each, Table)]
    lines = sorted({line for table in tables for line in table if SLOT.search(line)})
    assert len(lines) > 150
    assert [
        line for line in lines if not any(fits(expand(line, inventor)) for _ in range(20))
    ] == []


def test_a_mix_draws_by_weight_and_knows_its_names():
    mix = Mix(fact=3, never=0, rule=1)
    assert [mix.at(number).fact for number in (0, 0.74, 0.75)] == [True, True, False]
    assert vars(mix.at(0.75)) == {"fact": False, "never": False, "rule": True}
    with pytest.raises(AttributeError, match="fcat"):
        _ = mix.at(0).fcat


def in_functions():
    for name, tree in SOURCES.items():
        for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
            yield from ((name, node) for node in ast.walk(function))


def test_no_fraction_stands_inline():
    constants = ((name, node) for name, node in in_functions() if isinstance(node, ast.Constant))
    assert [(n, c.lineno) for n, c in constants if isinstance(c.value, float) and c.value % 1] == []


def test_no_table_is_sliced_by_position():
    texts = (ast.unparse(node) for _, node in in_functions() if isinstance(node, ast.Subscript))
    assert [text for text in texts if re.match(r"[\w.]*[A-Z]{2}(\[\w+\])?\[(\d|:)", text)] == []


def test_the_modules_import_each_other_in_one_direction():
    def imported(tree):
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                paths = (f"{node.module}.{alias.name}".split(".") for alias in node.names)
                yield from (path[3] for path in paths if path[:3] == GENERATOR.split("/"))

    graph = {name: set(imported(tree)) for name, tree in SOURCES.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())  # a cycle raises
    assert order.index("quantities") < order.index("making")
