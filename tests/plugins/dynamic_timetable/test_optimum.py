import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot.context import Context
from surefoot.run import prepare, run_solver
from surefoot_plugins.dynamic_timetable import covering, optimum
from surefoot_plugins.dynamic_timetable.path_bound import path_bound
from surefoot_plugins.dynamic_timetable.side_branches import pad_side_branches
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import robust_shifts, sweep_of
from surefoot_plugins.dynamic_timetable.task import task_of
from tests.plugins.timetables import definition
from tests.support.reference import assert_optimum, large_case, reference_path, small_cases


def assert_matches_the_full_model(problem):
    solution = surefoot.solve(problem)
    assert solution.status == "optimal"
    expected = definition.optimum_by_full_model(problem)
    assert solution.objective == pytest.approx(expected, rel=2e-6, abs=1e-5)
    assert (
        definition.worst_damage(problem, solution.nodes["time"])
        <= definition.limit_of(problem) + 1e-5
    )


@given(definition.networks(7, 9, "max_total_delay"))
def test_total_delay_matches_the_full_model(problem):
    assert_matches_the_full_model(problem)


@settings(max_examples=80)
@given(definition.networks(6, 7, "max_affected"))
def test_moved_events_match_the_full_model(problem):
    assert_matches_the_full_model(problem)


@settings(max_examples=50)
@given(
    definition.forests(
        7, max_delay=st.just(2), max_affected=st.integers(0, 3), minimize=st.just("activities")
    )
)
def test_short_activities_on_a_forest_match_enumeration(problem):
    assert_optimum(surefoot.solve(problem), definition.optimum_by_enumeration(problem))


@settings(max_examples=25)
@given(
    st.integers(0, 1000),
    st.integers(1, 3),
    st.integers(1, 5),
    st.sampled_from(["events", "activities"]),
)
def test_the_covering_bound_never_passes_the_optimum(seed, delays, limit, minimize):
    problem = surefoot.generate("event-network", events=10, joins=0.3, seed=seed)
    params = {
        "max_total_delay": None,
        "max_affected": limit,
        "delays": delays,
        "minimize": minimize,
    }
    task = task_of(prepare(problem, None, params)[1])
    standing = Standing(task, Context(), -task.base, print)
    covering.raise_bound(standing, 10)
    best = surefoot.solve(problem, **params)
    assert (
        best.metrics["nominal_objective"] - 1e-6
        <= task.base + standing.bound
        <= best.objective + 1e-6
    )


@settings(max_examples=60)
@given(definition.either_limit(7, 8, most_delays=2, amounts=definition.WHOLE))
def test_the_path_bound_never_passes_the_optimum(problem):
    problem = problem.with_params({"minimize": "events"})
    task = task_of(prepare(problem, None, {})[1])
    assert task.base + path_bound(task) <= definition.optimum_by_full_model(problem) + 1e-5


def test_side_branches_get_slack_where_the_sweep_alone_wastes_the_limit():
    problem = surefoot.generate("event-network", events=300)
    task = task_of(prepare(problem, None, {"max_total_delay": None, "max_affected": 8})[1])
    standing, sweep = Standing(task, Context(), 0.0, print), sweep_of(task)
    plain = robust_shifts(sweep, np.zeros(300), np.zeros(problem.edge_count))
    padding = pad_side_branches(standing, sweep, 0.0, seconds=60, seed=0)
    assert standing.cost == task.cost(robust_shifts(sweep, np.zeros(300), padding))
    assert standing.cost < task.cost(plain)


def test_reference_cases():
    for problem, expected in small_cases("dynamic-timetable"):
        assert_optimum(surefoot.solve(problem), expected["objective"])
    for name in ("project-30-events", "project-30-two-delays", "project-120-total-delay"):
        problem, expected = large_case(name)
        assert_optimum(surefoot.solve(problem), expected["objective"])


@pytest.mark.parametrize(("name", "expected"), [("j301_1", 921), ("j1201_1", 6780)])
def test_projects_in_which_no_job_may_move(name, expected):
    problem = surefoot.load(reference_path(f"data/psplib/{name}.sm"))
    assert_optimum(surefoot.solve(problem, max_delay=4, max_affected=0), expected)


def test_example_2_of_the_paper():
    problem = definition.line(
        4, weights=[1, 100, 1], max_delay=4, max_total_delay=5, minimize="activities"
    )
    assert_optimum(surefoot.solve(problem), 106.5)


def test_short_activities_need_more_than_the_critical_path():
    problem = definition.problem_of(
        [(0, 1, 1), (1, 2, 1), (0, 2, 10)], weights=[1, 5, 1], max_delay=0, minimize="activities"
    )
    assert surefoot.solve(problem).nodes["time"].tolist() == [0, 9, 10]


@pytest.mark.parametrize("limit", [{"max_affected": 8}, {"max_total_delay": 40}])
def test_a_cancelled_search_keeps_its_best_timetable_and_bound(limit):
    problem = surefoot.generate("event-network", events=1500).with_params({"max_total_delay": None})
    events = []

    def cancel_once_bounded(event):
        events.append(event)
        if event.message.startswith(("Bounding", "Guarding")):
            context.stop()

    context = Context(on_event=cancel_once_bounded)
    solution = run_solver(problem, None, {"delays": 2, **limit}, context)
    assert (solution.status, solution.stopped) == ("feasible", "cancelled")
    assert solution.metrics["nominal_objective"] < solution.bound < solution.objective
    assert (
        solution.objective < surefoot.solve(problem, method="uniform", delays=2, **limit).objective
    )
    streamed = [event.solution.objective for event in events if event.solution]
    assert streamed
    assert streamed == sorted(streamed, reverse=True)


def test_says_when_a_problem_is_too_large_to_search(monkeypatch):
    monkeypatch.setattr(optimum, "MOST_ARCS", 5)
    solution = surefoot.solve(surefoot.generate("event-network"))
    assert (solution.status, solution.stopped) == ("feasible", "size_limit")


def test_stopped_before_the_nominal_timetable_it_claims_no_price():
    problem, context = surefoot.generate("event-network"), Context()
    context.stop()
    solution = run_solver(problem, None, {"minimize": "activities"}, context)
    assert solution.status == "feasible"
    assert "price_of_robustness" not in solution.metrics
    with pytest.raises(surefoot.InvalidProblem, match="no timetable without slack"):
        surefoot.simulate(problem, solution, nominal=True)


@pytest.mark.parametrize(
    ("limits", "complaint"), [({}, "no limit"), ({"max_affected": 1, "max_total_delay": 1}, "Both")]
)
def test_needs_exactly_one_limit(limits, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=f"{complaint}.*exactly one"):
        surefoot.solve(definition.line(3), max_delay=1, **limits)
