"""A problem as tables, from which `reading` gets the same problem back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from surefoot.formats.positions import with_positions
from surefoot.formats.sheets.attributes import ALWAYS_TEXT
from surefoot.formats.sheets.headers import ROUTE_ROLES, Kind, name_and_unit, role_word
from surefoot.formats.sheets.numbers import POINT, read_cells
from surefoot.formats.sheets.settings import Settings, as_json, survives
from surefoot.model.column import Column, object_array
from surefoot.model.node_link import graph_entries
from surefoot.model.problem import Problem

_ROUTE_HEADER = ("route", "node", "edge", "source", "target")


@dataclass(frozen=True)
class NamedTable:
    """A table to write. None is an empty cell."""

    name: str
    columns: Mapping[str, Sequence[Any]]

    @classmethod
    def of_rows(
        cls, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> "NamedTable":
        columns = list(zip(*rows, strict=True)) or [() for _ in header]
        return cls(name, dict(zip(header, columns, strict=True)))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def rows(self) -> Iterable[Sequence[Any]]:
        return zip(*self.columns.values(), strict=True)


def problem_tables(problem: Problem) -> list[NamedTable]:
    """The edges, nodes, routes and settings. A table that would add nothing has no rows."""
    settings = _settings(problem)
    quote = not all(map(survives, chain(problem.node_ids, (r.id for r in problem.routes))))
    if quote:
        settings.values["quoted_ids"] = True
    ids = object_array(list(map(as_json, problem.node_ids)) if quote else problem.node_ids)
    edges = {
        "source": ids[problem.sources].tolist(),
        "target": ids[problem.targets].tolist(),
        "directed": problem.edge_directed.tolist(),
    }
    nodes = {"id": ids.tolist() if problem.nodes or not _edges_tell_nodes(problem) else []}
    return [
        _with_attributes("edges", edges, problem.edges, settings),
        _with_attributes("nodes", nodes, problem.nodes, settings),
        _routes(problem, quote, settings),
        NamedTable.of_rows("settings", ("setting", "value"), settings.rows()),
    ]


def _settings(problem: Problem) -> Settings:
    entries = graph_entries(problem)
    values = {key: entries.get(key) for key in ("name", "solver", "time_unit", "shapes")}
    if problem.directed != (2 * problem.edge_directed.sum() >= problem.edge_count):
        values["directed"] = problem.directed
    # Stating it keeps attributes such as `lon` from being taken for positions.
    if problem.geographic or list(with_positions(problem).nodes) != list(problem.nodes):
        values["geographic"] = problem.geographic
    given = {name: value for name, value in values.items() if value is not None}
    params = {f"params.{name}": value for name, value in entries["params"].items()}
    return Settings(given | params | {f"extras.{name}": entries[name] for name in problem.extras})


def _edges_tell_nodes(problem: Problem) -> bool:
    """Whether the nodes are just the edges' ends, in the order in which they first appear."""
    _, first = np.unique(np.column_stack([problem.sources, problem.targets]), return_index=True)
    return len(first) == problem.node_count and bool((np.diff(first) > 0).all())


def _routes(problem: Problem, quote: bool, settings: Settings) -> NamedTable:
    """A row for each stop. A route's ends and attributes stand in its first row."""
    rows: list[Sequence[Any]] = []
    attributes: list[Mapping[str, Any]] = []
    for route in problem.routes:
        steps = zip_longest(route.nodes, route.edges, [route.source], [route.target])
        for at, step in enumerate(steps):
            row = (route.id, *step)
            rows.append([as_json(c) if quote and isinstance(c, str) else c for c in row])
            attributes.append({} if at else route.attributes)
    names = dict.fromkeys(chain.from_iterable(attributes))
    columns = {name: Column.of([row.get(name) for row in attributes]) for name in names}
    table = NamedTable.of_rows("routes", _ROUTE_HEADER, rows)
    return _with_attributes("routes", table.columns, columns, settings)


def _with_attributes(
    kind: Kind,
    keys: Mapping[str, Sequence[Any]],
    attributes: Mapping[str, Column],
    settings: Settings,
) -> NamedTable:
    """A column that plain reading would change is declared in the settings."""
    columns = dict(keys)
    for name, column in attributes.items():
        header = name
        if not survives(name) or name in columns or "\n" in name or _has_role(kind, name):
            header = f"attribute {len(columns) + 1}"
        while header != name and (header in attributes or header in columns):
            header += "_"
        holds = _holds(name, column)
        cells = column.to_json() if holds == "json" else column.to_list()
        columns[header] = (
            [None if c is None else as_json(c) for c in cells] if holds == "json" else cells
        )
        if holds != "plain" or name_and_unit(header) != (name, ""):
            settings.values[f"{kind}.{header}"] = {"name": name, "cells": holds}
    return NamedTable(kind, columns)


def _has_role(kind: Kind, name: str) -> bool:
    """Whether a reader would take the column for a part of a route."""
    return kind == "routes" and any(role_word(name) in words for words in ROUTE_ROLES.values())


def _holds(name: str, column: Column) -> str:
    """How the cells must be written and read: `plain`, `text` or `json`."""
    given = replace(column, values=column.values[column.mask], present=None)
    if given.values.dtype != object:
        return "json" if name in ALWAYS_TEXT else "plain"
    if set(map(type, given.values)) - {str}:
        return "json"
    texts = list(dict.fromkeys(given.values))
    if not all(map(survives, texts)):
        return "json"
    reading = read_cells(texts)
    same = reading.doubtful is None and reading.finish(POINT).to_list() == texts
    return "plain" if same or name in ALWAYS_TEXT else "text"
