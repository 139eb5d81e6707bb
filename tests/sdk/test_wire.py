"""What goes over the wire comes back the same."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surefoot import InvalidProblem, Problem, Solution
from surefoot.declaration import ChartKind, Kind
from surefoot.model.event import EventKind, JobState
from surefoot.model.playback import Tone
from surefoot.model.solution import Status, Stop
from surefoot.v1 import (
    declaration_pb2,
    job_pb2,
    playback_pb2,
    problem_pb2,
    solution_pb2,
    values_pb2,
)
from surefoot.wire.columns import decode_array
from surefoot.wire.framing import in_parts, nested, parse, serialize, split
from surefoot.wire.in_place import LEAST_BYTES, parse_in_place
from surefoot.wire.node_index import indexed_ids
from surefoot.wire.problems import decode_graph, decode_problem, encode_graph, encode_problem
from surefoot.wire.solutions import decode_solution, encode_solution
from surefoot.wire.values import decode_value, encode_enum, encode_value

WHOLES = st.integers(-(2**63) + 1, 2**63 - 1)
SCALARS = [st.booleans(), WHOLES, st.floats(allow_nan=False), st.text(max_size=3)]
VALUES = st.recursive(
    st.one_of(st.none(), *SCALARS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=5,
)
RECORDS = st.dictionaries(st.sampled_from(["a", "é", "z"]), VALUES)


@st.composite
def columns(draw, length):
    kinds = draw(st.dictionaries(st.sampled_from("abc"), st.sampled_from([*SCALARS, VALUES])))
    return {
        name: draw(st.lists(kind | st.none(), min_size=length, max_size=length))
        for name, kind in kinds.items()
    }


@st.composite
def problems(draw):
    ids = draw(st.lists(st.text(max_size=3), min_size=1, max_size=4, unique=True))
    ends = st.fixed_dictionaries(
        {"source": st.sampled_from(ids), "target": st.sampled_from(ids)},
        optional={"directed": st.booleans()},
    )
    nodes, edges = [{"id": node} for node in ids], draw(st.lists(ends, max_size=4))
    for rows in (nodes, edges):
        for name, cells in draw(columns(len(rows))).items():
            for row, cell in zip(rows, cells, strict=True):
                row[name] = cell
    return Problem.from_dict(
        {
            "solver": draw(st.none() | st.just("any")),
            "name": "Name",
            "time_unit": "min",
            "params": draw(RECORDS),
            "directed": draw(st.booleans()),
            "geographic": draw(st.booleans()),
            "nodes": nodes,
            "edges": edges,
            "routes": [
                {"id": "listed", "nodes": ids, "edges": list(range(len(edges))), **draw(RECORDS)},
                {"id": "free", "source": ids[0], "target": ids[-1]},
            ],
            "shapes": [{"kind": "water", "name": "River", "points": [[0, 1], [2.5, 3]]}],
            **draw(RECORDS),
        }
    )


def sent(problem):
    return decode_problem(problem_pb2.Problem.FromString(serialize(encode_problem(problem))))


@given(VALUES)
def test_values_keep_their_type_and_order(value):
    assert repr(decode_value(encode_value(value))) == repr(value)


@given(problems())
def test_problems_come_back_the_same(problem):
    assert repr(sent(problem).to_dict()) == repr(problem.to_dict())


@given(columns(3), columns(2), RECORDS, st.sampled_from(Status), st.none() | st.sampled_from(Stop))
def test_solutions_come_back_the_same(nodes, table, record, status, stopped):
    solution = Solution.from_dict(
        {
            "solver": "any",
            "status": status,
            "stopped": stopped,
            "objective": 0,
            "seconds": 0.25,
            "message": "Fine.",
            "metrics": record,
            "nodes": nodes,
            "edges": {"empty": []},
            "paths": [{"id": "plan", "nodes": ["a", "b"], "edges": [7], **record}],
            "tables": {"rows": [{name: table[name][row] for name in table} for row in (0, 1)]},
            "blame": {"nodes": ["a"], "edges": [7], "routes": ["r"]},
            "overrides": {"params": record},
        }
    )
    message = solution_pb2.Solution.FromString(serialize(encode_solution(solution)))
    assert decode_solution(message) == solution


def test_arrays_arrive_fit_for_kernels_with_nan_and_infinity():
    strided = np.array([math.nan, 0, math.inf, 0, -0.5, 0])[::2]
    problem = sent(Problem.from_arrays("ab", [0, 1, 0], [1, 0, 0], edges={"length": strided}))
    np.testing.assert_array_equal(problem.edges["length"].values, strided)
    assert problem.sources.dtype == np.int32
    for array in (problem.sources, problem.edge_directed, problem.edges["length"].values):
        assert array.flags.writeable and array.flags.aligned and array.flags.c_contiguous


def test_arrays_may_be_sent_unpacked_and_with_unknown_fields():
    unknown, two, zero = b"\x10\x05", b"\x08\x02", b"\x08\x00"
    flags = values_pb2.Flags.FromString(unknown + two + zero)
    assert decode_array(flags).view(np.uint8).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("members", "wire"),
    [
        (Status, solution_pb2.Status),
        (Stop, solution_pb2.Stop),
        (JobState, job_pb2.JobState),
        (EventKind, job_pb2.EventKind),
        (Tone, playback_pb2.Tone),
        (Kind, declaration_pb2.Kind),
        (ChartKind, declaration_pb2.ChartKind),
    ],
)
def test_every_member_of_an_enum_is_on_the_wire(members, wire):
    assert set(map(encode_enum, members)) == set(wire.keys()[1:])


@given(st.binary(max_size=300), st.binary(max_size=300))
def test_splitting_joins_the_parts_of_a_field_and_keeps_the_others(first, second):
    others = job_pb2.Event(number=-1, seconds=2, message="x").SerializeToString()
    data = serialize([*nested(20, [first]), others, *nested(20, [second])])
    assert split(data, 20) == (first + second, others)
    assert split(data, 21) == (None, data)
    with pytest.raises(InvalidProblem):
        split(data[:-1], 20)


@given(st.lists(st.binary(max_size=9)), st.integers(1, 5))
def test_parts_have_one_size_and_lose_nothing(chunks, size):
    *full, last = map(serialize, in_parts(chunks, size))
    assert b"".join([*full, last]) == b"".join(chunks)
    assert all(len(part) == size for part in full) and len(last) < size


def test_many_node_ids_are_indexed_like_a_few():
    ids = [f"node {number}" for number in range(60_000)]
    positions = indexed_ids(ids).positions
    assert not any(f"stranger {number}" in positions for number in range(1000))
    assert dict(positions) == {node: number for number, node in enumerate(ids)}
    assert "stranger" not in positions
    with pytest.raises(InvalidProblem, match="Duplicate node id 'node 7'"):
        Problem.from_arrays(indexed_ids([*ids, "node 7"]), [], [])


def test_ids_with_equal_hashes_are_told_apart():
    class Colliding(str):
        def __hash__(self):
            return -7

    twins = list(map(Colliding, "abc"))
    positions = indexed_ids([*twins, *map(str, range(60_000))]).positions
    assert [positions.get(twin) for twin in (*twins, Colliding("d"))] == [0, 1, 2, None]
    assert len(positions) == 60_003


def large_graph(name_length):
    count = LEAST_BYTES // 4 + 1
    values = np.arange(count)
    return Problem.from_arrays(
        map(str, range(count)),
        values,
        values[::-1],
        directed=values % 3 == 0,
        nodes={"n" * name_length: values / 7, "label": values.astype(str).tolist()},
        edges={"gaps": [None, *range(1, count)], "flag": values % 2 == 0, "whole": -values},
    )


@pytest.mark.parametrize("name_length", range(1, 9))
def test_a_large_graph_is_decoded_where_it_lies(name_length):
    problem = large_graph(name_length)
    data = bytearray(serialize(encode_graph(problem)))
    message, arrays = parse_in_place(memoryview(data))
    assert len(arrays) == 5
    for array in arrays.values():
        assert array.flags.aligned and array.flags.writeable
        assert np.shares_memory(array, np.frombuffer(data, np.uint8))
    assert decode_graph(message, arrays) == problem


MANY = [1] * LEAST_BYTES
PIECES = [
    problem_pb2.Graph(**fields).SerializeToString()
    for fields in (
        {"node_ids": ["a", "b"]},
        {"sources": {"values": [0] * LEAST_BYTES}},
        {"targets": {"values": MANY}},
        {"sources": {"values": [1]}, "targets": {"values": [0]}},
        {"edges": [{"name": "x", "wholes": {"values": MANY}}]},
        {"edges": [{"numbers": {"values": MANY}}]},
        {"directed": False},
    )
]


@given(st.permutations(PIECES[:3]), st.lists(st.sampled_from(PIECES), max_size=2), st.data())
def test_any_layout_means_in_place_what_it_means_to_protobuf(needed, more, choices):
    data = b"".join(choices.draw(st.permutations([*needed, *more])))
    data = data[: len(data) - choices.draw(st.sampled_from([0, 0, 0, 1]))]

    def outcome(decode):
        try:
            return serialize(encode_graph(decode()))
        except InvalidProblem as error:
            return str(error)

    expected = outcome(lambda: decode_graph(parse(problem_pb2.Graph, data)))
    assert outcome(lambda: decode_graph(*parse_in_place(memoryview(bytearray(data))))) == expected
