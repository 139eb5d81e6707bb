import pytest

import surefoot
from tests.plugins.timetables.definition import line, problem_of
from tests.support.reference import reference_path

pytestmark = pytest.mark.parametrize("solver", ["tree-slack", "dynamic-timetable"])
PROMISE = {"max_delay": 1, "max_affected": 1}


def refusal(problem, solver, **params):
    (issue,) = surefoot.validate(problem, solver, **{**PROMISE, **params})
    return issue


def test_shows_a_cycle_without_what_follows_it(solver):
    issue = refusal(problem_of([(3, 0, 1), (1, 2, 1), (2, 3, 1), (3, 1, 1)]), solver)
    assert "e3 -> e1 -> e2 -> e3" in issue.message
    assert issue.elements.edges == (3, 1, 2)


def test_a_self_loop_is_a_cycle(solver):
    assert "e1 -> e1" in refusal(problem_of([(0, 1, 1), (1, 1, 0)]), solver).message


def test_refuses_undirected_activities(solver):
    problem = surefoot.Problem.from_arrays("ab", [0], [1], directed=False, edges={"duration": [1]})
    assert "undirected" in refusal(problem, solver).message


def test_refuses_negative_durations_and_weights(solver):
    assert "'duration' that must not be negative" in refusal(line(3, -1), solver).message
    weighted = line(2, nodes={"weight": [1, -2]})
    assert "'weight' that must not be negative" in refusal(weighted, solver).message


def test_refuses_a_delay_below_rounding(solver):
    assert "lost in rounding" in refusal(line(3, 1e20), solver).message


def test_takes_unix_times(solver):
    problem = line(4, 0.1, nodes={"earliest": [1.7e9, 0, 0, 0]})
    solution = surefoot.solve(problem, solver, **PROMISE)
    assert solution.edges["slack"] == pytest.approx([0, 1, 0], abs=1e-6)


def test_lists_old_and_new_times(solver):
    solution = surefoot.solve(surefoot.generate("morning-express"), solver)
    assert solution.tables["timetable"][5] == {
        "event": "E Ford",
        "trip": "Express",
        "station": "Ford",
        "published": 459,
        "time": 464,
        "shift": 5,
        "published_clock": "07:39:00",
        "clock": "07:44:00",
    }


@pytest.mark.parametrize(
    "feed", ["amtrak-2021", "bart", "caltrain-2023", "nyc_subway_gtfs", "poa_gtfs", "wkd"]
)
def test_solves_real_feeds(solver, feed):
    model = "tree" if solver == "tree-slack" else "network"
    problem = surefoot.load(reference_path(f"data/gtfs/{feed}.zip"), options={"model": model})
    published = surefoot.solve(problem, solver, max_delay=0)
    assert published.nodes["time"] == pytest.approx(problem.nodes["published"].values)
    robust = surefoot.solve(problem, solver, max_delay=3, max_affected=10, time_limit=1)
    assert robust.objective > published.objective


def test_a_hub_is_not_walked_again_for_each_of_its_activities(solver):
    star = problem_of([(0, leaf, 1) for leaf in range(1, 200_001)], **PROMISE)
    solution = surefoot.solve(star, solver)
    assert (solution.status, solution.objective) == ("optimal", 200_000)
