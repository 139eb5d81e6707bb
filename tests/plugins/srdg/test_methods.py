from dataclasses import replace

import pytest
from hypothesis import given, settings

import surefoot
from surefoot import Problem
from surefoot.context import Context
from surefoot.run import run_solver
from surefoot_plugins.srdg import model
from tests.plugins.srdg import definition
from tests.plugins.srdg.problems import busy_data, departures, head_on, problem, problem_data

EXACT = ["auto", "cp-sat", "ilp"]


def crowded_street(routes=30):
    """Two-way traffic that takes far longer to prove than any test waits."""
    names = "abcdefghijklmnop"
    edges = [(f"{names[at]}-{names[at + 1]}", 5 + 7 * at % 13, 50) for at in range(15)]
    ways = [names[at % 5 :][: 9 + at % 4][:: (-1) ** at] for at in range(routes)]
    return problem(edges, ways, **dict.fromkeys(names, 3))


def assert_optimal(data, methods):
    expected = definition.optimum(data)
    for method in methods:
        solution = surefoot.solve(Problem.from_dict(data), method=method)
        assert (solution.status, solution.objective) == ("optimal", expected), method
        assert definition.is_valid(data, departures(solution))
        assert solution.metrics["fits"] == (expected <= 0)
    return expected


@given(problem_data())
def test_exact_methods_match_enumeration_and_the_relaxation_stays_below(data):
    expected = assert_optimal(data, EXACT)
    relaxed = surefoot.solve(Problem.from_dict(data), method="relaxation")
    assert (relaxed.status, relaxed.objective, relaxed.paths) == ("unknown", None, [])
    assert relaxed.bound <= expected


@settings(max_examples=60)
@given(problem_data("path", most_routes=3))
def test_path_dp_matches_enumeration(data):
    assert_optimal(data, ["path-dp"])


@settings(max_examples=60)
@given(problem_data("star", most_routes=3))
def test_star_search_matches_enumeration(data):
    assert_optimal(data, ["star-search"])


@settings(max_examples=60)
@given(busy_data())
def test_auto_matches_one_model_and_its_bottleneck_alone_forces_the_lead_time(data):
    whole = Problem.from_dict(data)
    solution = surefoot.solve(whole)
    assert solution.objective == surefoot.solve(whole, method="cp-sat").bound == solution.bound
    blamed = tuple(route for route in whole.routes if route.id in solution.blame.routes)
    alone = surefoot.solve(replace(whole, routes=blamed), method="cp-sat")
    assert alone.objective == solution.objective


@pytest.mark.parametrize("method", EXACT)
@settings(max_examples=25)
@given(data=problem_data(most_routes=6))
def test_no_route_waits_without_reason(method, data):
    schedule = departures(surefoot.solve(Problem.from_dict(data), method=method))
    for route, times in enumerate(schedule):
        for begin in range(len(times)):
            for end in range(begin + 1, len(times) + 1):
                sooner = [time - (begin <= at < end) for at, time in enumerate(times)]
                altered = [*schedule[:route], sooner, *schedule[route + 1 :]]
                assert not definition.is_valid(data, altered)


def test_a_case_worked_by_hand():
    solution = surefoot.solve(head_on())
    assert departures(solution) == [[1, 4], [1, 4]]
    assert solution.message == (
        "Start 2 steps early. Bottleneck: route r1 needs 5 steps to clear b-d, whose deadline is 4."
    )
    assert solution.edges["slack"].tolist() == [9, 1, 0]
    assert solution.nodes["peak_load"].tolist() == [1, 2, 1, 1]
    assert [row["wait"] for row in solution.tables["schedule"]] == [2, 0]


def test_time_to_spare_is_a_negative_lead_time():
    solution = surefoot.solve(problem([("a>b", 4, 20)], ["ab"]))
    assert (solution.objective, solution.metrics["fits"]) == (-15, True)
    assert "15 steps to spare" in solution.message


@pytest.mark.parametrize("method", EXACT)
def test_huge_times_and_deadlines_stay_exact(method):
    edges = [("a-b", 10**9, 7), ("b-c", 10**9, 10**15), ("c>d", 0, 10**15)]
    solution = surefoot.solve(problem(edges, ["abcd", "cba", "ba"], b=1), method=method)
    assert (solution.status, solution.objective) == ("optimal", 3 * 10**9 - 6)


def test_the_same_seed_gives_the_same_answer():
    town = surefoot.generate("river-town")
    first, second = (replace(surefoot.solve(town, seed=4), seconds=0) for _ in range(2))
    assert first == second


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", EXACT)
def test_stopped_it_returns_a_valid_schedule_with_its_bound(method, threads):
    events = []
    solution = run_solver(
        crowded_street(), None, {"method": method}, Context(0.4, events.append, threads)
    )
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")
    assert solution.metrics["gap"] == solution.objective - solution.bound > 0
    streamed = [event.solution.objective for event in events if event.solution]
    assert streamed == sorted(set(streamed), reverse=True)
    assert streamed[-1] >= solution.objective


def test_better_schedules_and_bounds_are_streamed_until_a_cancel():
    leads, bounds = set(), set()

    def listen(event):
        leads.add(event.solution.objective if event.solution else None)
        bounds.add(event.bound)
        if len(leads - {None}) > 1 and len(bounds - {None}) > 1:
            context.stop()

    context = Context(60, listen)
    assert run_solver(crowded_street(), None, {}, context).stopped == "cancelled"


@pytest.mark.parametrize("method", ["cp-sat", "ilp", "relaxation"])
def test_a_model_past_the_size_limit_is_not_built(method, monkeypatch):
    monkeypatch.setattr(model, "MOST_PAIRS", 10)
    solution = surefoot.solve(crowded_street(), method=method)
    assert solution.stopped == "size_limit"
    assert solution.has_plan == (method != "relaxation")


@pytest.mark.parametrize(
    ("method", "refused", "complaint"),
    [
        ("path-dp", head_on(), "needs a graph that is a path"),
        ("path-dp", problem([("a-b", 1, 1), ("b-c", 1, 1), ("c-a", 1, 1)], ["ab"]), "is a path"),
        ("star-search", crowded_street(2), "needs a graph that is a star"),
        ("path-dp", crowded_street(), r"the limit is 10\^10"),
        ("star-search", problem([("a-b", 9, 9)], ["ab", "ba"] * 9), r"the limit is 10\^10"),
    ],
)
def test_the_papers_algorithms_refuse_what_they_cannot_take(method, refused, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=complaint):
        surefoot.solve(refused, method=method)
