import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from benchmarks.tree_slack import paper_objective
from surefoot_plugins.timetables import forest
from tests.plugins.timetables import definition
from tests.support.reference import assert_optimum, large_case, small_cases

TREE_SLACK = st.just("tree-slack")


@given(
    definition.forests(
        7, solver=TREE_SLACK, max_delay=st.integers(0, 2), max_affected=st.integers(0, 4)
    )
)
def test_matches_enumeration(problem):
    assert_optimum(surefoot.solve(problem), definition.optimum_by_enumeration(problem))


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([2, 5, 300]), st.integers(1, 40), st.booleans())
def test_matches_the_papers_program_on_deep_and_wide_trees(seed, window, limit, near_root):
    random, followers = np.random.default_rng(seed), np.arange(2, 300)
    steps = random.integers(0, np.minimum(followers - 1, window))
    parents = 1 + steps if near_root else followers - 1 - steps
    edges = [(0, 1, 1), *zip(parents.tolist(), followers.tolist(), [1] * 298, strict=True)]
    nodes = {"weight": random.integers(0, 30, 300)}
    problem = definition.problem_of(
        edges, solver="tree-slack", nodes=nodes, max_delay=3, max_affected=limit
    )
    assert_optimum(surefoot.solve(problem), paper_objective(problem))


def test_reference_cases():
    for problem, expected in small_cases("tree-slack"):
        assert_optimum(surefoot.solve(problem), expected["objective"])
    for name in ("tree-random-5000", "tree-corridor-50000"):
        problem, expected = large_case(name)
        assert_optimum(surefoot.solve(problem), expected["objective"])


@pytest.mark.parametrize("limit", [9, 70_000])
def test_a_long_chain_gets_each_slack_as_late_as_possible(limit):
    problem = definition.line(200_000, solver="tree-slack", max_delay=2, max_affected=limit)
    slack = surefoot.solve(problem).edges["slack"]
    assert np.array_equal(np.flatnonzero(slack), np.arange(limit, 199_999, limit + 1))


def test_the_curve_holds_the_optimum_of_each_limit():
    problem = surefoot.generate("random-tree", events=40)
    curve = surefoot.solve(problem, curve_up_to=45).tables["price_curve"]
    assert len(curve) == 46
    for row in curve:
        alone = surefoot.solve(problem, max_affected=row["max_affected"])
        assert row["objective"] == pytest.approx(alone.objective)
        assert row["price_of_robustness"] == pytest.approx(alone.metrics["price_of_robustness"])


def test_the_price_is_null_when_the_nominal_objective_is_zero():
    problem = definition.line(3, 0, solver="tree-slack", max_delay=1, max_affected=0, curve_up_to=2)
    solution = surefoot.solve(problem)
    assert solution.metrics == {
        "nominal_objective": 0,
        "price_of_robustness": None,
        "mean_added_time": 1,
    }
    assert solution.tables["price_curve"][0]["price_of_robustness"] is None


def test_gives_a_robust_timetable_when_its_tables_do_not_fit(monkeypatch):
    problem = surefoot.generate("random-tree", events=200)
    best = surefoot.solve(problem)
    monkeypatch.setattr(forest, "MOST_CHOICES", 5)
    solution = surefoot.solve(problem)
    assert (solution.status, solution.stopped) == ("feasible", "size_limit")
    assert solution.bound <= best.objective <= solution.objective


@given(
    definition.forests(9, solver=TREE_SLACK, max_delay=st.just(2), max_affected=st.integers(0, 4)),
    st.booleans(),
)
def test_the_worst_case_is_the_worst(problem, nominal):
    solution = surefoot.solve(problem)
    played = surefoot.simulate(problem, solution, worst_case=True, nominal=nominal)
    times = (surefoot.solve(problem, max_delay=0) if nominal else solution).nodes["time"]
    assert played.verdict.metrics["affected"] == definition.worst_damage(problem, times)


def test_names_the_event_with_two_predecessors():
    problem = definition.problem_of([(0, 2, 1), (1, 2, 1)], max_delay=1, max_affected=1)
    with pytest.raises(
        surefoot.InvalidProblem, match=r"'e2' has 2 predecessors.*dynamic-timetable"
    ):
        surefoot.solve(problem, "tree-slack")


def test_refuses_to_hold_back_an_event_that_is_no_root():
    problem = definition.line(2, nodes={"earliest": [0, 5]}, max_delay=1, max_affected=1)
    with pytest.raises(surefoot.InvalidProblem, match=r"'e1'.*only a root"):
        surefoot.solve(problem, "tree-slack")


def test_needs_a_limit():
    with pytest.raises(surefoot.InvalidProblem, match="'max_affected' is missing"):
        surefoot.solve(definition.line(2), "tree-slack", max_delay=1)
