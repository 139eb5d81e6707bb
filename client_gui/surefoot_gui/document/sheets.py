"""Nodes, edges and routes as rows and columns, for the tables and the inspector."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.declaration import Declaration, Field, Kind
from surefoot.errors import InvalidProblem
from surefoot.model.column import Column, object_array
from surefoot.model.problem import RESERVED_NAMES, Problem, Route
from surefoot.model.solution import Solution
from surefoot.text import quoted
from surefoot_gui.document import edits
from surefoot_gui.document.cells import parse, shown, unit_of
from surefoot_gui.document.columns import assigned, empty_column
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.routes import stops_of
from surefoot_gui.document.selection import Side

STOP_SEPARATOR = ">"
_ID = Field("id", Kind.TEXT, "Its name, which no other may have.", required=True)
_STOPS = Field("stops", Kind.TEXT, f"The nodes it passes, with {STOP_SEPARATOR} between them.")
_OWN_FIELDS: dict[Side, tuple[Field, ...]] = {
    "nodes": (_ID,),
    "edges": (
        Field("source", Kind.NODE, "The node where the edge starts.", required=True),
        Field("target", Kind.NODE, "The node where the edge ends.", required=True),
        Field("directed", Kind.FLAG, "Whether it is one-way.", default=False),
    ),
    "routes": (
        _ID,
        _STOPS,
        Field("fixed", Kind.FLAG, "If not, the solver picks the way between its two ends."),
    ),
}
_OWN_TITLES = {"id": "name", "source": "from", "target": "to", "directed": "one-way"}
_POSITION = [
    Field(axis, Kind.NUMBER, "Where it is drawn.", required=True, minimum=-1e14, maximum=1e14)
    for axis in AXES
]


@dataclass(frozen=True)
class Heading:
    name: str
    field: Field | None = None
    """None for an attribute that the solver does not read."""
    is_own: bool = False
    """Part of the graph itself, rather than an attribute."""
    is_result: bool = False

    def title(self, time_unit: str) -> str:
        name = _OWN_TITLES.get(self.name, self.name) if self.is_own else self.name
        unit = unit_of(self.field, time_unit)
        return f"{name} ({unit})" if unit else name

    @property
    def is_flag(self) -> bool:
        return self.field is not None and self.field.kind is Kind.FLAG

    @property
    def identifies(self) -> bool:
        """Whether it tells elements apart, so that giving several the same value is senseless."""
        return self.is_own and not self.is_flag

    @property
    def help(self) -> str:
        if self.field is not None:
            return self.field.help
        return "A result." if self.is_result else "Kept with the file."


@dataclass(frozen=True, eq=False)
class Sheet:
    problem: Problem
    side: Side
    declaration: Declaration | None = None
    solution: Solution | None = None
    stale: bool = False
    """The solution's columns are then empty, but stay, so that the others keep their places."""

    def __len__(self) -> int:
        if self.side == "routes":
            return len(self.problem.routes)
        return self.problem.node_count if self.side == "nodes" else self.problem.edge_count

    @cached_property
    def headings(self) -> list[Heading]:
        """The graph's own, what the solver reads, what it answered, then all other attributes."""
        read, answered = self._declared()
        inputs = {f.name: f for f in read if not f.advanced or f.name in self.attributes}
        others: dict[str, Field | None] = dict.fromkeys(self.attributes)
        if self.side == "nodes":
            others = {name: None for name in others if name not in AXES}
            others |= {field.name: field for field in _POSITION}
        outputs = {field.name: field for field in answered}
        return [
            *(Heading(field.name, field, is_own=True) for field in _OWN_FIELDS[self.side]),
            *(Heading(name, field) for name, field in inputs.items()),
            *(Heading(name, outputs.get(name), is_result=True) for name in self._results),
            *(Heading(name, field) for name, field in others.items() if name not in inputs),
        ]

    @cached_property
    def attributes(self) -> Mapping[str, Column]:
        if self.side != "routes":
            return self.problem.nodes if self.side == "nodes" else self.problem.edges
        rows = [route.attributes for route in self.problem.routes]
        names = dict.fromkeys(chain.from_iterable(rows))
        return {name: Column.of([row.get(name) for row in rows]) for name in names}

    def is_same_as(self, other: "Sheet") -> bool:
        """By identity, which is instant."""
        parts = ("problem", "declaration", "solution", "stale")
        return all(getattr(self, part) is getattr(other, part) for part in parts)

    def heading_called(self, text: str) -> Heading | None:
        """By its name or its title, in any case."""
        wanted = text.strip().casefold()
        for heading in self.headings:
            names = (heading.name, heading.title(""), heading.title(self.problem.time_unit))
            if wanted in (name.casefold() for name in names):
                return heading
        return None

    def column(self, heading: Heading) -> Column:
        if heading.is_result:
            values = None if self.stale else self._results.get(heading.name)
            return empty_column(len(self)) if values is None else Column(values)
        if heading.is_own:
            return self._own_columns[heading.name]
        return self.attributes.get(heading.name) or empty_column(len(self))

    def summary(self, row: int) -> str:
        """An element's first few values, one a line."""
        values = ((h.title(self.problem.time_unit), self.column(h)[row]) for h in self.headings)
        lines = [f"{title}: {shown(value)[:60]}" for title, value in values if value is not None]
        return "\n".join(lines[:10])

    def edited(self, heading: Heading, rows: Array, texts: Sequence[str]) -> Problem:
        """The problem with `texts` typed into these rows; a single text goes to all."""
        if heading.is_result:
            raise InvalidProblem(f"{quoted(heading.name)} is a result, so it cannot be edited.")
        values = [parse(text, heading.field, self.problem.time_unit) for text in texts]
        is_position = self.side == "nodes" and heading.name in AXES
        if None in values and (is_position or heading.identifies):
            raise InvalidProblem(f"{quoted(heading.title(''))} cannot be empty.")
        if not heading.is_own:
            column = assigned(self.column(heading), rows, values)
            return self.with_attributes({**self.attributes, heading.name: column})
        each = dict(zip(rows.tolist(), values * (len(rows) // len(values)), strict=True))
        if self.side == "nodes":
            return edits.rename_nodes(self.problem, each, self.declaration)
        if self.side == "edges":
            return _with_edge_part(self.problem, heading.name, rows, list(each.values()))
        routes = list(self.problem.routes)
        for row, value in each.items():
            routes[row] = _with_route_part(routes[row], heading.name, value)
        return replace(self.problem, routes=tuple(routes))

    def cleared(self, columns: Array, rows: Array) -> Problem:
        """The problem with these cells emptied, other than results."""
        sheet = self
        for heading in (self.headings[at] for at in columns):
            if not heading.is_result:
                sheet = replace(sheet, problem=sheet.edited(heading, rows, [""]))
        return sheet.problem

    def with_new_attribute(self, name: str) -> Problem:
        reserved = {*chain(*RESERVED_NAMES.values()), "nodes", "edges"}
        if not name or name in self.attributes or name in reserved:
            raise InvalidProblem(f"The name {quoted(name)} is taken, or cannot be used.")
        if self.side == "routes":
            blank = Column.of([""] * len(self))
            return self.with_attributes({**self.attributes, name: blank})
        return self.with_attributes({**self.attributes, name: empty_column(len(self))})

    def without_attribute(self, name: str) -> Problem:
        return self.with_attributes({k: v for k, v in self.attributes.items() if k != name})

    def with_attributes(self, columns: Mapping[str, Column]) -> Problem:
        if self.side == "nodes":
            return replace(self.problem, nodes=columns)
        if self.side == "edges":
            return replace(self.problem, edges=columns)
        routes = (
            replace(route, attributes={n: c[at] for n, c in columns.items() if c[at] is not None})
            for at, route in enumerate(self.problem.routes)
        )
        return replace(self.problem, routes=tuple(routes))

    @property
    def _results(self) -> Mapping[str, Array]:
        if self.solution is None or self.side == "routes":
            return {}
        return self.solution.nodes if self.side == "nodes" else self.solution.edges

    def _declared(self) -> tuple[Sequence[Field], Sequence[Field]]:
        declaration = self.declaration
        if declaration is None or self.side == "routes":
            return (), ()
        if self.side == "nodes":
            return declaration.node_attributes, declaration.node_results
        return declaration.edge_attributes, declaration.edge_results

    @cached_property
    def _own_columns(self) -> dict[str, Column]:
        problem = self.problem
        if self.side == "routes":
            stops = [f" {STOP_SEPARATOR} ".join(stops_of(route)) for route in problem.routes]
            return {
                "id": Column(object_array([route.id for route in problem.routes])),
                "stops": Column(object_array(stops)),
                "fixed": Column(np.array([bool(r.nodes) for r in problem.routes], dtype=bool)),
            }
        ids = object_array(problem.node_ids)
        if self.side == "nodes":
            return {"id": Column(ids)}
        return {
            "source": Column(ids[problem.sources]),
            "target": Column(ids[problem.targets]),
            "directed": Column(problem.edge_directed),
        }


def _with_edge_part(problem: Problem, name: str, edges: Array, values: list[Any]) -> Problem:
    if name == "directed":
        return edits.set_one_way(problem, edges, np.array(values, dtype=bool))
    sources, targets = problem.sources.copy(), problem.targets.copy()
    ends = sources if name == "source" else targets
    ends[edges] = [problem.node_index(node) for node in values]
    return replace(problem, sources=sources, targets=targets)


def _with_route_part(route: Route, name: str, value: Any) -> Route:
    if name == "id":
        return replace(route, id=value)
    stops, fixed = stops_of(route), bool(value)
    if name == "stops":
        stops = tuple(stop.strip() for stop in value.split(STOP_SEPARATOR))
        fixed = bool(route.nodes) or len(stops) > 2
    if fixed or not stops:
        return replace(route, nodes=stops, source=None, target=None, edges=())
    return replace(route, nodes=(), source=stops[0], target=stops[-1], edges=())
