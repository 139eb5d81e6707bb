import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from tests.plugins.orp.networks import SOLVERS, network, solve

PAIR = [("s", "t", 1), ("s", "t", 2)]


def refusal(data, solver, **params):
    with pytest.raises(surefoot.InvalidProblem) as caught:
        solve(data, solver, **params)
    return caught.value.issues[0]


def test_a_negative_cycle_is_shown():
    edges = [("s", "a", 1), ("a", "b", 1), ("b", "c", -3), ("c", "a", 1), ("c", "t", 1)]
    issue = refusal(network(edges, directed=True), "orp")
    assert "negative cycle, of length -1" in issue.message
    assert sorted(issue.elements.edges) == [1, 2, 3]
    assert sorted(issue.elements.nodes) == ["a", "b", "c"]


@given(st.lists(st.tuples(st.sampled_from("sabct"), st.sampled_from("sabct"), st.integers(-3, 9))))
def test_exactly_the_networks_with_a_negative_cycle_are_refused(edges):
    heights = dict.fromkeys("sabct", 0)
    for tail, head, length in edges * len(heights):
        heights[tail] = min(heights[tail], length + heights[head])
    has_cycle = any(length + heights[head] < heights[tail] for tail, head, length in edges)
    issues = surefoot.validate(surefoot.Problem.from_dict(network(edges, directed=True)), "orp")
    assert bool(issues) == has_cycle
    if has_cycle:
        assert sum(edges[edge][2] for edge in issues[0].elements.edges) < 0


def test_a_cycle_that_is_zero_but_for_rounding_is_taken():
    edges = [("s", "a", -0.1), ("a", "b", -0.2), ("b", "s", 0.3), *PAIR]
    assert solve(network(edges, directed=True), "orp").objective == pytest.approx(2)


def test_a_negative_undirected_edge_is_a_cycle():
    issue = refusal(network([("s", "t", -1)]), "orp")
    assert "undirected edge 0 (s-t)" in issue.message


@pytest.mark.parametrize("solver", [solver for solver in SOLVERS if solver != "orp"])
def test_only_orp_takes_negative_lengths(solver):
    issue = refusal(network([("s", "t", -1)], directed=True), solver, **SOLVERS[solver])
    assert "must not be negative" in issue.message
    assert issue.elements.edges == (0,)


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({}, "give 'hops'"),
        ({"hops": 1, "radius": 2}, "not both"),
        ({"radius": 2, "sight": "network"}, "counted in 'hops'"),
        ({"hops": 1, "sight": "network", "method": "label-setting"}, "use auto"),
    ],
)
def test_unclear_sight(params, words):
    assert words in refusal(network(PAIR), "orp-lookahead", **params).message


def test_probabilities_past_one():
    edges = [(*edge, {"failure_probability": 0.6}) for edge in PAIR]
    issue = refusal(network(edges), "orp-stochastic")
    assert "sum to 1.2" in issue.message
    assert issue.field == "edges.failure_probability"
