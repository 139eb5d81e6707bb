import math
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.plugins.orp.definition import Definition
from tests.plugins.orp.networks import assert_value, close, networks, solve, value


@given(networks(most_junctions=6))
def test_orp_rates_every_node_by_each_method(data):
    definition = Definition(data)
    expected = {node: definition.orp(node) for node in definition.nodes}
    for method in ("auto", "label-setting", "label-correcting"):
        solution = solve(data, "orp", method=method)
        assert_value(solution, expected[definition.source])
        assert solution.nodes["robust_length"].tolist() == close(list(expected.values()))


@given(networks())
def test_orp_takes_the_shortest_of_the_safest_routes(data):
    if front := Definition(data).front():
        assert solve(data, "orp").metrics["nominal_length"] == close(front[-1][0])


@given(networks(), st.integers(0, 1000))
def test_orp_with_negative_lengths(data, seed):
    random = Random(seed)
    heights = {node["id"]: random.choice([0, 0.1, 3, 40.7]) for node in data["nodes"]}
    for edge in data["edges"]:
        edge["directed"] = True
        edge["length"] += heights[edge["source"]] - heights[edge["target"]]
    assert_value(solve(data, "orp"), Definition(data).orp())


@given(networks(), st.integers(0, 5), st.sampled_from([0, 0.125]))
def test_bounded(data, point, below):
    definition = Definition(data)
    front = definition.front() or [(0, 10)]
    bound = front[point % len(front)][1] - below
    solution = solve(data, "orp-bounded", max_robust_length=bound)
    assert_value(solution, definition.bounded(bound))
    if least := solution.metrics.get("least_robust_length"):
        assert least == close(definition.orp())


@pytest.mark.parametrize("method", ["auto", "edge-removal"])
@given(networks())
def test_pareto(method, data):
    solution = solve(data, "orp-pareto", method=method)
    rows = solution.tables.get("front", [])
    assert [(r["nominal_length"], r["robust_length"]) for r in rows] == Definition(data).front()


@given(networks(most_junctions=4), st.integers(0, 3))
def test_multi(data, failures):
    failures = min(failures, 3 if len(data["edges"]) < 16 else 2)
    assert_value(solve(data, "orp-multi", failures=failures), Definition(data).multi(failures))


@given(networks(most_junctions=3))
def test_multi_by_the_whole_recursion(data):
    assert value(data, "orp-multi", failures=2, method="recursion") == close(
        value(data, "orp-multi", failures=2)
    )


@pytest.mark.parametrize(
    "sights",
    [
        st.fixed_dictionaries({"hops": st.integers(1, 5)}),
        st.fixed_dictionaries({"radius": st.sampled_from([0, 1, 2, 3, 10, 20])}),
        st.fixed_dictionaries({"hops": st.integers(0, 3), "sight": st.just("network")}),
    ],
    ids=["hops", "radius", "network"],
)
@given(networks(), st.data())
def test_lookahead(sights, data, draws):
    sight = draws.draw(sights)
    assert_value(solve(data, "orp-lookahead", **sight), Definition(data).lookahead(**sight))


@given(networks(), st.integers(1, 4))
def test_algorithm_6_is_called_optimal_only_when_it_is(data, hops):
    solution = solve(data, "orp-lookahead", hops=hops, method="label-setting")
    best = Definition(data).lookahead(hops=hops)
    if solution.status in ("optimal", "infeasible"):
        assert_value(solution, best)
    else:
        assert solution.bound <= best <= (solution.objective or math.inf)


@given(networks())
def test_most_vital_edge(data):
    assert_value(solve(data, "most-vital-edge"), Definition(data).most_vital())


@given(networks())
def test_stochastic(data):
    assert_value(solve(data, "orp-stochastic"), Definition(data).stochastic())


@given(networks(most_junctions=6))
def test_game_and_the_opponents_proof(data):
    definition, solution = Definition(data), solve(data, "orp-game")
    assert_value(solution, definition.game())
    if solution.has_plan:
        chances = {row["edge"]: row["probability"] for row in solution.tables["opponent"]}
        allowed = [path for path in definition.paths() if definition.robust_length(path) < math.inf]
        response = min(definition.expected_length(path, chances) for path in allowed)
        assert response == close(solution.objective)
