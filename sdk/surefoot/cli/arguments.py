"""Parses what options hold: NAME=VALUE, edges to delay or fail, and token files."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from surefoot.declaration import TIME, Field, Kind
from surefoot.errors import InvalidProblem
from surefoot.model.playback import Disruption
from surefoot.model.problem import Problem
from surefoot.registry import RESERVED_PARAMETERS
from surefoot.text import listing, quoted
from surefoot.values import convert

_AMOUNT = Field("amount", Kind.NUMBER, "", unit=TIME)


def assignments(texts: Sequence[str] | None) -> dict[str, Any]:
    """Values stay text, so that an id such as 007 survives. An empty one is None.

    >>> assignments(["source=007", "gamma=", 'limits={"load": 70}'])
    {'source': '007', 'gamma': None, 'limits': {'load': 70}}
    """
    values: dict[str, Any] = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InvalidProblem(f"Expected NAME=VALUE, not {quoted(text)}.")
        values[name.strip()] = _json_object(value) or value or None
    return values


def parameters(texts: Sequence[str] | None) -> dict[str, Any]:
    """As `assignments`, refusing the names that no solver's parameter can have."""
    values = assignments(texts)
    for name in RESERVED_PARAMETERS.intersection(values):
        flag = name.replace("_", "-")
        advice = f" Use --{flag}." if name in ("solver", "time_limit") else ""
        raise InvalidProblem(f"Unknown parameter {name!r}.{advice}")
    return values


def disruptions(
    problem: Problem, delays: Sequence[str] | None, failures: Sequence[str] | None
) -> list[Disruption]:
    """From `EDGE=AMOUNT` and from `EDGE` or `EDGE@TIME`. EDGE is a position, or `a-b`."""
    found = []
    for text in delays or ():
        edge, equals, amount = text.rpartition("=")
        if not equals:
            raise InvalidProblem(f"--delay takes EDGE=AMOUNT, not {quoted(text)}.")
        found.append(Disruption(find_edge(problem, edge), _amount(problem, "delay", amount)))
    for text in failures or ():
        edge, at, time = text.rpartition("@")
        if at and not _edges_named(problem, text):
            found.append(Disruption(find_edge(problem, edge), time=_amount(problem, "time", time)))
        else:
            found.append(Disruption(find_edge(problem, text)))
    return found


def find_edge(problem: Problem, text: str) -> int:
    if text.strip().isdecimal() and len(text) < 20:
        return int(text)
    edges = _edges_named(problem, text)
    if not edges:
        raise InvalidProblem(
            f"There is no edge {quoted(text)}. Give its position in the file, from 0, "
            "or its ends as SOURCE-TARGET."
        )
    if len(edges) > 1:
        raise InvalidProblem(
            f"{quoted(text)} could mean edges {listing(edges)}. Give one of these positions."
        )
    return edges[0]


def read_token(path: Path | None) -> str | None:
    if path is None:
        return None
    with suppress(OSError, UnicodeDecodeError, IndexError):
        return path.read_text(encoding="utf-8-sig").split()[0]
    raise InvalidProblem(f"{path}: Cannot read a token from this file.")


def _edges_named(problem: Problem, text: str) -> list[int]:
    """Ids may hold hyphens themselves, so every hyphen is tried as the separator."""
    positions = problem.node_ids.positions
    matching = np.zeros(problem.edge_count, dtype=bool)
    for cut in (at for at, character in enumerate(text) if character == "-"):
        source, target = positions.get(text[:cut]), positions.get(text[cut + 1 :])
        if source is not None and target is not None:
            matching |= (problem.sources == source) & (problem.targets == target)
            backward = (problem.sources == target) & (problem.targets == source)
            matching |= backward & ~problem.edge_directed
    return list(np.flatnonzero(matching).tolist())


def _amount(problem: Problem, what: str, text: str) -> float:
    try:
        return float(convert(_AMOUNT, text, problem.time_unit))
    except ValueError as error:
        raise InvalidProblem(f"A {what} {error}.") from None


def _json_object(text: str) -> Any:
    try:
        return json.loads(text) if text.startswith("{") else None
    except (ValueError, RecursionError):
        return None
