import igraph
import networkx as nx
import pytest

import surefoot
from tests.sdk.formats.helpers import ends, values


def test_ids_as_in_the_file_and_what_nobody_declared(read):
    problem = read(
        "a.gml",
        """Creator "x" # a comment
        graph [ label "Zoo" stats [ nodes 3 ]
          node [ id 10 label "A &amp; B &#252; R&D" Longitude 6.5 Latitude 50 ]
          node [ id "x [1]" ] node [ id 007 label "12" ]
          edge [ source 10 target "x [1]" id "e1" length "2.5" ]
          edge [ source 10 target "x [1]" id "e1" length 3 directed 1 ]
          edge [ source 007 target 007 length 1.e2 ] ]""",
    )
    assert ends(problem) == ["10-x [1]", "10-x [1]", "007-007"]
    assert problem.edge_directed.tolist() == [False, True, False]
    assert values(problem.edges) == {"id": ["e1", "e1", None], "length": [2.5, 3, 100]}
    assert values(problem.nodes) == {
        "label": ["A & B ü R&D", None, "12"],
        "x": [6.5, None, None],
        "y": [50, None, None],
    }
    assert problem.geographic and problem.name == "Zoo"
    assert problem.extras["graph"]["stats"] == {"nodes": 3}


def test_yed_positions_are_turned_upright(read):
    problem = read("a.gml", 'Creator "yFiles" graph [ node [ id 0 graphics [ x 5.0 y 7.0 ] ] ]')
    assert (problem.nodes["x"][0], problem.nodes["y"][0]) == (5, -7)


def test_files_of_networkx_and_igraph(tmp_path):
    graph = nx.MultiDiGraph([("ä", "b", {"length": 1e-9}), ("ä", "b", {"length": float("inf")})])
    nx.set_node_attributes(graph, {"ä": [1, 2], "b": [3, 4]}, "pos")
    nx.write_gml(graph, tmp_path / "nx.gml")
    problem = surefoot.load(tmp_path / "nx.gml")
    assert problem.directed and problem.edges["length"].to_list() == [1e-9, float("inf")]
    assert problem.nodes["label"][0] == "ä" and problem.nodes["y"].to_list() == [2, 4]
    igraph.Graph([(0, 1)], edge_attrs={"length": [2.5]}).write_gml(str(tmp_path / "ig.gml"))
    assert values(surefoot.load(tmp_path / "ig.gml").edges) == {"length": [2.5]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("graph [ node [ id 1 ]", "truncated"),
        ('graph [ node [ id 1 label "A', "truncated"),
        ("graph [\nnode [ id ] ]", "line 2: Expected a name and its value"),
        ("graph [ ] ]", "Expected a name"),
        ("version 1", "no 'graph [ ... ]'"),
        ("graph [ node 5 ]", "Expected 'node [ ... ]'"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "Duplicate node id '1'"),
        ("graph [ node [ id 1 id 2 ] ]", "'id'"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "'2', which is not among"),
        ("graph [ directed 2 ]", "0 or 1"),
        ("graph [ " + "a [ " * 1000, "nested deeper"),
    ],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a.gml", content)
