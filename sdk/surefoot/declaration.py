"""What a solver reads and returns. Validation, help, reference docs and forms all come from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

TIME = "time"
"""The `unit` of a value in the problem's own time unit. Such a value may be written as 8:05."""
EDGE = "edge"
"""The `unit` of a metric that is an edge's position. The desktop client shows its ends."""


class Kind(StrEnum):
    NUMBER = "number"
    WHOLE = "whole"
    FLAG = "flag"
    TEXT = "text"
    CHOICE = "choice"
    NODE = "node"
    """A node's id. The solver gets the node's position."""
    NUMBER_MAP = "number_map"
    """Names of edge attributes, each with a number."""


@dataclass(frozen=True)
class Field:
    """A parameter, attribute, option or result.

    One that is not `required` and has no `default` may be absent: a parameter is then None, and
    a numeric attribute NaN. Infinity is accepted only where it is the default.
    """

    name: str
    kind: Kind
    help: str
    required: bool = field(default=False, kw_only=True)
    default: Any = field(default=None, kw_only=True)
    minimum: float = field(default=-math.inf, kw_only=True)
    maximum: float = field(default=math.inf, kw_only=True)
    unit: str = field(default="", kw_only=True)
    choices: Sequence[str] = field(default=(), kw_only=True)
    advanced: bool = field(default=False, kw_only=True)
    """Forms fold it away."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "choices", tuple(self.choices))


class ChartKind(StrEnum):
    """Each kind's roles; those in brackets are optional.

    In any kind, the roles `node` (an id), `edge` (a position) and `path` (the id of one of the
    solution's paths) link a row to the canvas.
    """

    TIME_DISTANCE = "time_distance"
    """A line for each `series` through (`time`, `distance`), in the rows' order.
    [`place` labels that distance; `planned` is the time without disruption.]"""
    GANTT = "gantt"
    """A bar from `start` to `end` on each `row`; rows may repeat. [`deadline`]"""
    WINDOWS = "windows"
    """For each `row`, arrivals from `start` to `end` against `opens` to `closes`. [`actual`]"""
    FRONT = "front"
    """Points (`x`, `y`) of a trade-off, both the smaller the better."""
    BARS = "bars"
    """A bar of height `value` for each `label`."""
    CURVE = "curve"
    """A line through (`x`, `y`)."""


@dataclass(frozen=True)
class Chart:
    """A chart of the playback's `table`, else the solution's; not offered if neither has it.

    `columns` maps the roles of its `kind` to the table's columns.
    """

    kind: ChartKind
    title: str
    table: str
    columns: Mapping[str, str]
    x_label: str = ""
    y_label: str = ""


@dataclass(frozen=True, kw_only=True)
class Declaration:
    name: str
    title: str
    question: str
    """The user's question that the solver answers, in one sentence."""
    description: str = ""
    citation: str = ""
    objective: str
    """What the objective is, in a few words."""
    maximizes: bool = False
    parameters: Sequence[Field] = ()
    node_attributes: Sequence[Field] = ()
    edge_attributes: Sequence[Field] = ()
    reads_routes: bool = False
    metrics: Sequence[Field] = ()
    node_results: Sequence[Field] = ()
    edge_results: Sequence[Field] = ()
    tables: Mapping[str, str] = field(default_factory=dict)
    """The solution's tables, each with its help."""
    charts: Sequence[Chart] = ()
    simulates_delays: bool = False
    simulates_failures: bool = False
    has_nominal_plan: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, list):
                object.__setattr__(self, name, tuple(value))
