"""Problems from igraph and networkx graphs. Neither library is imported."""

from typing import Any

import numpy as np

from surefoot.model.column import Column
from surefoot.model.json_values import id_text
from surefoot.model.problem import RESERVED_NAMES, Problem


def problem_from_igraph(graph: Any) -> Problem:
    id_attribute = next((name for name in ("name", "id") if name in graph.vs.attributes()), None)
    ids = graph.vs[id_attribute] if id_attribute else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    directed = np.full(len(ends), graph.is_directed())
    if "directed" in graph.es.attributes():
        own = Column.of(graph.es["directed"])
        directed = np.where(own.mask, own.values.astype(bool), directed)
    return Problem.from_arrays(
        [id_text(value, f"The {id_attribute!r} of vertex {at}") for at, value in enumerate(ids)],
        ends[:, 0],
        ends[:, 1],
        directed=directed if len(ends) else graph.is_directed(),
        nodes=_attributes(graph.vs, {id_attribute, *RESERVED_NAMES["node"]}),
        edges=_attributes(graph.es, set(RESERVED_NAMES["edge"])),
    )


def problem_from_networkx(graph: Any) -> Problem:
    # Any hashable is a networkx node, and grids use tuples.
    ids = {node: node if isinstance(node, int | float) else str(node) for node in graph}
    return Problem.from_dict(
        {
            "directed": graph.is_directed(),
            "nodes": [{**_placed(data), "id": ids[node]} for node, data in graph.nodes(data=True)],
            "edges": [
                {**data, "source": ids[source], "target": ids[target]}
                for source, target, data in graph.edges(data=True)
            ],
        }
    )


def _attributes(elements: Any, skipped: set[str | None]) -> dict[str, list[Any]]:
    return {name: elements[name] for name in elements.attributes() if name not in skipped}


def _placed(data: dict[str, Any]) -> dict[str, Any]:
    position = data.get("pos")
    if not isinstance(position, list | tuple | np.ndarray) or len(position) != 2:
        return data
    rest = {name: value for name, value in data.items() if name != "pos"}
    return {"x": position[0], "y": position[1], **rest}
