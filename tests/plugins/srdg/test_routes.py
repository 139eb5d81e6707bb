import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from tests.plugins.srdg.problems import problem

STREETS = [("a>b", 1, 9), ("b-c", 1, 9), ("c>d", 1, 9), ("c-d", 2, 9), ("e-e", 1, 9)]


@pytest.mark.parametrize(
    ("route", "complaint"),
    [
        ("ac", "goes from 'a' to 'c', but no edge joins them"),
        ("cba", r"goes from 'b' to 'a', against the one-way edge 0 \(a-b\)"),
        ("bcb", "repeats the node 'b'"),
        ("ee", "repeats the node 'e'"),
        ("a", "has only the node 'a'"),
        ("bcd", "is ambiguous: .* parallel edges 2 and 3"),
        ({"nodes": ["a", "b"], "edges": [1]}, r"by edge 1 \(b-c\), which does not join them"),
        ({"nodes": ["d", "c"], "edges": [2]}, "against the one-way edge 2"),
        ({"nodes": ["a", "b"], "edges": [0, 1]}, "lists 2 edges for 2 nodes"),
        ({"nodes": ["a", "b"], "target": "c"}, "not the end of its 'nodes'"),
        ({"edges": [0]}, "lists 'edges' without"),
        ({"source": "a"}, "needs its 'nodes', or both"),
        ({"source": "a", "target": "a"}, "starts and ends at 'a'"),
        ({"source": "d", "target": "a"}, "has no way from 'd' to 'a'"),
    ],
)
def test_a_route_that_cannot_be_driven_is_named(route, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=f"Route 'r1' .*{complaint}") as refusal:
        surefoot.solve(problem(STREETS, ["ab", route]))
    assert refusal.value.issues[0].elements.routes == ("r1",)


@pytest.mark.parametrize(
    ("faulty", "complaint"),
    [
        (problem(STREETS, ["ab"], b=0), "Node 'b' has a 'capacity' that must be at least 1"),
        (problem([("a>b", 1.5, 9)], ["ab"]), r"Edge 0 \(a-b\) has a 'time' that must be a whole"),
        (problem([("a>b", 1, None)], ["ab"]), r"Edge 0 \(a-b\) has no 'deadline'"),
        (problem(STREETS, []), "no routes"),
    ],
)
def test_a_faulty_element_is_named(faulty, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=complaint):
        surefoot.solve(faulty)


def test_every_faulty_route_is_reported():
    assert len(surefoot.validate(problem(STREETS, ["ac", "ab", "ba"]))) == 2


def test_listed_edges_settle_parallel_ones_which_do_not_share_a_lane():
    routes = [{"nodes": ["c", "d"], "edges": [edge]} for edge in (3, 2)]
    paths = surefoot.solve(problem(STREETS, routes)).paths
    assert [(path.edges, path.values["departures"]) for path in paths] == [([3], [1]), ([2], [1])]


NODES = st.sampled_from("abcde")


@given(st.lists(st.tuples(NODES, st.sampled_from(">-"), NODES, st.integers(0, 2)), max_size=12))
def test_two_ends_give_the_quickest_path_then_the_fewest_edges_then_the_earliest(listed):
    edges = [(f"{a}{kind}{b}", time, 9) for a, kind, b, time in [*listed, ("a", ">", "e", 4)]]
    graph = networkx.MultiDiGraph()
    for at, ((a, kind, b), _, _) in enumerate(edges):
        graph.add_edges_from([(a, b, at), (b, a, at)][: 1 if kind == ">" else 2])
    ways = [[at for _, _, at in way] for way in networkx.all_simple_edge_paths(graph, "a", "e")]
    expected = min(ways, key=lambda way: (sum(edges[at][1] for at in way), len(way), way))
    solution = surefoot.solve(problem(edges, [{"source": "a", "target": "e"}]))
    assert solution.paths[0].edges == expected
