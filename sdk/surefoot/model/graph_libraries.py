"""Problems from igraph and networkx graphs. Neither library is imported."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.model.column import Column
from surefoot.model.json_values import id_text
from surefoot.model.node_link import attribute_column
from surefoot.model.problem import RESERVED_NAMES, Problem
from surefoot.text import quoted

_DEGREES = re.compile(r"(\+init=)?epsg:4326|wgs ?84|\+proj=longlat.*", re.IGNORECASE)


def problem_from_igraph(graph: Any) -> Problem:
    id_attribute = next((name for name in ("name", "id") if name in graph.vs.attributes()), None)
    ids = graph.vs[id_attribute] if id_attribute else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    directed = np.full(len(ends), graph.is_directed())
    if "directed" in graph.es.attributes():
        own = Column.of(graph.es["directed"])
        if own.values.dtype == object:
            raise InvalidProblem("The edges' 'directed' must be true or false.", "edges.directed")
        directed = np.where(own.mask, own.values.astype(bool), directed)
    return Problem.from_arrays(
        [id_text(value, f"The {id_attribute!r} of vertex {at}") for at, value in enumerate(ids)],
        ends[:, 0],
        ends[:, 1],
        directed=directed if len(ends) else graph.is_directed(),
        nodes=_columns(graph.vs, "node", id_attribute),
        edges=_columns(graph.es, "edge", "directed"),
    )


def problem_from_networkx(graph: Any) -> Problem:
    # Any hashable is a networkx node, and grids use tuples.
    ids = {node: node if type(node) in (int, float, tuple) else str(node) for node in graph}
    return Problem.from_dict(
        {
            "directed": graph.is_directed(),
            "geographic": names_degrees(graph.graph),
            "nodes": [
                _record("node", _placed(data), id=ids[node])
                for node, data in graph.nodes(data=True)
            ],
            "edges": [
                _record("edge", data, source=ids[source], target=ids[target])
                for source, target, data in graph.edges(data=True)
            ],
        }
    )


def names_degrees(graph: Any) -> bool:
    """Whether a graph's attributes say, as OSMnx's do, that x and y are longitude and latitude."""
    return isinstance(graph, Mapping) and bool(_DEGREES.fullmatch(str(graph.get("crs"))))


def unreserved(element: str, name: str) -> str:
    """The name under which an attribute is kept: an edge's own `source` is `edge_source`."""
    return f"{element}_{name}" if name in RESERVED_NAMES[element] else name


def _columns(elements: Any, element: str, used: str | None) -> dict[str, Column]:
    return {
        unreserved(element, name): attribute_column(
            elements[name], f"The {element} attribute {quoted(name)}"
        )
        for name in elements.attributes()
        if name != used
    }


def _record(element: str, data: dict[str, Any], **own: Any) -> dict[str, Any]:
    clashes = {unreserved(element, k): data[k] for k in own if k in data and data[k] != own[k]}
    return {**data, **clashes, **own}


def _placed(data: dict[str, Any]) -> dict[str, Any]:
    position = data.get("pos")
    if not isinstance(position, list | tuple | np.ndarray) or len(position) != 2:
        return data
    rest = {name: value for name, value in data.items() if name != "pos"}
    return {"x": position[0], "y": position[1], **rest}
