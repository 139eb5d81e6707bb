"""Reference cases and public data, from the folder that SUREFOOT_TEST_DATA names.

It holds `cases/` and `data/`. Without it, the tests that need them are skipped.
"""

import json
import os
from pathlib import Path

import pytest

import surefoot


def reference_path(relative):
    folder = os.environ.get("SUREFOOT_TEST_DATA")
    if not folder:
        pytest.skip("SUREFOOT_TEST_DATA is not set")
    return Path(folder) / relative


def small_cases(solver):
    """(problem, expected) for each small case of a solver."""
    lines = reference_path(f"cases/small/{solver}.jsonl").read_text().splitlines()
    cases = map(json.loads, lines)
    return [(surefoot.Problem.from_dict(case["problem"]), case["expected"]) for case in cases]


def large_case(name):
    """(problem, expected) for the large case of this name."""
    index = json.loads(reference_path("cases/large/index.json").read_text())
    return surefoot.load(reference_path(f"cases/large/{name}.json.gz")), index[f"{name}.json.gz"]


def assert_optimum(solution, expected, note=""):
    """The solution proves `expected`, where None means infeasible."""
    assert solution.status == ("infeasible" if expected is None else "optimal"), note
    if expected is not None:
        assert solution.objective == pytest.approx(expected, rel=1e-6, abs=1e-6), note
