"""Node, route and settings tables beside a table of edges."""

import pytest

import surefoot
from tests.sdk.formats.helpers import notices, values

EDGES = "from,to,time\nOld Town,b,1\nb,c,2\n"
NODES = "Node ID;Capacity;Lon;Lat\nc;5;7,1;50,7\nb;;7,2;50,8\nOld Town;1;7,3;50,9\nd;2;7;50\n"


@pytest.mark.parametrize(
    ("edges", "nodes"),
    [
        ("roads.csv", "roads.nodes.csv"),
        ("roads.csv", "Roads_Nodes.CSV"),
        ("edges.csv", "nodes.csv"),
        ("town-links.csv", "town-nodes.csv"),
        ("link.csv", "node.csv"),
    ],
)
def test_the_node_table_is_found_by_its_name_and_leads_back(write, read, edges, nodes):
    path = write(nodes, NODES)
    problem = read(edges, EDGES)
    assert problem.node_ids == ("c", "b", "Old Town", "d") and problem.geographic
    assert values(problem.nodes)["capacity"] == [5, None, 1, 2]
    assert problem.nodes["x"][0] == 7.1 and problem.edge_name(0) == "Old Town-b"
    if "Roads" not in nodes:
        assert surefoot.load(path) == problem


def test_a_plain_nodes_file_is_used_only_if_it_fits(write, read):
    write("nodes.csv", NODES)
    assert "Took the nodes from nodes.csv" in notices(read("roads.csv", EDGES))
    other = read("rails.csv", "from,to\nb,z\n")
    assert not other.nodes and "Did not take nodes.csv" in notices(other)


def test_an_option_names_the_file_or_leaves_it_out(write, read):
    write("places.csv", NODES)
    write("roads.nodes.csv", "not a table")
    assert read("roads.csv", EDGES, nodes="places.csv").node_count == 4
    assert read("roads.csv", EDGES, nodes="none").node_count == 3


def test_nodes_that_the_table_lacks_are_added_with_a_notice(write, read):
    write("roads.nodes.csv", "name,capacity\nb,4\n")
    problem = read("roads.csv", EDGES)
    assert values(problem.nodes) == {"capacity": [4, None, None]}
    assert "no row for 2 nodes that the edges name: 'Old Town' and 'c'" in notices(problem)


def test_edges_may_use_the_names_of_numbered_nodes(write, read):
    write("roads.nodes.csv", "id,name\n1,c\n2,b\n3,Old Town\n")
    problem = read("roads.csv", EDGES)
    assert problem.node_ids == ("c", "b", "Old Town")
    assert values(problem.nodes) == {"node_id": [1, 2, 3]}


@pytest.mark.parametrize(
    "routes",
    [
        "id,nodes,seats\nbus,Old Town > b > c,40\n",
        'Route,Stops,Seats\nbus,"Old Town, b, c",40\n',
        "id,path,seats\nbus,Old Town;b;c,40\n",
        'id,nodes,seats\nbus,"[""Old Town"", ""b"", ""c""]",40\n',
        "route,stop,seats\nbus,Old Town,40\n,b,\n,c,\n",
        "route,order,node,seats\nbus,10,c,40\nbus,2,b,40\nbus,1,Old Town,40\n",
        "name,Stop 1,Stop 2,Stop 3,Stop 4,seats\nbus,Old Town,b,c,,40\n",
    ],
)
def test_routes_in_every_layout(write, read, routes):
    write("roads.routes.csv", routes)
    expected = surefoot.Route("bus", ("Old Town", "b", "c"), attributes={"seats": 40})
    assert read("roads.csv", EDGES).routes == (expected,)


def test_routes_by_their_ends(write, read):
    write("roads_routes.csv", "From,To\nb,c\nOld Town,c\n")
    routes = read("roads.csv", EDGES).routes
    assert [(r.id, r.source, r.target) for r in routes] == [("0", "b", "c"), ("1", "Old Town", "c")]


def test_settings_typed_into_a_table(write, read):
    rows = "Solver,orp\nparams.target,007\nparams.failures,2\ndirected,FALSE\nname,2024\nsolvr,x\n"
    write("roads.settings.csv", f"Setting,Value\n{rows}")
    problem = read("roads.csv", EDGES)
    assert (problem.solver, problem.name, problem.directed) == ("orp", "2024", False)
    assert problem.params == {"target": "007", "failures": 2}
    assert "Did you mean 'solver'?" in notices(problem)


def test_another_program_s_settings_are_left_out(write, read):
    write("settings.csv", "colour,red\n")
    assert "Left out settings.csv" in notices(read("edges.csv", EDGES))


def test_a_compressed_table_goes_with_its_compressed_companions(samples, tmp_path):
    problem = surefoot.load(samples / "roads.csv")
    surefoot.save(problem, tmp_path / "a.csv.gz")
    surefoot.save(surefoot.Problem.from_arrays("abc", [0], [1]), tmp_path / "a.csv")
    assert surefoot.load(tmp_path / "a.csv.gz") == problem


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("nodes", "id\nb\nc\nb\n", "row 4, column A ('id'): Duplicate node id 'b': row 2"),
        ("nodes", "id\n1\n2\n", "The edges name nodes that are not here"),
        ("nodes", "x,y\n1,2\n", "no header row"),
        ("routes", "id,nodes\nr,b > x\n", "row 2, column B ('nodes'): The node 'x' is not in"),
        ("routes", "id,nodes\nr,b\nr,c\n", "row 3, column A ('id'): Duplicate route id"),
        ("routes", "id,node,order\nr,b,first\n", "order must be a number"),
        ("routes", "id,nodes,edges\nr,b c,-1\n", "positions of edges"),
        ("settings", "setting,value\nformat,2\n", "Upgrade Surefoot"),
        ("settings", "setting,value\ndirected,perhaps\n", "true or false"),
    ],
)
def test_refusals(write, refusal, kind, content, cause):
    write(f"roads.{kind}.csv", content)
    assert cause in refusal("roads.csv", EDGES)
