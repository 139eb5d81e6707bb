import json
import math
import time
from dataclasses import replace

import pytest

import surefoot
from surefoot import Disruption, InvalidProblem, InvalidSolution, Problem, Solution, SolverFailed
from surefoot.context import COMPILING, Context
from surefoot.run import run_solver
from tests.support.problems import three_towns, toy_problem

pytestmark = pytest.mark.usefixtures("toy_plugins")


def test_the_small_example_by_hand():
    answer = surefoot.solve(Problem.from_dict(three_towns())).to_dict()
    assert (answer["status"], answer["objective"], answer["bound"]) == ("optimal", 10, 10)
    assert answer["nodes"]["robust_length"] == [10, 6, 0]


def test_a_solution_survives_json():
    solution = surefoot.solve(Problem.from_dict(three_towns()), target="b")
    assert (
        Solution.from_dict(json.loads(json.dumps(solution.to_dict(), allow_nan=False))) == solution
    )


def test_overrides_are_recorded_and_applied_again():
    solution = surefoot.solve(toy_problem(value=2), value=5)
    assert "worth 5" in surefoot.verify(toy_problem(value=2), solution)
    with pytest.raises(InvalidSolution, match="given as 5, but is 2"):
        surefoot.verify(toy_problem(), solution, value=2)


def test_a_solution_of_another_problem_is_not_valid():
    with pytest.raises(InvalidSolution):
        surefoot.verify(toy_problem(value=3), surefoot.solve(toy_problem(value=2)))


def test_another_solver_drops_only_the_former_solvers_parameters():
    problem = Problem.from_dict(three_towns())
    assert surefoot.solve(problem, "toy").objective == 1
    with pytest.raises(InvalidProblem, match="Unknown parameter 'valeu'"):
        surefoot.solve(problem.with_params({"valeu": 2}), "toy")


def test_validation_lists_every_issue_with_its_elements():
    data = three_towns()
    data["params"]["target"] = "z"
    del data["edges"][2]["length"]
    target, length = surefoot.validate(Problem.from_dict(data))
    assert (target.field, length.field) == ("params.target", "edges.length")
    assert length.elements.edges == (2,)
    assert "Edge 2 (b-c) has no 'length'" in length.message
    assert surefoot.validate(Problem.from_dict(three_towns())) == []


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [
        ("raises", "toy failed: KeyError"),
        ("lies", "failed verification"),
        ("streams-a-lie", "failed verification"),
    ],
)
def test_a_faulty_solver_gives_an_error_never_a_result(fault, complaint):
    events = []
    with pytest.raises(SolverFailed, match=complaint):
        surefoot.solve(toy_problem(fault=fault), on_event=events.append)
    assert not any(event.solution for event in events)


def test_the_time_limit_keeps_the_best_answer_and_says_so():
    events = []
    solution = surefoot.solve(toy_problem(fault="waits"), time_limit=0.05, on_event=events.append)
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")
    assert "time limit of 0.05 s" in solution.message
    assert [event.kind for event in events] == ["progress", "solution", "notice"]
    assert (events[1].objective, events[1].bound, events[1].solution.solver) == (1, 0, "toy")


@pytest.mark.parametrize("limit", [0, -1, math.nan, "5"])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(InvalidProblem, match="time limit"):
        surefoot.solve(toy_problem(), time_limit=limit)


def test_a_cancel_before_the_start_is_not_lost():
    context = Context(math.inf)
    context.stop()
    assert run_solver(toy_problem(fault="waits"), None, {}, context).stopped == "cancelled"


def test_compiling_is_announced_and_not_timed():
    import numba

    import surefoot.kernels  # noqa: F401

    def slow_to_compile():
        return 1

    events = []

    @numba.extending.overload(slow_to_compile)
    def implementation():
        time.sleep(0.3)
        return lambda: 1

    context = Context(on_event=events.append)
    with context._running(lambda solution: solution):
        started = time.perf_counter()
        numba.njit(lambda: slow_to_compile())()
        untimed = time.perf_counter() - started - context.seconds
    assert untimed >= 0.25
    assert [event.message for event in events] == [COMPILING]


def test_held_back_progress_arrives_later():
    events = []
    context = Context(on_event=events.append)
    with context._running(lambda solution: solution):
        for bound in range(1000):
            context.progress(bound=bound)
        while events[-1].bound != 999:
            time.sleep(0.01)
    assert len(events) < 100


def test_cp_sat_stops_even_if_told_before_it_starts():
    from ortools.sat.python import cp_model

    from surefoot.cpsat import solve_model

    model = cp_model.CpModel()
    marks = [model.new_int_var(0, 400, "") for _ in range(20)]
    model.add_all_different([b - a for i, a in enumerate(marks) for b in marks[i + 1 :]])
    model.minimize(marks[-1] - marks[0])
    for limit in (1e-9, 0.2):
        context = Context(limit)
        with context._running(lambda solution: solution):
            solve_model(model, context)
        assert context.stop_reason == "time_limit"


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"bound": 9}, "called optimal"),
        ({"status": "feasible", "bound": 11}, "beats its own bound"),
        ({"status": "infeasible"}, "has no objective"),
        ({"nodes": {"robust_length": [1]}}, "1 values for 3 nodes"),
        ({"paths": [{"nodes": ["a", "c"], "edges": [0]}]}, "cannot go from 'a' to 'c'"),
        ({"paths": [{"nodes": ["b", "a"], "edges": [0]}]}, "cannot go from 'b' to 'a'"),
        ({"paths": [{"nodes": ["a", "z"], "edges": [0]}]}, "node 'z'"),
        ({"paths": [{"nodes": ["a", "c"], "edges": [-1]}]}, "edge -1"),
        ({"paths": [{"nodes": ["a"], "edges": [0]}]}, "1 nodes for 1 edges"),
        ({"blame": {"edges": [4]}}, "blames"),
    ],
)
def test_checks_that_hold_for_every_solver(change, complaint):
    problem = Problem.from_dict(three_towns())
    altered = Solution.from_dict({**surefoot.solve(problem).to_dict(), **change})
    with pytest.raises(InvalidSolution, match=complaint):
        surefoot.verify(problem, altered)


@pytest.mark.parametrize(
    ("scenario", "complaint"),
    [
        ({"disruptions": [Disruption(1, delay=1)]}, "no edge 1"),
        ({"disruptions": [Disruption(0)]}, "does not simulate failures"),
        ({"disruptions": [Disruption(0, delay=math.nan)]}, "finite and not negative"),
        ({"disruptions": [Disruption(0, delay=1)], "worst_case": True}, "not both"),
        ({"nominal": True}, "no nominal plan"),
    ],
)
def test_a_scenario_is_checked_before_the_plugin_sees_it(scenario, complaint):
    with pytest.raises(InvalidProblem, match=complaint):
        surefoot.simulate(toy_problem(), surefoot.solve(toy_problem()), **scenario)


def test_only_a_valid_plan_is_played_and_only_a_sound_playback_returned():
    solution = surefoot.solve(toy_problem())
    with pytest.raises(InvalidSolution):
        surefoot.simulate(toy_problem(), replace(solution, objective=7))
    with pytest.raises(SolverFailed, match="edge that does not exist"):
        surefoot.simulate(toy_problem(fault="bad-playback"), solution)
