import random

import pytest

import surefoot
from tests.sdk.formats.test_mutations import ROUNDS, mutated, outcome
from tests.support.samples.robust_path import RCSP


def load(folder, text, name="problem.txt", format=None):
    (folder / name).write_text(text)
    return surefoot.load(folder / name, format)


def test_it_is_recognised_and_sets_source_target_and_limits(tmp_path):
    problem = load(tmp_path, RCSP)
    limits = {"resource_1": 10, "resource_2": 9}
    assert problem.params == {"source": "1", "target": "5", "limits": limits}
    assert surefoot.solve(problem).paths[0].nodes == ["1", "3", "4", "5"]


def test_line_breaks_do_not_matter(tmp_path):
    assert load(tmp_path, " ".join(RCSP.split()), format="rcsp") == load(tmp_path, RCSP)


def test_what_vertices_use_counts_once(tmp_path):
    problem = load(tmp_path, "3 2 1\n0\n99\n1\n2\n4\n1 2 5 10\n2 3 5 20\n")
    assert surefoot.solve(problem).tables["limits"][0]["usual_use"] == 37


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 4 5 1 2 2\n", "", "should hold 52 numbers, but holds 47"),
        (" 4 5 1", " 4 6 1", "line 15: There is no vertex 6"),
        (" 3 5 9", " 3 5 x", "line 14: 'x' is not a number"),
        ("2\n 0 0\n 10", "2\n 0 1\n 10", "line 2: Lower limits above 0"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(surefoot.InvalidProblem, match=message):
        load(tmp_path, RCSP.replace(old, new))


def test_a_damaged_file_never_crashes(tmp_path):
    path, refused = tmp_path / "problem.rcsp", 0
    for seed in range(ROUNDS):
        path.write_bytes(mutated(RCSP.encode(), random.Random(seed)))
        refused += outcome(path) is None
    assert 0 < refused < ROUNDS
