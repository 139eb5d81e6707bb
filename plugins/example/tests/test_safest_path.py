import pytest

import surefoot
from surefoot.testing import check_solver


def test_conforms():
    check_solver("safest-path")


def test_takes_the_pass():
    solution = surefoot.solve(surefoot.generate("storm"))
    assert solution.paths[0].nodes == ["Depot", "Ridge", "Pass", "Clinic"]
    assert solution.objective == pytest.approx(1 - 0.98 * 0.95 * 0.98)
