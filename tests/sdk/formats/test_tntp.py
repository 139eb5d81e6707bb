import math

import pytest

import surefoot
from tests.sdk.formats.helpers import ends, notices, values

HEADER = "~\tInit node\tTerm node\tCapacity (veh/h)\tLength (ft)\tFree Flow Time (min)\tB\t;\n"


def test_zones_are_left_out_with_a_notice(read):
    links = "1\t3\t9\t1\t1\t0\n3\t4\t9\t5\t6\t0\n4\t2\t9\t1\t1\t0\n2\t5\t9\t1\t1\t0\n"
    problem = read("a_net.tntp", f"<FIRST THRU NODE> 3\n{HEADER}{links}")
    assert problem.node_ids == ("3", "4", "5")
    assert ends(problem) == ["3-4"]
    assert values(problem.edges) == {"capacity": [9], "length": [5], "time": [6], "b": [0]}
    assert "2 zones and 3 links" in notices(problem)
    assert problem.time_unit == "min"


@pytest.mark.parametrize("header", [HEADER, "", "<END OF METADATA>\n", HEADER.lstrip("~")])
@pytest.mark.parametrize("ending", ["\t;", ";", "", "\t", " \t; "])
@pytest.mark.parametrize("padding", ["", "  "])
def test_no_field_shifts(read, header, ending, padding):
    rows = [
        ("1", "2", "", "5", "inf", "0.5"),
        ("2", "3", "70", "", "8", ""),
        ("3", "1", "9", "1", "2", "3"),
    ]
    lines = ["".join(f"\t{padding}{field}{padding}" for field in row) + ending for row in rows]
    problem = read("a_net.tntp", header + "\n".join(lines) + "\n")
    assert values(problem.edges) == {
        "capacity": [None, 70, 9],
        "length": [5, None, 1],
        "time": [math.inf, 8, 2],
        "b": [0.5, None, 3],
    }


def test_the_header_gives_the_order_of_columns(read):
    problem = read("a_net.tntp", "~ from to fftt length kind\n1 2 3 4 lane ;\n2 1 5 6 7 ;\n")
    assert values(problem.edges) == {"time": [3, 5], "length": [4, 6], "kind": ["lane", 7]}


def test_a_header_of_words_between_spaces(read):
    header = "~ Init node Term node Capacity Length Free Flow Time B Power Speed limit Toll Type ;"
    problem = read("a_net.tntp", f"{header}\n1 2 3 4 5 6 7 8 9 10 ;\n")
    assert [problem.edges[name][0] for name in ("time", "speed", "link_type")] == [5, 8, 10]


def test_tabs_that_only_line_columns_up(read):
    problem = read("a_net.tntp", HEADER + "\t1\t\t2\t9\t\t5\t6\t0\t;\n")
    assert problem.edges["length"][0] == 5


@pytest.mark.parametrize(
    ("nodes", "x", "geographic"),
    [
        ("Node\tX\tY\t;\n1\t-96.7\t43.6\t;\n2\t-96.8\t43.5\t;\n", [-96.7, -96.8], True),
        ("2 \t0.5 \t \t1.8 \t \t; \n1 \t2.0 \t \t0.1 \t \t; \n", [2, 0.5], False),
        ("node x y\n1 690309 1976022\n2\t\t5\n9 1 1\n", [690309, None], False),
    ],
)
def test_positions_from_the_node_file(write, read, nodes, x, geographic):
    write("a_Node.tntp", nodes)
    problem = read("a_net.tntp", "1\t2\t1\t1\t1\n")
    assert (problem.nodes["x"].to_list(), problem.geographic) == (x, geographic)


def test_a_companion_opens_its_network_or_names_it(samples, refusal):
    network = surefoot.load(samples / "Rhineland_net.tntp")
    assert surefoot.load(samples / "Rhineland_node.tntp") == network
    assert "Open the network, b_net.tntp" in refusal("b_trips.tntp", "Origin 1\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<NUMBER OF LINKS> 2\n1\t2\t1\t1\t1\n", "truncated"),
        ("<NUMBER OF LINKS> 2\n", "no links"),
        ("1\t2\t1\t1\t1\n2\t3\t1", "line 2: This link has 3 fields where 5 are expected; the file"),
        ("1 2 1 1 1\n2 3 1 1\n", "line 2: This link has 4 fields"),
        (HEADER + "1\t2\t1\t1\t1\t1\t1\n", "line 2: This link has 7 fields"),
        ("1\t\t1\t1\t1\n", "line 1: A link starts with the numbers of its two nodes"),
        ("1\t2\t1\t1\t1\n\t\t3\t1\t1\t1\n", "line 2"),
        ("<FIRST THRU NODE> many\n1\t2\t1\t1\t1\n", "FIRST THRU NODE"),
    ],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a_net.tntp", content)
