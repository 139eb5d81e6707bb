import json
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

from surefoot import InvalidProblem, Problem


def test_igraph_names_gaps_and_directions():
    graph = igraph.Graph([(0, 1), (0, 1)], directed=True, vertex_attrs={"name": ["a", "b"]})
    graph.vs["id"] = [4, 5]
    graph.es["length"], graph.es["directed"] = [2.5, None], [None, False]
    saved = Problem.from_igraph(graph).to_dict()
    assert saved["nodes"] == [{"id": "a", "node_id": 4}, {"id": "b", "node_id": 5}]
    assert saved["edges"] == [
        {"source": "a", "target": "b", "length": 2.5},
        {"source": "a", "target": "b", "directed": False},
    ]


def test_igraph_without_names_or_edges():
    problem = Problem.from_igraph(igraph.Graph(2))
    assert (problem.node_ids, problem.edge_count, problem.directed) == (("0", "1"), 0, False)


def test_igraph_directions_as_text_are_refused():
    with pytest.raises(InvalidProblem, match="true or false"):
        Problem.from_igraph(igraph.Graph([(0, 1)], edge_attrs={"directed": ["no"]}))


def test_networkx_values_of_any_type_can_be_saved():
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_node(np.int64(1), pos=np.array([7.1, 50.7]))
    graph.add_edge(1, (2, "b"), length=np.float32(0.5), source="survey", lines={3})
    graph.add_edge(1, (2, "b"), length=Fraction(1, 4))
    problem = Problem.from_networkx(graph)
    saved = json.loads(json.dumps(problem.to_dict()))
    assert problem.geographic and not problem.directed
    assert saved["nodes"] == [{"id": "1", "x": 7.1, "y": 50.7}, {"id": "(2, 'b')"}]
    ends = {"source": "1", "target": "(2, 'b')"}
    assert saved["edges"] == [
        {**ends, "length": 0.5, "lines": [3], "edge_source": "survey"},
        {**ends, "length": 0.25},
    ]


def test_networkx_nodes_that_share_their_text_are_refused():
    with pytest.raises(InvalidProblem, match="Duplicate node id '1'"):
        Problem.from_networkx(nx.Graph([(1, "1")]))
