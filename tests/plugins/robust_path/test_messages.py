"""Refusals, and explanations of infeasible problems."""

import pytest

import surefoot


def solve(params=None, nodes=None, edge=None, **keywords):
    """Two legs, a-b and b-c, each taking 5 to 8 and using 2 to 3 of load."""
    usual = {"cost": 1, "time": 5, "time_deviation": 3, "load": 2, "load_deviation": 1}
    data = {
        "params": {"source": "a", "target": "c", **(params or {})},
        "nodes": [{"id": node, **(nodes or {}).get(node, {})} for node in "abc"],
        "edges": [
            {"source": "a", "target": "b", **usual},
            {"source": "b", "target": "c", **usual, **(edge or {})},
        ],
    }
    return surefoot.solve(surefoot.Problem.from_dict(data), "robust-path", **keywords)


LOAD = {"limits": {"load": 9}}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edge": {"cost": -1}}, r"Edge 1 \(b-c\) has a 'cost' that must not be negative"),
        ({"edge": {"load": -1}, **LOAD}, "'load' that must not be negative"),
        ({"edge": {"load_deviation": -1}, **LOAD}, "'load_deviation' that must not be negative"),
        ({"nodes": {"b": {"earliest": 9, "latest": 8}}}, "'b' has its 'earliest', 9, after"),
        ({"nodes": {"c": {"earliest": 9}}, "deadline": 8}, "after the deadline, 8"),
        ({"limits": {"lode": 3}}, "no edge has that attribute. Did you mean 'load'"),
        ({"gamma": 1, "risk": 0.1}, "'risk' and 'gamma' conflict"),
        ({"gamma_per_edge": 0.5, "risk": 0.1}, "'risk' and 'gamma_per_edge' conflict"),
        ({"gamma_per_edge": 0.5, "budget": "fixed"}, "'budget' and 'gamma_per_edge' conflict"),
        ({"risk": 0.6}, "at most 0.5"),
        ({"method": "decomposition", "nodes": {"b": {"latest": 9}}}, "has time windows"),
        ({"method": "decomposition", "deadline": 30, **LOAD}, "limits on arrival time and load"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(surefoot.InvalidProblem, match=message):
        solve(**arguments)


def test_a_missed_window_is_named_with_the_budget_that_works():
    solution = solve({"gamma": 2, **LOAD}, {"b": {"latest": 8}, "c": {"latest": 14}})
    assert solution.status == "infeasible"
    assert "reaches c at 16 at worst, but must be there by 14" in solution.message
    assert "load" not in solution.message
    assert solution.metrics["largest_gamma"] == 1
    assert (solution.blame.nodes, solution.blame.edges) == (("c",), (0, 1))


def test_a_capacity_that_no_budget_can_keep():
    solution = solve({"gamma": 1, "deadline": 99, "limits": {"load": 3}})
    assert solution.message == (
        "No path keeps load within 3. The path with the least load brings load to 4. "
        "No budget works, not even 0."
    )


def test_a_target_out_of_reach():
    assert "No path leads from c to a" in solve({"source": "c", "target": "a"}).message


def test_a_deadline_before_the_start_is_infeasible():
    assert solve({"deadline": 5}, {"a": {"earliest": 20}}).status == "infeasible"


def test_the_deadline_replaces_the_targets_latest():
    assert solve({"deadline": 10}, {"c": {"latest": 3}}).status == "optimal"


def test_source_equal_to_target_costs_nothing():
    solution = solve({"target": "a", "gamma": 2, "samples": 10, **LOAD})
    assert (solution.objective, solution.paths[0].nodes) == (0, ["a"])
    assert solution.metrics["price_of_robustness"] is None


def test_attributes_spelled_as_in_a_spreadsheet():
    edge = {"source": "a", "target": "b", "cost": 1, "Time": 4, "Time Deviation": 1, "load (t)": 6}
    params = {"source": "a", "target": "b", "deadline": 9, "limits": {"load (t)": 9}}
    data = {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [edge], "params": params}
    problem = surefoot.Problem.from_dict(data)
    solution = surefoot.solve(problem, "robust-path", gamma=1, deviation_ratio=0.5)
    assert solution.metrics["worst_arrival"] == 5
    assert solution.tables["limits"][0]["worst_use"] == 9


def test_the_tables_describe_the_worst_case():
    solution = solve({"gamma": 1.5, **LOAD}, {"b": {"earliest": 7}, "c": {"latest": 20}})
    stops = solution.tables["stops"].columns
    assert stops["usual_arrival"].tolist() == [0, 7, 12]
    assert stops["worst_arrival"].tolist() == [0, 8, 15]
    assert solution.tables["limits"][0]["worst_use"] == 5.5
    scenario = [(r["resource"], r["edge"], r["extra"]) for r in solution.tables["worst_scenario"]]
    assert scenario == [("arrival time", 1, 3), ("load", 0, 1), ("load", 1, 0.5)]
