"""What the answers say, on networks small enough to check by hand."""

import pytest

import surefoot
from tests.plugins.orp.networks import SOLVERS, close, network, solve

TRIANGLE = network(
    [
        ("a", "b", 3),
        ("b", "c", 1, {"directed": False}),
        ("b", "c", 6),
        ("a", "c", 10, {"safe": True}),
    ],
    "a",
    "c",
    directed=True,
)


def test_the_triangle():
    answer = solve(TRIANGLE, "orp").to_dict()
    assert answer["message"] == "At worst 10, when a-b fails; 4 if nothing does."
    assert (answer["status"], answer["objective"], answer["bound"]) == ("optimal", 10, 10)
    assert answer["nodes"] == {"robust_length": [10, 6, 0], "next_edge": [0, 1, -1]}
    assert answer["paths"] == [{"id": "plan", "nodes": ["a", "b", "c"], "edges": [0, 1]}]
    assert answer["tables"] == {"detours": [{"edge": 0, "length": 10}, {"edge": 1, "length": 9}]}
    assert answer["metrics"] == {
        "nominal_length": 4,
        "robust_length": 10,
        "critical_edge": 0,
        "shortest_robust_length": 10,
        "nominal_objective": 4,
        "price_of_robustness": 2.5,
    }


def test_without_a_source_there_are_only_columns():
    solution = solve(TRIANGLE, "orp", source=None)
    assert (solution.status, solution.objective, solution.paths) == ("optimal", None, [])
    assert solution.nodes["robust_length"].tolist() == [10, 6, 0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_trip_that_starts_at_the_target(solver):
    for edges in ([], [("s", "s", 1), ("s", "t", 2)]):
        solution = solve(network(edges, target="s"), solver, **SOLVERS[solver])
        assert (solution.status, solution.objective) == ("optimal", 0)
        assert solution.metrics["price_of_robustness"] is None


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_target_out_of_reach(solver):
    solution = solve(network([("t", "s", 1)], directed=True), solver, **SOLVERS[solver])
    assert solution.status == "infeasible"
    assert "out of reach" in solution.message


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_bridge_is_named(solver):
    edges = [
        ("s", "a", 1),
        ("s", "a", 1),
        ("s", "a", 1),
        ("a", "t", 1, {"failure_probability": 0.5}),
    ]
    solution = solve(network(edges), solver, **SOLVERS[solver])
    assert solution.status == "infeasible"
    assert "a-t" in solution.message
    assert solution.blame.edges == (3,)


def test_bounded_gives_the_least_bound_that_works():
    problem = surefoot.generate("airport-run")
    solution = surefoot.solve(problem, max_robust_length=42)
    assert solution.status == "infeasible"
    assert solution.metrics["least_robust_length"] == 43
    assert "least bound that works is 43" in solution.message
    assert surefoot.solve(problem, max_robust_length=43).objective == 41


def test_bounded_holds_the_routes_own_length_against_the_bound():
    data = network([("s", "t", 5, {"safe": True})])
    assert solve(data, "orp-bounded", max_robust_length=4).status == "infeasible"


def test_each_row_of_the_front_links_to_its_path():
    solution = surefoot.solve(surefoot.generate("four-ways"))
    second_stops = {path.id: path.nodes[1] for path in solution.paths}
    assert [
        (row["nominal_length"], row["robust_length"], second_stops[row["path"]])
        for row in solution.tables["front"]
    ] == [(30, 75, "Motorway"), (33, 59, "Ring West"), (37, 50, "Park"), (41, 43, "School")]


def test_an_edge_may_fail_after_it_was_crossed():
    edges = [edge for middle in "abc" for edge in (("s", middle, 1), (middle, "t", 1))]
    assert solve(network(edges), "orp-multi", failures=1).objective == 4
    assert solve(network(edges), "orp-multi", failures=2).status == "infeasible"


def test_always_taking_the_shortest_route_can_be_far_worse():
    direct = [("s", "t", 11)] * 3
    lure = [
        ("s", "a", 10, {"safe": True}),
        ("a", "t", 0),
        ("a", "b", 20, {"safe": True}),
        ("b", "t", 0),
    ]
    solution = solve(network(direct + lure), "orp-multi", failures=2)
    assert solution.objective == 11
    assert solution.metrics["shortest_robust_length"] == 10 + 20 + 20 + 10 + 11


def test_routes_that_tie_at_a_node_can_differ_further_back():
    """From a, both ways to m tie. Only on the one of fewer edges does s see m-t fail."""
    few, many = [("a", "b", 1), ("b", "m", 10)], [("a", "c", 1), ("c", "d", 1), ("d", "m", 1)]
    bypass = list(zip("swxyz", "wxyzt", [10] * 5, strict=True))
    edges = [("s", "a", 1), *2 * few, *2 * many, ("m", "t", 1), ("m", "t", 1000), *bypass]
    data = network(edges, directed=True, hops=3)
    solution = solve(data, "orp-lookahead")
    assert (solution.objective, solution.paths[0].nodes) == (50, ["s", "a", "b", "m", "t"])


def test_lookahead_says_where_each_failure_is_seen():
    solution = surefoot.solve(surefoot.generate("warning-signs"))
    assert [row["seen_from"] for row in solution.tables["detours"]] == ["Town"] * 3 + ["Fork"]


def test_with_network_sight_a_look_round_pays():
    safe = {"safe": True}
    approach = [("s", "fork", 1, safe), ("s", "hill", 1, safe), ("hill", "fork", 1, safe)]
    roads = [("fork", "a", 5, safe), ("a", "b", 5, safe), ("b", "t", 1)]
    others = [("fork", "c", 5, safe), ("c", "d", 5, safe), ("d", "t", 1), ("hill", "b", 100)]
    solution = solve(network(approach + roads + others), "orp-lookahead", hops=1, sight="network")
    assert solution.paths[0].nodes == ["s", "hill", "fork", "a", "b", "t"]
    assert solution.objective == 13


def test_most_vital_edge_gives_every_replacement_length():
    solution = solve(TRIANGLE, "most-vital-edge")
    assert solution.edges["replacement_length"].tolist() == [10, 9, 4, 4]
    assert (solution.metrics["critical_edge"], solution.paths[1].edges) == (0, [3])


def test_two_equal_roads_are_drawn_equally_often():
    edges = [("s", "a", 1), ("a", "t", 1), ("s", "b", 1), ("b", "t", 1)]
    solution = solve(network(edges), "orp-game")
    assert solution.objective == close(3)
    assert solution.metrics["pure_equilibrium"] is False
    assert [row["probability"] for row in solution.tables["traveller"]] == close([0.5, 0.5])
    opponent = {row["name"]: row["probability"] for row in solution.tables["opponent"]}
    assert opponent == close({"a-t": 0.5, "b-t": 0.5})


def test_a_failure_of_probability_zero_costs_nothing():
    edges = [("s", "a", 1), ("a", "t", 1, {"failure_probability": 0.25}), ("a", "t", 5)]
    assert solve(network(edges), "orp-stochastic").objective == 3


@pytest.mark.parametrize("directed", [False, True])
def test_the_grid_generator(directed):
    options = {"side": 4, "directed": directed, "failure_probability": 0.5}
    problem = surefoot.generate("grid", **options)
    assert (problem.node_count, problem.edge_count) == (16, 48 if directed else 24)
    assert problem.edges["failure_probability"].values.sum() == close(0.5)
    assert problem == surefoot.generate("grid", **options)
    assert problem != surefoot.generate("grid", seed=1, **options)


def test_of_two_routes_that_all_but_tie_the_front_keeps_the_shorter():
    edges = [("s", "a", 1), ("a", "t", 1), ("a", "t", 1e9 + 1.5), ("s", "b", 5, {"safe": True})]
    edges += [("b", "t", 1), ("b", "t", 1e9 - 4)]
    solution = solve(network(edges, directed=True), "orp-pareto")
    assert [row["nominal_length"] for row in solution.tables["front"]] == [2]
