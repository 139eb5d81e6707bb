"""A stopped search returns its best plan with a true bound, and never calls it optimal."""

from dataclasses import replace

import numpy as np
import pytest

import surefoot
from surefoot.context import Context
from surefoot.plugin import Column
from surefoot.run import run_solver
from surefoot_plugins.orp import walks


class StopsAtFirstPlan(Context):
    def __init__(self):
        self.events = []
        super().__init__(on_event=self.events.append)

    def improve(self, solution):
        super().improve(solution)
        self.stop()


def grid():
    return surefoot.generate("grid", side=8, seed=3, failure_probability=1)


def free_streets():
    """Most streets are free and one route's edges may fail: it pays to visit them all."""
    problem = surefoot.generate("grid", side=20).with_params({"source": "391", "target": "32"})
    problem = replace(
        problem, edges={"length": Column(1.0 * (problem.edges["length"].values > 60))}
    )
    route, chances = surefoot.solve(problem).paths[0].edges, np.zeros(problem.edge_count)
    chances[route] = 1 / len(route)
    return replace(problem, edges={**problem.edges, "failure_probability": Column(chances)})


@pytest.mark.parametrize(
    ("solver", "params"),
    [
        ("orp-game", {}),
        ("orp-stochastic", {}),
        ("orp-lookahead", {"hops": 1, "sight": "network"}),
        ("orp-multi", {"failures": 3}),
    ],
)
def test_the_first_plan_is_streamed_and_kept(solver, params):
    best, context = surefoot.solve(grid(), solver, **params).objective, StopsAtFirstPlan()
    solution = run_solver(grid(), solver, params, context)
    assert (solution.status, solution.stopped) == ("feasible", "cancelled")
    assert solution.bound <= best <= solution.objective
    assert solution.bound < solution.objective
    assert any(event.solution for event in context.events)


def test_a_hard_search_stops_at_the_time_limit():
    solution = surefoot.solve(free_streets(), "orp-stochastic", time_limit=0.5)
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")


def test_a_hard_search_stops_at_its_memory_limit(monkeypatch):
    monkeypatch.setattr(walks, "_MOST_BYTES", 1)
    solution = surefoot.solve(free_streets(), "orp-stochastic")
    assert (solution.status, solution.stopped) == ("feasible", "size_limit")


def test_a_front_that_was_cut_short_is_not_called_optimal():
    class StopsAtProgress(Context):
        def progress(self, *_message, **_values):
            self.stop()

    solution = run_solver(surefoot.generate("four-ways"), None, {}, StopsAtProgress())
    assert solution.status == "feasible"
    assert [row["nominal_length"] for row in solution.tables["front"]] == [30, 41]
