"""What GraphML and GML share: a record for each node and edge, made into a problem."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from surefoot.formats.plain_text import typed
from surefoot.formats.positions import with_positions
from surefoot.model.column import Column
from surefoot.model.problem import Problem

Record = dict[str, Any]
_ALWAYS_TEXT = ("id", "label", "name")
_DEGREES = ("epsg:4326", "wgs84")


def problem_from_records(
    nodes: list[Record], edges: list[Record], graph: Record, directed: bool
) -> Problem:
    """Numbers typed as text become numbers, and coordinates positions.

    The attributes of the `graph` are kept under that name, as networkx keeps them.
    """
    title = graph.get("name") or graph.get("label")
    problem = Problem.from_dict(
        {
            "name": title if isinstance(title, str) else None,
            "directed": directed,
            "geographic": any(code in str(graph.get("crs")).lower() for code in _DEGREES),
            "nodes": nodes,
            "edges": edges,
            **({"graph": graph} if graph else {}),
        }
    )
    return with_positions(
        replace(
            problem,
            nodes=typed_columns(problem.nodes, _ALWAYS_TEXT),
            edges=typed_columns(problem.edges, _ALWAYS_TEXT),
        )
    )


def typed_columns(columns: Mapping[str, Column], texts: Collection[str]) -> dict[str, Column]:
    return {name: column if name in texts else typed(column) for name, column in columns.items()}
