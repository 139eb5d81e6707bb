import math

import networkx as nx
import pytest

from surefoot import InvalidProblem, Problem

NODES = [{"id": "a"}, {"id": 7}]


def test_numbers_are_ids_and_an_edge_may_override_the_direction():
    edges = [{"source": "a", "target": 7.0}, {"source": "7", "target": "a", "directed": True}]
    problem = Problem.from_dict({"directed": False, "nodes": NODES, "links": edges})
    assert problem.to_dict()["edges"] == [{"source": "a", "target": "7"}, edges[1]]


def test_an_accent_stored_apart_still_finds_its_node():
    edges = [{"source": "Ko\u0308ln", "target": "Köln"}]
    assert (
        Problem.from_dict({"nodes": [{"id": "Köln"}], "edges": edges}).edge_name(0) == "Köln-Köln"
    )


def test_networkx_reads_our_form():
    edges = [{"source": "a", "target": 7, "length": length} for length in (1, 2)]
    graph = nx.node_link_graph(Problem.from_dict({"nodes": NODES, "edges": edges}).to_dict())
    assert list(graph.edges(data="length")) == [("a", "7", 1), ("a", "7", 2)]


def test_the_problem_shares_nothing_with_its_input():
    data = {"nodes": NODES, "params": {"limits": {"load": 1}}}
    problem = Problem.from_dict(data)
    data["params"]["limits"]["load"] = 2
    assert problem.params == {"limits": {"load": 1}}


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"nodes": {}}, "'nodes' must be a list"),
        ({"nodes": ["a"]}, "Entry 0 of 'nodes' must be an object"),
        ({"nodes": [{}]}, "The 'id' of node 0 is missing"),
        ({"nodes": [{"id": True}]}, "must be text or a number"),
        ({"nodes": [{"id": "\ud800"}]}, "half of a character"),
        ({"nodes": [{"id": 1, "note": "\ud800"}]}, "half of a character"),
        ({"nodes": [{"id": n, f"a{n}": 1} for n in range(1001)]}, "limit is 1000"),
        ({"edges": [{"source": "a", "target": "b"}]}, "The target of edge 0 is 'b'"),
        ({"edges": [{"source": "a", "target": 7, "directed": "no"}]}, "true or false"),
        ({"routes": [{"edges": [0.5]}]}, "positions of edges"),
        ({"shapes": [{"points": [[1, math.nan]]}]}, "pairs"),
        ({"status": "optimal", "nodes": {}}, "a solution, not a problem"),
    ],
)
def test_refusals(entries, cause):
    with pytest.raises(InvalidProblem, match=cause):
        Problem.from_dict({"nodes": NODES, **entries})
