from dataclasses import replace

import igraph
import networkx as nx
import pytest

import surefoot
from tests.sdk.formats.helpers import ends, notices, values

NODES = '<node id="a"/><node id="007"/>'


def document(body, keys="", default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def test_defaults_strings_repeated_ids_and_parallel_edges(read):
    keys = (
        '<key id="l" for="edge" attr.name="length" attr.type="string"><default>9</default></key>'
        '<key id="s" attr.name="safe" attr.type="boolean" for="edge"><default>False</default></key>'
        '<key id="r" attr.name="ref" attr.type="string"/><key id="o" attr.name="source"/>'
    )
    edges = (
        '<edge id="0" source="a" target="007"><data key="l"> 2.5 </data><data key="r">01</data>'
        '</edge><edge id="0" source="a" target="007" directed="false"><data key="s">1</data>'
        '<data key="o">survey</data></edge>'
    )
    problem = read("a.graphml", document(edges + NODES, keys))
    assert ends(problem) == ["a-007", "a-007"]
    assert problem.edge_directed.tolist() == [True, False]
    assert values(problem.edges) == {
        "id": ["0", "0"],
        "length": [2.5, 9],
        "safe": [False, True],
        "ref": ["01", None],
        "edge_source": [None, "survey"],
    }


def test_a_value_that_belies_its_type_is_left_for_validation(read):
    keys = '<key id="l" for="edge" attr.name="length" attr.type="int"/>'
    edge = '<edge source="a" target="007"><data key="l">{}</data></edge>'
    problem = read("a.graphml", document(NODES + edge.format(2) + edge.format(2.5), keys))
    assert problem.edges["length"].to_list() == [2, 2.5]
    problem = read("a.graphml", document(NODES + edge.format("far"), keys))
    with pytest.raises(surefoot.InvalidProblem, match="must be a number, not 'far'"):
        surefoot.solve(problem, solver="orp", target="a")


@pytest.mark.parametrize(
    ("x", "y", "crs", "geographic"),
    [("lon", "LAT", "", True), ("x", "y", "epsg:4326", True), ("X", "Y", "epsg:32632", False)],
)
def test_positions(read, x, y, crs, geographic):
    node = f'<node id="a"><data key="{x}">7.1</data><data key="{y}">50.7</data></node>'
    problem = read("a.graphml", document(f'<data key="crs">{crs}</data>{node}<node id="b"/>'))
    assert values(problem.nodes) == {"x": [7.1, None], "y": [50.7, None]}
    assert problem.geographic == geographic


def test_yed_groups_labels_and_boxes(read):
    shape = (
        '<data key="g"><y:ShapeNode><y:Geometry x="0" y="10" width="4" height="2"/>'
        "<y:NodeLabel>Bonn<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>"
    )
    group = f'<node id="g"><graph edgedefault="undirected"><node id="g::a">{shape}</node>'
    body = f'{group}<edge source="g" target="g::a"/></graph></node><hyperedge/>'
    problem = read("a.graphml", document(body))
    assert values(problem.nodes) == {"x": [None, 2], "y": [None, -11], "label": [None, "Bonn"]}
    assert problem.edge_directed.tolist() == [False]
    assert "1 nested graph" in notices(problem) and "1 hyperedge" in notices(problem)


def test_the_declared_encoding_needs_no_guess(read):
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + document('<node id="東京"/>')
    problem = read("a.graphml", text.encode("shift_jis"))
    assert (problem.node_ids, problem.notices) == (("東京",), ())


def test_other_programs_read_what_we_write(samples, tmp_path):
    path = tmp_path / "out.graphml"
    problem = replace(surefoot.load(samples / "rhineland.json"), solver="orp")
    surefoot.save(problem, path)
    graph = nx.read_graphml(path)
    assert graph.edges["Köln", "Düren"] == {"length": 42.25, "class": "main"}
    assert igraph.Graph.Read_GraphML(str(path)).es["length"] == problem.edges["length"].to_list()
    nx.write_graphml(graph, path)
    again = surefoot.load(path)
    assert (again.solver, again.geographic, again.edge_count) == ("orp", True, 7)


def test_an_id_that_xml_cannot_hold_is_refused(tmp_path):
    with pytest.raises(surefoot.InvalidProblem, match="control character"):
        surefoot.save(surefoot.Problem.from_arrays(["\0"], [], []), tmp_path / "a.graphml")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (document(NODES)[:-12], "truncated"),
        (document("\n<node id='a' & />"), "line 2: This is not valid XML"),
        ("\n\n" + document("<node/>"), "line 3: This <node> has no 'id'"),
        ("<html/>", "not GraphML"),
        ("<graphml/>", "no <graph>"),
        ('<graphml><edge source="a" target="a"/></graphml>', "outside any <graph>"),
        (document(NODES + NODES), "Duplicate node id 'a'"),
        (document(NODES + '<edge source="a" target="7"/>'), "'7', which is not among"),
        (document(NODES, default="both"), "edgedefault"),
        ('<!DOCTYPE g [<!ENTITY a "aaa">]>' + document('<node id="&a;"/>'), "does not expand"),
        ('<!DOCTYPE g SYSTEM "g.dtd">' + document('<data key="k">&a;</data>'), "does not expand"),
        (document("<a>" * 1000), "nested deeper"),
    ],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a.graphml", content)
