"""What GraphML and GML share: a record for each node and edge, made into a problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from surefoot.formats.plain_text import typed
from surefoot.formats.positions import with_positions
from surefoot.model.column import Column
from surefoot.model.graph_libraries import names_degrees
from surefoot.model.problem import Problem

Record = dict[str, Any]
_ALWAYS_TEXT = ("id", "label", "name")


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
            "geographic": names_degrees(graph),
            "nodes": nodes,
            "edges": edges,
            **({"graph": graph} if graph else {}),
        }
    )
    return with_positions(
        replace(
            problem,
            nodes=_typed(problem.nodes),
            edges=_typed(problem.edges),
        )
    )


def _typed(columns: Mapping[str, Column]) -> dict[str, Column]:
    return {
        name: column if name in _ALWAYS_TEXT else typed(column) for name, column in columns.items()
    }
