"""Routes from a table: a row for each route, or a row for each stop."""

import re
from collections.abc import Container
from typing import Any

from surefoot.formats.sheets.attributes import attributes_of, ids_in
from surefoot.formats.sheets.numbers import POINT, parse_number
from surefoot.formats.sheets.settings import Settings, from_json
from surefoot.formats.sheets.sheet import SheetTable
from surefoot.model.json_values import id_text
from surefoot.model.problem import Route
from surefoot.text import quoted

_BETWEEN_STOPS = ("->", "→", ">", ";", "|", ",", " - ", " – ", "\n", " ", "-")


def read_routes(table: SheetTable, known: Container[str], settings: Settings) -> list[Route]:
    """`known` holds the ids of the graph's nodes."""
    reader = _RouteReader(table, known, settings)
    return [reader.route(route_id, rows) for route_id, rows in reader.rows_by_route().items()]


class _RouteReader:
    def __init__(self, table: SheetTable, known: Container[str], settings: Settings) -> None:
        self.table, self.known = table, known
        self.cells = {role: ids_in(table, role, settings) for role in table.roles}
        self.attributes = attributes_of(table, settings)
        self.stop_roles = [role for role in table.roles if role.startswith(("stop ", "node"))]

    def rows_by_route(self) -> dict[str, list[int]]:
        """With a row for each stop, an empty id continues the route above."""
        by_stop = "node" in self.cells
        groups: dict[str, list[int]] = {}
        route_id = None
        for row in range(len(self.table.numbers)):
            if self._has("id", row):
                route_id = self.cells["id"][row]
            elif route_id is None or not by_stop:
                route_id = str(len(groups))
            if route_id in groups and not by_stop:
                message = f"Duplicate route id {quoted(route_id)}."
                raise self.table.error(message, row, self.table.roles["id"])
            groups.setdefault(route_id, []).append(row)
        if by_stop and "order" in self.cells:
            return {name: sorted(rows, key=self._order) for name, rows in groups.items()}
        return groups

    def route(self, route_id: str, rows: list[int]) -> Route:
        ends = {
            end: next((self._node(end, row) for row in rows if self._has(end, row)), None)
            for end in ("source", "target")
        }
        attributes = {
            name: next((column[row] for row in rows if column[row] is not None), None)
            for name, column in self.attributes.items()
        }
        return Route(
            id=route_id,
            nodes=tuple(node for row in rows for node in self._stops(row)),
            source=ends["source"],
            target=ends["target"],
            edges=tuple(edge for row in rows for edge in self._edges(row)),
            attributes={name: value for name, value in attributes.items() if value is not None},
        )

    def _has(self, role: str, row: int) -> bool:
        return role in self.cells and self.table.columns[self.table.roles[role]][row] != ""

    def _order(self, row: int) -> float:
        order = parse_number(self.cells["order"][row], POINT)
        if order is None:
            message = f"The stop's order must be a number, not {quoted(self.cells['order'][row])}."
            raise self.table.error(message, row, self.table.roles["order"])
        return order

    def _node(self, role: str, row: int, node: str | None = None) -> str:
        node = self.cells[role][row] if node is None else node
        if node not in self.known:
            message = f"The node {quoted(node)} is not in the graph."
            raise self.table.error(message, row, self.table.roles[role])
        return node

    def _stops(self, row: int) -> list[str]:
        stops = []
        for role in self.stop_roles:
            if self._has(role, row):
                cell = self.cells[role][row]
                listed = self._split(cell) if role == "nodes" else [cell]
                stops += [self._node(role, row, node) for node in listed]
        return stops

    def _split(self, cell: str) -> list[str]:
        """A list of stops, split at the first separator that leaves only nodes of the graph."""
        listed: Any = from_json(cell) if cell.startswith("[") else None
        if isinstance(listed, list):
            return [id_text(node, "A stop") for node in listed]
        splits = [
            [stop.strip() for stop in cell.split(separator) if stop.strip()]
            for separator in _BETWEEN_STOPS
            if separator in cell
        ]
        splits.append([cell])
        return next((stops for stops in splits if all(s in self.known for s in stops)), splits[0])

    def _edges(self, row: int) -> list[int]:
        if not self._has("edges", row):
            return []
        cell = self.cells["edges"][row]
        if not re.fullmatch(r"(?:[\[\]\s,;|>]|[0-9]{1,10}(?![0-9]))*+", cell):
            message = f"Expected positions of edges, counted from 0, but found {quoted(cell)}."
            raise self.table.error(message, row, self.table.roles["edges"])
        return list(map(int, re.findall(r"[0-9]+", cell)))
