"""A problem to and from its JSON form."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np

from surefoot.arrays import Flags, Indices
from surefoot.errors import InvalidProblem
from surefoot.files.limits import check_table
from surefoot.model.column import Column
from surefoot.model.json_values import (
    FORMAT,
    check_format,
    checked_text,
    entry,
    id_text,
    objects,
    storable,
)
from surefoot.model.problem import RESERVED_NAMES, NodeIds, Problem, Route, Shape
from surefoot.text import quoted

Rows = Sequence[Mapping[str, Any]]
_ROUTE_KEYS = ("id", "nodes", "source", "target", "edges")
_OWN_KEYS = {"format", "solver", "params", "directed", "nodes", "edges", "routes", "shapes"}
_OWN_KEYS |= {"name", "time_unit", "geographic"}


def problem_from_dict(data: Mapping[str, Any]) -> Problem:
    if not isinstance(data, Mapping):
        raise InvalidProblem(
            f"A problem is an object with 'nodes' and 'edges', not {quoted(data)}."
        )
    check_format(data, "problem")
    edge_key = "links" if "links" in data and "edges" not in data else "edges"
    if "status" in data and isinstance(data.get("nodes", {}), Mapping):
        raise InvalidProblem("This is a solution, not a problem.")
    if "nodes" not in data:
        raise InvalidProblem("The problem has no 'nodes' list.", "nodes")
    extras = {key: value for key, value in data.items() if key not in {*_OWN_KEYS, edge_key}}
    if edge_key not in data:
        _check_for_misplaced_edges(extras)
    nodes, edges = objects(data, "nodes"), objects(data, edge_key)
    node_ids = NodeIds(_ids(nodes, "id", "node"))
    directed = entry(data, "directed", bool, True)
    return Problem(
        node_ids=node_ids,
        sources=_ends(edges, "source", node_ids),
        targets=_ends(edges, "target", node_ids),
        edge_directed=_directions(edges, directed),
        directed=directed,
        nodes=_columns(nodes, "node"),
        edges=_columns(edges, "edge"),
        routes=tuple(_route(row, number) for number, row in enumerate(objects(data, "routes"))),
        solver=entry(data, "solver", str, None),
        params=storable(entry(data, "params", dict, {}), "A parameter"),
        name=entry(data, "name", str, ""),
        time_unit=entry(data, "time_unit", str, ""),
        geographic=entry(data, "geographic", bool, False),
        shapes=tuple(_shape(row, number) for number, row in enumerate(objects(data, "shapes"))),
        extras=storable(extras, "An entry"),
    )


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    ids = np.array(problem.node_ids, dtype=object)
    ends = {"source": ids[problem.sources].tolist(), "target": ids[problem.targets].tolist()}
    own_direction = Column(problem.edge_directed, problem.edge_directed != problem.directed)
    entries = graph_entries(problem)
    trailing: dict[str, Any] = {
        key: entries.pop(key) for key in ("routes", "shapes") if key in entries
    }
    return {
        **entries,
        "nodes": _rows({"id": problem.node_ids}, problem.nodes),
        "edges": _rows(ends, {**problem.edges, "directed": own_direction}),
        **trailing,
    }


def graph_entries(problem: Problem) -> dict[str, Any]:
    """The JSON form without its nodes and edges."""
    optional = {
        "name": problem.name,
        "solver": problem.solver,
        "time_unit": problem.time_unit,
        "geographic": problem.geographic,
        "routes": [_route_to_dict(route) for route in problem.routes],
        "shapes": [
            {"kind": shape.kind, "name": shape.name, "points": list(map(list, shape.points))}
            for shape in problem.shapes
        ],
    }
    return {
        "format": FORMAT,
        **{key: value for key, value in optional.items() if value},
        "params": storable(problem.params, "A parameter"),
        "directed": problem.directed,
        **storable(problem.extras, "An entry"),
    }


def _check_for_misplaced_edges(extras: Mapping[str, Any]) -> None:
    for key, value in extras.items():
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            raise InvalidProblem(
                f"The problem has no 'edges' list, but it has {quoted(key)}. Each of 'edges' "
                "is an object with a 'source' and a 'target'.",
                "edges",
            )


def _ids(rows: Rows, key: str, element: str) -> list[str]:
    values: list[Any] = [row.get(key) for row in rows]
    kinds = set(map(type, values))
    if kinds <= {str, int}:
        ids = values if kinds == {str} else list(map(str, values))
    else:
        ids = [_id(value, f"The {key!r} of {element} {at}") for at, value in enumerate(values)]
    checked_text("".join(ids), f"One {element}'s {key!r}")
    return ids


def _id(value: Any, place: str) -> str:
    """networkx saves the tuple that names a grid's node as a list."""
    if isinstance(value, list | tuple) and value:
        return str(_as_tuple(storable(value, place)))
    return id_text(value, place)


def _as_tuple(value: Any) -> Any:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value


def _ends(edges: Rows, end: str, node_ids: NodeIds) -> Indices:
    names = _ids(edges, end, "edge")
    indices = np.fromiter(map(node_ids.positions.get, names, repeat(-1)), np.int32, len(names))
    if (indices < 0).any():
        # An accent may be stored apart from its letter, and look just the same.
        composed = {unicodedata.normalize("NFC", node): at for at, node in enumerate(node_ids)}
        for edge in np.flatnonzero(indices < 0).tolist():
            indices[edge] = composed.get(unicodedata.normalize("NFC", names[edge]), -1)
    if (indices < 0).any():
        edge = int(np.argmin(indices))
        raise InvalidProblem(
            f"The {end} of edge {edge} is {quoted(names[edge])}, which is not among the nodes.",
            f"edges.{end}",
        )
    return indices


def _directions(edges: Rows, default: bool) -> Flags:
    values = [edge.get("directed") for edge in edges]
    if set(map(type, values)) - {bool, type(None)}:
        for number, edge in enumerate(edges):
            entry(edge, "directed", bool, None, f"edge {number}")
    return np.array([default if value is None else value for value in values], dtype=bool)


def _columns(rows: Rows, element: str) -> dict[str, Column]:
    names = [
        n for n in dict.fromkeys(chain.from_iterable(rows)) if n not in RESERVED_NAMES[element]
    ]
    check_table(len(rows), len(names), f"{element}s", f"{element}s")
    return {
        checked_text(str(name), "An attribute's name"): attribute_column(
            [row.get(name) for row in rows], f"The {element} attribute {quoted(name)}"
        )
        for name in names
    }


def attribute_column(values: Sequence[Any], place: str) -> Column:
    """A column of a user's values, all of which can be saved and sent."""
    column = Column.of(values)
    if column.values.dtype != object:
        return column
    if set(map(type, column.values)) <= {str}:
        checked_text("".join(column.values), place)
        return column
    return Column.of([storable(value, place) for value in values])


def _rows(keys: Mapping[str, Sequence[str]], columns: Mapping[str, Column]) -> list[dict[str, Any]]:
    full = {name: column.to_json() for name, column in columns.items() if column.present is None}
    names = [*keys, *full]
    cells = zip(*keys.values(), *full.values(), strict=True)
    rows = list(map(dict, map(zip, repeat(names), cells)))
    for name, column in columns.items():
        if column.present is not None:
            where = np.flatnonzero(column.present)
            for position, value in zip(where.tolist(), column.take(where).to_json(), strict=True):
                rows[position][name] = value
    return rows


def _route(row: Mapping[str, Any], number: int) -> Route:
    route_id = id_text(row.get("id", number), f"The 'id' of route {number}")
    owner = f"route {quoted(route_id)}"
    source, target = (
        None if row.get(end) is None else _id(row[end], f"The {end!r} of {owner}")
        for end in ("source", "target")
    )
    edges = entry(row, "edges", list, [], owner)
    if not all(type(edge) is int or (type(edge) is float and edge.is_integer()) for edge in edges):
        raise InvalidProblem(f"'edges' of {owner} must list positions of edges.", "routes")
    stop = f"A stop of {owner}"
    return Route(
        id=route_id,
        nodes=tuple(_id(node, stop) for node in entry(row, "nodes", list, [], owner)),
        source=source,
        target=target,
        edges=tuple(map(int, edges)),
        attributes=storable({k: v for k, v in row.items() if k not in _ROUTE_KEYS}, f"The {owner}"),
    )


def _route_to_dict(route: Route) -> dict[str, Any]:
    values = (route.id, list(route.nodes), route.source, route.target, list(route.edges))
    own = zip(_ROUTE_KEYS, values, strict=True)
    attributes = storable(route.attributes, f"The route {quoted(route.id)}")
    return {**{key: value for key, value in own if value not in (None, [])}, **attributes}


def _shape(row: Mapping[str, Any], number: int) -> Shape:
    owner = f"shape {number}"
    listed = entry(row, "points", list, [], owner)
    try:
        points = tuple((float(x), float(y)) for x, y in listed)
        if not all(map(math.isfinite, chain.from_iterable(points))):
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InvalidProblem(f"'points' of {owner} must list [x, y] pairs.", "shapes") from None
    return Shape(
        entry(row, "kind", str, "guide", owner), points, entry(row, "name", str, "", owner)
    )
