"""A declared chart together with the rows it draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Array
from surefoot.declaration import Chart
from surefoot.errors import Elements
from surefoot.model.table import Table
from surefoot.text import number


@dataclass(frozen=True)
class Link:
    """What a row stands for on the canvas. `path` is the id of one of the solution's paths."""

    elements: Elements = Elements()
    path: str | None = None


@dataclass(frozen=True, eq=False)
class ChartData:
    chart: Chart
    table: Table
    twin: "ChartData | None" = None
    """The same chart of the robust plan, if this is the nominal plan's."""

    @classmethod
    def find(cls, chart: Chart, sources: Sequence[Mapping[str, Table]]) -> "ChartData | None":
        """From the first of `sources` that has the chart's table, unless that table is empty."""
        table = next((tables[chart.table] for tables in sources if chart.table in tables), None)
        return cls(chart, table) if table is not None and len(table) else None

    def __len__(self) -> int:
        return len(self.table)

    def has(self, role: str) -> bool:
        return self.chart.columns.get(role) in self.table.columns

    def numbers(self, role: str) -> Array:
        """A role's column; all NaN if the chart does without that role."""
        if not self.has(role):
            return np.full(len(self), np.nan)
        return self._column(role).astype(np.float64)

    def texts(self, role: str) -> list[str]:
        return list(map(_text, self._column(role).tolist()))

    def groups(self, role: str) -> tuple[list[str], Array]:
        """A role's distinct values as they first appear, and each row's position among them.

        A twin's come first, so that both sides of a comparison order and colour them alike.
        """
        texts = self.texts(role)
        known = dict.fromkeys([*(self.twin.texts(role) if self.twin else ()), *texts])
        positions = {text: position for position, text in enumerate(known)}
        return list(positions), np.fromiter(map(positions.__getitem__, texts), np.int64)

    def link(self, row: int) -> Link:
        cells = self.table[row]
        node, edge, path = (
            cells.get(self.chart.columns.get(role, "")) for role in ("node", "edge", "path")
        )
        nodes = [] if node in (None, "") else [_text(node)]
        edges = [] if edge is None or edge < 0 else [edge]
        return Link(Elements(nodes, edges), None if path in (None, "") else _text(path))

    def rows_of(self, link: Link) -> Array:
        """Flags the rows that stand for any part of `link`. A route's path has the route's id."""
        chosen = np.zeros(len(self), dtype=bool)
        paths = {*link.elements.routes, link.path} - {None}
        for role, wanted in (("node", set(link.elements.nodes)), ("path", paths)):
            if wanted and self.has(role):
                chosen |= np.fromiter(map(wanted.__contains__, self.texts(role)), bool)
        if link.elements.edges and self.has("edge"):
            chosen |= np.isin(self.numbers("edge"), link.elements.edges)
        return chosen

    def describe(self, row: int) -> str:
        """A row's values, one a line, under their columns' names."""
        cells = self.table[row]
        names = dict.fromkeys(self.chart.columns.values())
        shown = [name for name in names if cells.get(name) not in (None, "")]
        return "\n".join(f"{name.replace('_', ' ')}: {_text(cells[name])}" for name in shown)

    def _column(self, role: str) -> Array:
        return self.table.columns[self.chart.columns[role]]


def _text(value: object) -> str:
    if value is None:
        return ""
    return number(value) if isinstance(value, float) else str(value)
