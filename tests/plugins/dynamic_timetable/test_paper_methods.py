import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot_plugins.dynamic_timetable.paper_methods import line_slack
from surefoot_plugins.dynamic_timetable.task import Rules
from tests.plugins.timetables import definition
from tests.support.reference import assert_optimum


def uniform_slack(problem, **params):
    return surefoot.solve(problem, method="uniform", **params).metrics["uniform_slack"]


def padded(problem, slack):
    earliest = definition.column(problem.nodes, "earliest", problem.node_count, 0)
    delays = dict.fromkeys(range(problem.edge_count), slack)
    return np.add(earliest, definition.lateness(problem, earliest, delays))


@pytest.mark.parametrize("delays", [1, 2, 3])
@pytest.mark.parametrize("limit", [0, 1, 5, 14])
@pytest.mark.parametrize("name", ["max_affected", "max_total_delay"])
def test_on_a_long_line_the_slack_is_that_of_the_theorems(delays, limit, name):
    expected = line_slack(Rules(4.0, delays, limit, name == "max_affected", 0.0, limit))
    problem = definition.line(30, max_delay=4, delays=delays, **{name: limit})
    assert uniform_slack(problem) == pytest.approx(expected, rel=1e-9)


def test_example_2_needs_seven_sixths():
    assert uniform_slack(definition.line(4, max_delay=4, max_total_delay=5)) == 7 / 6


@settings(max_examples=40)
@given(
    definition.forests(
        7, max_delay=st.just(3), delays=st.integers(1, 2), max_total_delay=st.integers(0, 9)
    )
)
def test_on_a_forest_no_smaller_slack_is_robust(problem):
    slack, limit = uniform_slack(problem), definition.limit_of(problem)
    assert definition.worst_damage(problem, padded(problem, slack)) <= limit + 1e-5
    assert slack == 0 or definition.worst_damage(problem, padded(problem, slack - 1e-4)) > limit


@settings(max_examples=40)
@given(definition.either_limit(6, 8, most_delays=2))
def test_uniform_is_robust_on_any_network(problem):
    solution = surefoot.solve(problem, method="uniform")
    times, slack = solution.nodes["time"], solution.metrics["uniform_slack"]
    assert definition.worst_damage(problem, times) <= definition.limit_of(problem) + 1e-5
    assert solution.objective <= definition.objective(problem, padded(problem, slack)) + 1e-6


def test_scaled_stretches_every_duration():
    problem = definition.problem_of([(0, 1, 2), (1, 2, 6)], max_delay=1, max_affected=0)
    solution = surefoot.solve(problem, method="scaled")
    assert solution.nodes["time"].tolist() == [0, 3, 12]
    assert solution.metrics["scale"] == solution.metrics["price_of_robustness"] == 1.5


@pytest.mark.parametrize("limit", [0, 1, 2, 9])
def test_late_is_optimal_on_a_line(limit):
    nodes = {"weight": [3, 0, 7, 1, 1, 9, 2]}
    problem = definition.line(7, nodes=nodes, max_delay=2, max_affected=limit)
    assert_optimum(
        surefoot.solve(problem, method="late"), definition.optimum_by_enumeration(problem)
    )


@pytest.mark.parametrize(
    ("edges", "params", "complaint"),
    [
        ([(0, 1, 1), (1, 2, 0)], {"method": "scaled"}, r"edge 1 \(e1-e2\), whose duration is zero"),
        ([(0, 1, 1), (0, 2, 1)], {"method": "late"}, "needs a line.*'e0'"),
        ([(0, 1, 1), (1, 2, 1)], {"method": "late", "delays": 2}, "one delay"),
    ],
)
def test_refuses_a_method_that_does_not_fit(edges, params, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=complaint):
        surefoot.solve(definition.problem_of(edges, max_delay=1, max_affected=1, **params))
