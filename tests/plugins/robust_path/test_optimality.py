import json
import math
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import surefoot
from surefoot.plugin import Column
from surefoot_plugins.robust_path import clock_costs, label_setting, methods
from tests.plugins.robust_path.brute_force import optimum, problems
from tests.support.reference import assert_optimum, large_case, reference_path, small_cases


def solve(data, **params):
    return surefoot.solve(surefoot.Problem.from_dict(data), **params)


def without_quick_search():
    """Small problems would never reach the stages that large ones depend on."""
    return mock.patch.object(methods, "try_quickly")


def only_plain_labels():
    return mock.patch.object(label_setting, "_QUICK_LABELS", 5_000_000)


@settings(max_examples=200)
@given(problems())
def test_the_optimum_is_that_of_enumeration(data):
    expected = optimum(data)
    assert_optimum(solve(data), expected)
    with without_quick_search():
        assert_optimum(solve(data, method="label-setting"), expected)


@given(problems(windows=[True]))
def test_a_coarse_clock_loses_no_path(data):
    with without_quick_search(), mock.patch.object(clock_costs, "_MOST_TICKS_A_NODE", 2):
        assert_optimum(solve(data), optimum(data))


@given(problems(windows=[False], capacities=[1]))
def test_decomposition_gives_the_optimum(data):
    assert_optimum(solve(data, method="decomposition"), optimum(data))


@given(problems(windows=[False], capacities=[2]))
def test_auto_decomposes_several_capacities(data):
    expected = optimum(data)
    with without_quick_search(), mock.patch.object(methods, "_LABELS_BEFORE_DECOMPOSING", 0):
        assert_optimum(solve(data), expected)


@given(problems())
def test_the_nominal_objective_and_the_largest_budget_are_right(data):
    def optimum_with(gamma):
        params = {k: v for k, v in data["params"].items() if k not in ("risk", "gamma_per_edge")}
        return optimum({**data, "params": {**params, "gamma": gamma}})

    solution = solve(data)
    if solution.has_plan:
        assert solution.metrics["nominal_objective"] == pytest.approx(optimum_with(0))
    elif (largest := solution.metrics.get("largest_gamma")) is None:
        assert optimum_with(0) is None
    else:
        assert optimum_with(largest) is not None
        assert optimum_with(largest + 1) is None


BUDGETS = [{"gamma": 4}, {"gamma": 2.5}, {"gamma": 0, "risk": 0.2}, {"gamma_per_edge": 0.1}]


@pytest.mark.parametrize("params", BUDGETS)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("generator", ["window-grid", "capacity-grid"])
def test_bounds_change_no_answer_on_grids(generator, seed, params):
    problem = surefoot.generate(generator, side=14, seed=seed, gamma=2).with_params(params)
    if seed:
        name = "time" if generator == "window-grid" else "load"
        shares = np.random.default_rng(seed).uniform(0.3, 1, (2, problem.edge_count))
        shrunk = {
            column: Column(problem.edges[column].values * share)
            for column, share in zip((name, f"{name}_deviation"), shares, strict=True)
        }
        problem = replace(problem, edges={**problem.edges, **shrunk})
    with only_plain_labels():
        expected = surefoot.solve(problem).objective
    with without_quick_search():
        assert_optimum(surefoot.solve(problem), expected)
    if generator == "capacity-grid":
        assert_optimum(surefoot.solve(problem, method="decomposition"), expected)


@pytest.mark.parametrize("generator", ["window-grid", "capacity-grid"])
@pytest.mark.parametrize("max_labels", [1, 40, 300])
def test_at_the_label_cap_the_bounds_enclose_the_optimum(generator, max_labels):
    problem = surefoot.generate(generator, side=40, gamma=12, seed=2)
    best = surefoot.solve(problem).objective
    capped = surefoot.solve(problem, max_labels=max_labels)
    assert capped.bound <= best <= (capped.objective or math.inf)
    if capped.status != "optimal" or max_labels == 1:
        assert capped.stopped == "size_limit"
        assert "max_labels" in capped.message


def test_a_stopped_search_returns_the_path_that_it_streamed():
    problem = surefoot.generate("capacity-grid", side=40, capacities=6, gamma=5, room=0.7)
    streamed = []

    def on_event(event):
        if event.solution is not None:
            streamed.append(event.solution)
            context.stop()

    context = surefoot.context.Context(on_event=on_event)
    solution = surefoot.run.run_solver(problem, None, {}, context)
    assert (solution.status, solution.stopped) == ("feasible", "cancelled")
    assert 0 < solution.bound < solution.objective <= streamed[0].objective


def test_small_reference_cases():
    for number, (problem, expected) in enumerate(small_cases("robust-path")):
        assert_optimum(surefoot.solve(problem), expected["objective"], number)


@pytest.mark.parametrize(
    "name",
    ["windows-100-gamma-3", "windows-200-gamma-50", "capacity-100-gamma-0", "capacity-60-gamma-5"],
)
def test_large_reference_cases(name):
    problem, expected = large_case(name)
    assert_optimum(surefoot.solve(problem), expected["objective"])
    if name.startswith("capacity"):
        assert_optimum(surefoot.solve(problem, method="decomposition"), expected["objective"])


def test_or_library_optima():
    rows = json.loads(reference_path("cases/real.json").read_text())
    rows = [row for row in rows if row["file"].startswith("rcsp/")]
    assert len(rows) == 16
    for row in rows:
        problem = surefoot.load(reference_path(f"data/{row['file']}"))
        assert_optimum(surefoot.solve(problem), row["objective"], row["file"])
