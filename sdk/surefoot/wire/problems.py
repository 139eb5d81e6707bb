"""Problems. The graph is kept apart from the rest, so that many requests can share one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import InvalidProblem
from surefoot.model.problem import Problem, Route, Shape
from surefoot.text import quoted
from surefoot.v1 import problem_pb2
from surefoot.wire.columns import (
    NO_ARRAYS,
    decode_array,
    decode_columns,
    encode_array,
    encode_columns,
)
from surefoot.wire.framing import Chunks, extended
from surefoot.wire.node_index import indexed_ids
from surefoot.wire.values import decode_entries, decode_json, encode_entries, encode_json, optional


def encode_problem(problem: Problem, graph_id: str | None = None) -> Chunks:
    """With `graph_id`, the graph is named rather than included."""
    message = problem_pb2.Problem(
        solver=problem.solver or "",
        params=encode_entries(problem.params),
        name=problem.name,
        time_unit=problem.time_unit,
    )
    if graph_id is None:
        return extended(message, message.GRAPH_FIELD_NUMBER, encode_graph(problem))
    message.graph_id = graph_id
    return [message.SerializeToString()]


def decode_problem(message: problem_pb2.Problem, graph: Problem | None = None) -> Problem:
    """`graph`, from `decode_graph`, stands in for the message's own."""
    return replace(
        graph or decode_graph(message.graph),
        solver=message.solver or None,
        params=decode_entries(message.params),
        name=message.name,
        time_unit=message.time_unit,
    )


def encode_graph(problem: Problem) -> Chunks:
    message = problem_pb2.Graph(
        node_ids=problem.node_ids,
        directed=problem.directed,
        routes=map(_encode_route, problem.routes),
        geographic=problem.geographic,
        shapes=map(_encode_shape, problem.shapes),
        extras_json=encode_json(problem.extras) if problem.extras else "",
    )
    chunks: Chunks = [
        *encode_array(message.SOURCES_FIELD_NUMBER, np.asarray(problem.sources, np.int32)),
        *encode_array(message.TARGETS_FIELD_NUMBER, np.asarray(problem.targets, np.int32)),
        *encode_columns(message.NODES_FIELD_NUMBER, problem.nodes),
        *encode_columns(message.EDGES_FIELD_NUMBER, problem.edges),
        message.SerializeToString(),
    ]
    if (problem.edge_directed != problem.directed).any():
        chunks += encode_array(message.EDGE_DIRECTED_FIELD_NUMBER, problem.edge_directed)
    return chunks


def decode_graph(message: problem_pb2.Graph, in_place: Mapping[str, Array] = NO_ARRAYS) -> Problem:
    """A problem with no solver and no parameters. `in_place` comes from `parse_in_place`."""
    sources, targets = (
        in_place[end] if end in in_place else decode_array(getattr(message, end))
        for end in ("sources", "targets")
    )
    directed = optional(message, "directed") is not False
    if message.HasField("edge_directed"):
        edge_directed = decode_array(message.edge_directed)
    else:
        edge_directed = np.full(len(sources), directed)
    return Problem(
        node_ids=indexed_ids(message.node_ids[:]),
        sources=sources,
        targets=targets,
        edge_directed=edge_directed,
        directed=directed,
        nodes=decode_columns(message.nodes, "nodes", in_place),
        edges=decode_columns(message.edges, "edges", in_place),
        routes=tuple(map(_decode_route, message.routes)),
        geographic=message.geographic,
        shapes=tuple(map(_decode_shape, message.shapes)),
        extras=decode_json(message.extras_json, dict, "'extras_json'", "extras_json"),
    )


def _encode_route(route: Route) -> problem_pb2.Route:
    return problem_pb2.Route(
        id=route.id,
        nodes=route.nodes,
        source=route.source,
        target=route.target,
        edges=route.edges,
        attributes_json=encode_json(route.attributes) if route.attributes else "",
    )


def _decode_route(message: problem_pb2.Route) -> Route:
    what = f"The attributes of route {quoted(message.id)}"
    return Route(
        id=message.id,
        nodes=tuple(message.nodes),
        source=optional(message, "source"),
        target=optional(message, "target"),
        edges=tuple(message.edges),
        attributes=decode_json(message.attributes_json, dict, what, "routes"),
    )


def _encode_shape(shape: Shape) -> problem_pb2.Shape:
    return problem_pb2.Shape(
        kind=shape.kind,
        x=[x for x, _ in shape.points],
        y=[y for _, y in shape.points],
        name=shape.name,
    )


def _decode_shape(message: problem_pb2.Shape) -> Shape:
    if len(message.x) != len(message.y):
        raise InvalidProblem("A shape needs as many values in 'y' as in 'x'.", "shapes")
    return Shape(message.kind, tuple(zip(message.x, message.y, strict=True)), message.name)
