import pytest

import surefoot
from tests.plugins.orp.networks import SOLVERS, close
from tests.support.reference import assert_optimum, large_case, small_cases


@pytest.mark.parametrize("solver", SOLVERS)
def test_small_cases(solver):
    for number, (problem, expected) in enumerate(small_cases(solver)):
        solution = surefoot.solve(problem)
        assert_optimum(solution, expected["objective"], f"case {number}")
        if "front" in expected:
            rows = solution.tables.get("front", [])
            front = [[row["nominal_length"], row["robust_length"]] for row in rows]
            assert front == [close(point) for point in expected["front"]], f"case {number}"


@pytest.mark.parametrize("name", ["orp-grid-200-directed", "orp-grid-200-undirected"])
def test_large_cases(name):
    problem, expected = large_case(name)
    assert_optimum(surefoot.solve(problem), expected["objective"])
