import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leap_jax.documents.problems import problem_to_row, read_problems, scan_problems
from leap_jax.errors import InputError
from leap_jax.proof import Problem, Step
from tests.support import write_rows

THEORY = ("Rex is a dog.", "Dogs bark, often.")
ROW = {"theory": THEORY, "goal": "Rex barks.", "verdict": "proved"}
CELLS = '"Rex is a dog. Dogs bark, often."{0}Rex barks.{0}TRUE'


def read(tmp_path, name, text, encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return list(read_problems(tmp_path / name))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.jsonl", f"\n{json.dumps(ROW)}\r\n\r\n"),
        ("a.json", json.dumps([ROW], indent=2)),
        ("a.json", json.dumps(ROW, indent=2)),
        ("a.txt", json.dumps({key.upper(): value for key, value in ROW.items()})),
        ("a.csv", "theory,goal,verdict\n" + CELLS.format(",")),
        ("a.csv", "My problems;;\r\n\r\n Theory ;GOAL;Verdict\r\n;;\r\n" + CELLS.format(";")),
        ("a.tsv", "theory\tgoal\tlabel\t\n" + CELLS.format("\t") + "\t\n"),
    ],
)
def test_every_layout_gives_the_same_problem(tmp_path, name, text, encoding):
    (problem,) = read(tmp_path, name, text, encoding)
    assert (problem.theory, problem.goal, problem.verdict) == (THEORY, "Rex barks.", "proved")


def test_choices_in_columns(tmp_path):
    (problem,) = read(tmp_path, "a.csv", "theory,Choice 1,Choice 2,answer\nA is B.,x y,z w,1.0")
    assert (problem.goals, problem.answer) == (("x y", "z w"), 1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"theory": ["a"], "goal": ', "not valid JSON"),
        ("[1]", "expected a JSON object"),
        ('{"theory": ["a"]}', "'goal' is missing"),
        ('{"theory": [], "goal": "b"}', "the theory is empty"),
        ('{"theory": ["a", 3], "goal": "b"}', "must be text"),
        ('{"theory": ["a"], "goal": " "}', "the goal is empty"),
        ('{"theory": ["a"], "goal": "b", "verdict": "maybe"}', "none of proved"),
        ('{"theory": ["a"], "choices": ["b", "c"], "answer": 2}', "counted from 0"),
        ('{"theory": ["a"], "goal": "b", "proof": "sent1 & sent2 -> hypothesis"}', "'sent2'"),
    ],
)
def test_a_bad_row_is_named_and_the_rest_go_on(tmp_path, line, cause):
    (path := tmp_path / "a.jsonl").write_text("\n".join([json.dumps(ROW), line, json.dumps(ROW)]))
    first, error, last = scan_problems(path)
    assert str(error).startswith(f"{path}:2: ")
    assert cause in str(error)
    assert first.theory == last.theory == THEORY


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.jsonl", "", "no problems"),
        ("a.csv", "x,y\n1,2", "header that names 'theory'"),
        ("a.csv", "theory,goal\nDogs bark, often.,Rex barks.", "a.csv:2: more cells"),
        ("a.csv", "theory,goal,Goal\na,b,c", "appears twice"),
        ("a.json", '[\n{"theory": ', "a.json:2: not valid JSON"),
    ],
)
def test_bad_files(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, name, text)


SENTENCES = st.text(st.characters(codec="utf-8"), max_size=12).map(lambda text: f"x{text}y")


@given(theory=st.lists(SENTENCES, min_size=1, max_size=3, unique_by=str.lower), goal=SENTENCES)
def test_json_lines_give_back_what_was_written(tmp_path, theory, goal):
    problem = Problem(tuple(theory), (goal,), steps=(Step((theory[0],), goal),))
    (found,) = read_problems(write_rows(tmp_path / "a.jsonl", [problem_to_row(problem)]))
    assert (found.theory, found.goal, found.steps[0].conclusion) == (problem.theory, goal, goal)


@given(goal=st.text('ab ,;"\t|é', max_size=12), delimiter=st.sampled_from(",;\t"))
def test_tables_give_back_what_was_written(tmp_path, goal, delimiter):
    with (path := tmp_path / "a.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = [("theory", "goal"), (json.dumps(THEORY), f"x{goal}y")]
        csv.writer(stream, delimiter=delimiter).writerows(rows)
    assert [(found.theory, found.goal) for found in read_problems(path)] == [(THEORY, f"x{goal}y")]


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@given(
    content=st.binary(max_size=40) | st.text('{}[]":,\n\rtheorygal', max_size=40).map(str.encode),
    name=st.sampled_from(["a.json", "a.jsonl", "a.csv", "a"]),
)
def test_rubbish_ends_in_an_error_that_names_the_file(tmp_path, content, name):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=str(tmp_path / name)):
        list(read_problems(tmp_path / name))


def test_a_qasc_goal_is_the_question_and_a_choice(tmp_path):
    choices = [{"text": "cats", "label": "A"}, {"text": "dogs", "label": "B"}]
    row = {"question": {"stem": "What barks?", "choices": choices}, "answerKey": "B"}
    (problem,) = read(tmp_path, "a.jsonl", json.dumps(row | {"fact1": "a b", "fact2": "c d"}))
    assert (problem.theory, problem.goal) == (("a b", "c d"), "What barks? dogs")


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("entailmentbank/task_1/train.jsonl", 1313),
        ("entailmentbank/task_2/test.jsonl", 340),
        ("choices/task_1_dev.jsonl", 187),
        ("qasc/dev.jsonl", 926),
        ("prontoqa/5hop_test.json", 100),
        ("prontoqa/logic_lm_5hop.json", 500),
        ("proofwriter/logic_lm_dev.json", 600),
    ],
)
def test_real_files(shared, name, count):
    assert sum(1 for _ in read_problems(shared / "data" / name)) == count
