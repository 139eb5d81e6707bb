import gzip

import pytest

import surefoot
from tests.sdk.formats.helpers import ends, notices, values

NETWORK = "c a comment\np sp 4 3\na 1 2 7\n\nc another\na 2 3 -1\n  a\t1 2 9 \n"


def test_keeps_parallel_arcs_and_nodes_without_arcs(read):
    problem = read("town.gr", NETWORK)
    assert problem.node_ids == ("1", "2", "3", "4")
    assert ends(problem) == ["1-2", "2-3", "1-2"]
    assert values(problem.edges) == {"length": [7, -1, 9]}
    assert problem.edge_directed.all() and not problem.nodes and not problem.notices


def test_coordinates_in_millionths_of_a_degree(write, read):
    coordinates = b"p aux sp co 2\nv 3 -73500000 41000000\nv 1 -73250000 41500000\n"
    write("USA-road-d.NY.co.gz", gzip.compress(coordinates))
    problem = read("USA-road-t.NY.gr.gz", gzip.compress(NETWORK.encode()))
    assert values(problem.nodes) == {"x": [-73.25, None, -73.5, None], "y": [41.5, None, 41, None]}
    assert problem.geographic


def test_plane_coordinates_stay_as_they_are(write, read):
    write("town.co", "v 1 500000 5600000\n")
    problem = read("town.gr", NETWORK)
    assert problem.nodes["y"][0] == 5600000 and not problem.geographic


def test_coordinates_open_their_network_or_name_it(samples, refusal):
    problem = surefoot.load(samples / "rhineland.co")
    assert problem == surefoot.load(samples / "rhineland.gr")
    assert "rhineland.gr was opened" in notices(problem)
    assert "Open their network, town.gr" in refusal("town.co", "v 1 0 0\n")


def test_more_arcs_than_declared_are_read_with_a_notice(read):
    assert "all 4 were read" in notices(read("town.gr", NETWORK + "a 3 4 1\n"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a 1 2 3\n", "p sp NODES ARCS"),
        ("p sp 2 2\na 1 2 3\n", "truncated"),
        ("p sp 2 2\na 1 2 3\nc\na 1 2", "line 4: Expected 'a FROM TO LENGTH'"),
        ("p sp 2 1\na 1 2 far\n", "line 2"),
        ("p sp 2 1\na 1 2 3 4\n", "line 2"),
        ("p sp 2 1\ne 1 2 3\n", "line 2"),
        ("p sp 2 2\na 1 2 3\na 0 2 3\n", "line 3: The arc names node 0"),
        ("p sp 2 1\na 1 1.5 3\n", "names node 1.5"),
        ("p sp 2000000000 1\na 1 2 3\n", "limit"),
    ],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("town.gr", content)
