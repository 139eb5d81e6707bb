"""Files of format 1 must open in every later release. Never change those in `frozen/`."""

import json
import math
from pathlib import Path

import pytest

import surefoot

FROZEN = Path(__file__).parent / "frozen"


@pytest.mark.parametrize("ending", ["json", "csv", "graphml"])
def test_problem(ending):
    problem = surefoot.load(FROZEN / f"problem.{ending}")
    assert problem.to_dict() == json.loads((FROZEN / "problem.json").read_bytes())
    assert problem.edge_directed.tolist() == [True, False, True, True]
    assert problem.nodes["capacity"].to_list() == [None, math.inf, 2]
    assert surefoot.solve(problem).objective == 10


def test_solution():
    solution = surefoot.load_solution(FROZEN / "solution.json")
    assert solution.to_dict() == json.loads((FROZEN / "solution.json").read_bytes())
    assert solution.nodes["robust_length"].tolist() == [10, math.inf, 0]
