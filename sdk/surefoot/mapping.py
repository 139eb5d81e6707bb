"""Matches a file's attributes to the names that a solver reads."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from surefoot.declaration import Declaration
from surefoot.errors import InvalidProblem
from surefoot.model.column import Column, matching_name
from surefoot.model.problem import Problem
from surefoot.text import listing, quoted, suggestion


def map_attributes(
    problem: Problem, mapping: Mapping[str, str | float], declaration: Declaration | None = None
) -> Problem:
    """A copy in which each key of `mapping` holds the named attribute's values, or a constant.

    The declaration tells whether a key means nodes or edges. Where it reads the name on both,
    `nodes.weight` or `edges.weight` picks one.
    """
    given = {"nodes": problem.nodes, "edges": problem.edges}
    lengths = {"nodes": problem.node_count, "edges": problem.edge_count}
    mapped = {side: dict(columns) for side, columns in given.items()}
    for key, origin in mapping.items():
        name, sides = _sides(key, declaration)
        found = {side: matching_name(str(origin), given[side]) for side in sides or given}
        holding = {side: match for side, match in found.items() if match is not None}
        for side, match in holding.items():
            mapped[side][name] = given[side][match]
        if not holding:
            known = [attribute for side in sides or given for attribute in given[side]]
            constant = _constant(key, origin, known)
            for side in sides or ["edges"]:
                mapped[side][name] = Column(np.full(lengths[side], constant))
    return replace(problem, nodes=mapped["nodes"], edges=mapped["edges"])


def _sides(key: str, declaration: Declaration | None) -> tuple[str, list[str]]:
    side, dot, name = key.partition(".")
    if dot and side in ("nodes", "edges"):
        return name, [side]
    if declaration is None:
        return key, []
    declared = {"nodes": declaration.node_attributes, "edges": declaration.edge_attributes}
    sides = [side for side, fields in declared.items() if any(f.name == key for f in fields)]
    # A map parameter lets the user name further attributes.
    if not sides and not any(field.kind == "number_map" for field in declaration.parameters):
        known = [field.name for fields in declared.values() for field in fields]
        raise InvalidProblem(
            f"Cannot map to {quoted(key)}: {declaration.name} reads no such attribute."
            f"{suggestion(key, known)} It reads: {listing(known)}."
        )
    return key, sides


def _constant(key: str, origin: str | float, known: list[str]) -> float | bool:
    if str(origin).casefold() in ("true", "false"):
        return str(origin).casefold() == "true"
    try:
        return float(origin)
    except (TypeError, ValueError):
        raise InvalidProblem(
            f"Cannot map {quoted(key)} to {quoted(origin)}: that is neither a number nor an "
            f"attribute in the file.{suggestion(str(origin), known)} "
            f"The file has: {listing(known, most=20)}."
        ) from None
