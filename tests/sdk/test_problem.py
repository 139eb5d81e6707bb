import pytest

from surefoot import InvalidProblem, Problem, Route, map_attributes
from surefoot.plugin import Declaration, Field, Kind
from tests.support.problems import three_towns

WEIGHT = Field("weight", Kind.NUMBER, "")
WEIGHTED = Declaration(
    name="weighted",
    title="",
    question="",
    objective="",
    node_attributes=[WEIGHT, Field("capacity", Kind.WHOLE, "")],
    edge_attributes=[WEIGHT],
)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"node_ids": "aba"}, "Duplicate node id 'a': nodes 0 and 2"),
        ({"targets": [2]}, "target of edge 0 is node number 2"),
        ({"sources": [2**32]}, "source of edge 0"),
        ({"sources": [0, 1]}, "equally many"),
        ({"edges": {"length": [1, 2]}}, "'length' has 2 values for 1 edges"),
        ({"nodes": {"id": [1, 2]}}, "reserved"),
        ({"routes": [Route("r", ("a", "z"))]}, "Route 'r' names node 'z'"),
        ({"routes": [Route("r", edges=(1,))]}, "Route 'r' names edge 1"),
        ({"routes": [Route("r"), Route("r")]}, "Duplicate route id 'r'"),
    ],
)
def test_an_unsound_structure_cannot_be_made(arguments, complaint):
    with pytest.raises(InvalidProblem, match=complaint):
        Problem.from_arrays(**{"node_ids": "ab", "sources": [0], "targets": [1], **arguments})


def test_parameters_are_set_merged_and_unset_on_a_copy():
    problem = Problem.from_arrays(
        "a", [], [], params={"limits": {"load": 1, "fuel": 2}, "gamma": 3}
    )
    changed = problem.with_params({"limits.load": 70, "limits.fuel": None, "gamma": None})
    assert changed.params == {"limits": {"load": 70}}
    assert problem.params == {"limits": {"load": 1, "fuel": 2}, "gamma": 3}


def test_mapping_reads_from_the_file_as_it_was():
    swapped = map_attributes(Problem.from_dict(three_towns()), {"length": "safe", "safe": "length"})
    assert swapped.edges["safe"].to_list() == [3, 1, 6, 10]
    assert swapped.edges["length"].to_list() == [None, None, None, True]


def test_the_declaration_tells_where_a_constant_goes():
    mapping = {"capacity": "2", "edges.weight": 5}
    mapped = map_attributes(Problem.from_dict(three_towns()), mapping, WEIGHTED)
    assert mapped.nodes["capacity"].to_list() == [2, 2, 2]
    assert mapped.edges["weight"].to_list() == [5, 5, 5, 5]
    assert "capacity" not in mapped.edges
    assert "weight" not in mapped.nodes


@pytest.mark.parametrize(
    ("mapping", "complaint"),
    [({"wieght": "length"}, "Did you mean 'weight'"), ({"weight": "lenght"}, "you mean 'length'")],
)
def test_a_slip_in_a_mapping_is_refused(mapping, complaint):
    with pytest.raises(InvalidProblem, match=complaint):
        map_attributes(Problem.from_dict(three_towns()), mapping, WEIGHTED)


def test_a_node_is_found_however_its_accent_is_typed():
    assert Problem.from_arrays(["a", "K\u00f6ln"], [], []).node_index("Ko\u0308ln") == 1
