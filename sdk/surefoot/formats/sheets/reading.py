"""A problem from its tables."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TypeVar
from unicodedata import normalize

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.formats.plain_text import with_gaps
from surefoot.formats.positions import with_positions
from surefoot.formats.sheets.attributes import attributes_of, ids_in, time_unit_of
from surefoot.formats.sheets.directions import take_directions
from surefoot.formats.sheets.headers import NODE_IDS, Kind, role_word
from surefoot.formats.sheets.routes import read_routes
from surefoot.formats.sheets.settings import Settings, read_settings
from surefoot.formats.sheets.sheet import Sheet, SheetTable, find_table
from surefoot.model.column import Column
from surefoot.model.problem import NodeIds, Problem
from surefoot.text import count, listing, quoted

Content = TypeVar("Content")
_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0*)?")
_LONGEST_NUMBER = 30


@dataclass
class Sheets:
    """The sheets of one problem."""

    edges: Sheet
    named: dict[Kind, Sheet] = field(default_factory=dict)
    """Those that belong to it by their names, or by the user's word."""
    possible: dict[Kind, Sheet] = field(default_factory=dict)
    """Those that are used only if they fit the edges."""

    def read(self, kind: Kind, read: Callable[[SheetTable, bool], Content]) -> Content | None:
        """`read` gets the table of this kind, and whether it surely belongs to the problem."""
        if kind in self.named:
            return read(find_table(self.named[kind], kind), True)
        if kind not in self.possible:
            return None
        sheet = self.possible[kind]
        try:
            content = read(find_table(sheet, kind), False)
        except InvalidProblem as error:
            sheet.source.notice(f"Did not take {sheet.name} for the {kind}. {error}")
            return None
        sheet.source.notice(f"Took the {kind} from {sheet.name}. To leave it out: -i {kind}=none.")
        return content


@dataclass
class _Nodes:
    ids: NodeIds
    columns: dict[str, Column] = field(default_factory=dict)
    tables: Sequence[SheetTable] = ()


def problem_from_sheets(sheets: Sheets) -> Problem:
    settings = read_settings(sheets.named.get("settings"))
    table = find_table(sheets.edges, "edges")
    tails, heads = ids_in(table, "source", settings), ids_in(table, "target", settings)
    ends = NodeIds(dict.fromkeys(chain.from_iterable(zip(tails, heads, strict=True))))
    nodes = sheets.read("nodes", lambda found, sure: _read_nodes(found, ends, sure, settings))
    if nodes is None and not ends:
        raise table.sheet.error("There are no rows below the header.")
    nodes = nodes or _Nodes(ends)
    positions = nodes.ids.positions
    sources, targets = (
        np.fromiter(map(positions.__getitem__, names), np.int32, len(names))
        for names in (tails, heads)
    )
    _warn_of_twins(table, nodes.ids)
    edge_directed, directed = take_directions(table, sources, targets, settings)
    routes = sheets.read("routes", lambda found, _: read_routes(found, positions, settings))
    blank = Problem.from_dict({**settings.problem_entries(), "nodes": [], "edges": []})
    problem = replace(
        blank,
        node_ids=nodes.ids,
        sources=sources,
        targets=targets,
        edge_directed=edge_directed,
        directed=directed,
        nodes=nodes.columns,
        edges=attributes_of(table, settings),
        routes=tuple(routes or ()),
        time_unit=blank.time_unit or time_unit_of([table, *nodes.tables], settings),
    )
    return problem if "geographic" in settings.values else with_positions(problem)


def _read_nodes(table: SheetTable, ends: NodeIds, sure: bool, settings: Settings) -> _Nodes:
    """The table's nodes, then those that only the edges name."""
    listed = _listed_ids(table, ends, settings)
    if len(listed.positions) < len(listed):
        row = next(at for at, node in enumerate(listed) if listed.positions[node] != at)
        raise table.error(
            f"Duplicate node id {quoted(listed[row])}: row {table.numbers[row]} has it too.",
            listed.positions[listed[row]],
            table.roles["id"],
        )
    unlisted = [node for node in ends if node not in listed.positions]
    shared = len(ends) - len(unlisted)
    if unlisted and shared < len(listed) and not (sure and shared):
        message = f"The edges name nodes that are not here: {listing(map(quoted, unlisted), 3)}."
        advice = " To leave this table out: -i nodes=none." if sure else ""
        raise table.error(message + advice, None, table.roles["id"])
    columns = attributes_of(table, settings)
    if not unlisted:
        return _Nodes(listed, columns, [table])
    if listed:
        table.notice(
            f"there is no row for {count(len(unlisted), 'node')} that the edges name: "
            f"{listing(map(quoted, unlisted), most=3)}. They were added without attributes."
        )
    padding = np.zeros(len(unlisted), dtype=bool)
    padded = {
        name: with_gaps(column.values[column.mask], np.concatenate([column.mask, padding]))
        for name, column in columns.items()
    }
    return _Nodes(NodeIds([*listed, *unlisted]), padded, [table])


def _listed_ids(table: SheetTable, ends: NodeIds, settings: Settings) -> NodeIds:
    """Of columns such as `id` and `name`, the first that the edges use gets the role."""
    first = table.roles["id"]
    others = [at for at, header in enumerate(table.header) if role_word(header) in NODE_IDS]
    for column in (first, *others):
        table.roles["id"] = column
        ids = ids_in(table, "id", settings)
        if table.filled(column).all() and any(node in ends.positions for node in ids):
            return NodeIds(ids)
    table.roles["id"] = first
    return NodeIds(ids_in(table, "id", settings))


def _warn_of_twins(table: SheetTable, ids: NodeIds) -> None:
    """Bonn and bonn, or 007 and 7, are different nodes, but often not on purpose."""
    first_spelling: dict[str, str] = {}
    for node in ids:
        padded = len(node) < _LONGEST_NUMBER and (node.startswith("0") or "." in node)
        number = _WHOLE_NUMBER.fullmatch(node) if padded else None
        plain = number[1] if number else normalize("NFKC", node).casefold().rstrip(".,;\0")
        twin = first_spelling.setdefault(plain, node)
        if twin != node:
            table.notice(f"{quoted(twin)} and {quoted(node)} are alike, but are different nodes.")
            return
