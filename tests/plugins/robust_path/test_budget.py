import pytest

import surefoot
from surefoot_plugins.robust_path.budget import budgets_for_risk, risk_bound
from tests.plugins.robust_path import brute_force


def chain(length, params, **edge):
    nodes = [{"id": node} for node in range(length + 1)]
    edges = [{"source": n, "target": n + 1, "cost": 1, **edge} for n in range(length)]
    params = {"source": 0, "target": length, **params}
    data = {"solver": "robust-path", "params": params, "nodes": nodes, "edges": edges}
    return surefoot.Problem.from_dict(data)


@pytest.mark.parametrize("risk", [0, 1e-12, 0.01, 0.05, 0.125, 0.25, 0.5])
def test_risk_gives_the_least_budget_within_the_bound(risk):
    expected = [brute_force.budget({"risk": risk}, length) for length in range(70)]
    assert budgets_for_risk(risk, 69).tolist() == expected


def test_the_bound_is_accurate_on_long_paths():
    assert risk_bound(90, 1434) == pytest.approx(float(brute_force.bound_26(90, 1434)), rel=1e-9)
    assert budgets_for_risk(0.1, 143)[-1] == 17


def test_a_budget_per_edge_is_not_rounded_up_by_float_error():
    problem = chain(50, {"gamma_per_edge": 0.14, "deadline": 57}, time=1, time_deviation=1)
    assert surefoot.solve(problem).metrics["gamma"] == 7


def test_a_fixed_budget_follows_from_the_most_edges_that_fit():
    problem = chain(30, {"target": 10, "risk": 0.05, "deadline": 41}, time=2, time_deviation=1)
    fixed = surefoot.solve(problem, budget="fixed").metrics
    assert fixed["edge_bound"] == 20
    assert fixed["gamma"] == brute_force.budget({"risk": 0.05}, 20)
    assert surefoot.solve(problem).metrics["gamma"] == brute_force.budget({"risk": 0.05}, 10)


def test_sampling_matches_the_exact_chance():
    # The sum of two uniform deviations on [-1, 1] passes 1 with chance 1/8.
    problem = chain(2, {"limits": {"load": 5}, "samples": 200_000}, load=2, load_deviation=1)
    first, again, other = (surefoot.solve(problem, seed=seed).metrics for seed in (1, 1, 2))
    assert first["break_rate"] == pytest.approx(1 / 8, abs=0.003)
    assert first["break_rate"] == first["nominal_break_rate"] == again["break_rate"]
    assert first["break_rate"] != other["break_rate"]


def test_many_windows_together_risk_more_than_each():
    data = chain(100, {"risk": 0.3, "samples": 20_000}, time=10, time_deviation=1).to_dict()
    for length, node in enumerate(data["nodes"]):
        node["latest"] = 10 * length + brute_force.budget({"risk": 0.3}, length)
    assert surefoot.solve(surefoot.Problem.from_dict(data)).metrics["break_rate"] > 0.3


def test_a_long_chain_with_a_huge_budget():
    problem = chain(20_000, {"gamma": 1e30, "deadline": 60_000}, time=1, time_deviation=2)
    assert surefoot.solve(problem).metrics["worst_arrival"] == 60_000
