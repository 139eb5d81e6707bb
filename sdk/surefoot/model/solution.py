"""A solver's answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import Elements, InvalidProblem
from surefoot.model.json_values import FORMAT, check_format, entry, id_text, objects, plain
from surefoot.model.table import Table, result_column, result_json
from surefoot.text import listing, quoted


class Status(StrEnum):
    OPTIMAL = "optimal"
    """Proved best."""
    FEASIBLE = "feasible"
    """Valid, not proved best."""
    INFEASIBLE = "infeasible"
    """Proved to have no answer."""
    UNKNOWN = "unknown"
    """No plan and no proof that there is none; there may be a bound."""


class Stop(StrEnum):
    """What ended a search before it was done."""

    TIME_LIMIT = "time_limit"
    CANCELLED = "cancelled"
    SIZE_LIMIT = "size_limit"
    """The solver's own cap on labels, states or memory."""


@dataclass(frozen=True)
class Path:
    """A walk: `edges[i]` joins `nodes[i]` to `nodes[i + 1]`.

    `values` holds what the solver adds, such as `departures`. In JSON they stand beside `id`.
    """

    id: str
    nodes: Sequence[str]
    edges: Sequence[int]
    values: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", list(self.nodes))
        object.__setattr__(self, "edges", np.asarray(self.edges, dtype=np.int64).tolist())
        object.__setattr__(self, "values", plain(self.values))

    def to_dict(self) -> dict[str, Any]:
        return {"id": self.id, "nodes": list(self.nodes), "edges": list(self.edges), **self.values}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution:
    """`nodes` and `edges` hold columns in the problem's order. `paths[0]` is the main path.

    A solver leaves `solver`, `seconds` and `overrides` alone, and `stopped` too unless its own
    cap ended the search: Surefoot fills them in.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    """Proved: no plan is better than this."""
    message: str = ""
    metrics: Mapping[str, Any] = field(default_factory=dict)
    nodes: Mapping[str, Array] = field(default_factory=dict)
    edges: Mapping[str, Array] = field(default_factory=dict)
    paths: Sequence[Path] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    blame: Elements = Elements()
    """What makes the problem infeasible, or what forces the objective."""
    stopped: Stop | None = None
    solver: str = ""
    seconds: float = 0.0
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """How the run departed from the problem as saved: `params`, and from the command line
    `map`, `from` and `input`. Checking and simulating apply them again."""

    def __post_init__(self) -> None:
        for name in ("objective", "bound", "metrics"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        for name in ("nodes", "edges"):
            columns = {key: result_column(values) for key, values in getattr(self, name).items()}
            object.__setattr__(self, name, columns)
        object.__setattr__(self, "status", Status(self.status))
        object.__setattr__(self, "paths", list(self.paths))

    def __repr__(self) -> str:
        return f"<Solution of {self.solver!r}: {self.status}, objective {self.objective}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self.to_dict() == other.to_dict()

    @property
    def has_plan(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "solver": self.solver,
            "status": self.status.value,
            "objective": self.objective,
            "bound": self.bound,
            "seconds": self.seconds,
            "stopped": self.stopped.value if self.stopped else None,
            "message": self.message,
            "metrics": dict(self.metrics),
            "nodes": {name: result_json(values) for name, values in self.nodes.items()},
            "edges": {name: result_json(values) for name, values in self.edges.items()},
            "paths": [path.to_dict() for path in self.paths],
            "tables": {name: table.to_rows() for name, table in self.tables.items()},
            "blame": self.blame.to_dict(),
            "overrides": dict(self.overrides),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Solution":
        """From the JSON form. A malformed one raises `InvalidProblem`: it is bad input."""
        if not isinstance(data, Mapping) or "status" not in data:
            raise InvalidProblem("This is not a solution: it has no 'status'.")
        check_format(data, "solution")
        tables, blame = entry(data, "tables", dict, {}), entry(data, "blame", dict, {})
        overrides = dict(entry(data, "overrides", dict, {}))
        for key, kind in (("params", dict), ("map", dict), ("input", dict), ("from", str)):
            entry(overrides, key, kind, None, "'overrides'")
        return cls(
            status=_member(Status, data, "status"),
            objective=entry(data, "objective", float, None),
            bound=entry(data, "bound", float, None),
            message=entry(data, "message", str, ""),
            metrics=entry(data, "metrics", dict, {}),
            nodes=_columns(data, "nodes"),
            edges=_columns(data, "edges"),
            paths=[_path(row, number) for number, row in enumerate(objects(data, "paths"))],
            tables={name: Table.from_rows(objects(tables, name)) for name in tables},
            blame=Elements(
                entry(blame, "nodes", list, [], "'blame'"),
                _edge_positions(blame, "'blame'"),
                entry(blame, "routes", list, [], "'blame'"),
            ),
            stopped=_member(Stop, data, "stopped") if data.get("stopped") else None,
            solver=entry(data, "solver", str, ""),
            seconds=entry(data, "seconds", float, 0.0),
            overrides=overrides,
        )


def _member(choices: type[StrEnum], data: Mapping[str, Any], key: str) -> Any:
    if data[key] not in list(choices):
        raise InvalidProblem(f"{key!r} is {quoted(data[key])}, not one of {listing(choices)}.", key)
    return choices(data[key])


def _columns(data: Mapping[str, Any], key: str) -> dict[str, Any]:
    columns = entry(data, key, dict, {})
    return {name: entry(columns, name, list, [], repr(key)) for name in columns}


def _edge_positions(data: Mapping[str, Any], owner: str) -> list[int]:
    edges = entry(data, "edges", list, [], owner)
    if any(type(edge) is not int or abs(edge) >= 2**31 for edge in edges):
        raise InvalidProblem(f"'edges' of {owner} must list positions of edges.")
    return list(edges)


def _path(row: Mapping[str, Any], number: int) -> Path:
    owner = f"path {number}"
    return Path(
        id_text(row.get("id", number), f"The 'id' of {owner}"),
        [id_text(node, f"A node of {owner}") for node in entry(row, "nodes", list, [], owner)],
        _edge_positions(row, owner),
        {key: value for key, value in row.items() if key not in ("id", "nodes", "edges")},
    )
