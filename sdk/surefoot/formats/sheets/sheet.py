"""A grid of cells as it was read, and the table found in it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from surefoot.arrays import Flags, Wholes
from surefoot.errors import InvalidProblem
from surefoot.files.limits import MOST_ATTRIBUTES, check_table
from surefoot.files.source import Source
from surefoot.formats.sheets.headers import Kind, Roles, find_header, role_word
from surefoot.model.column import object_array
from surefoot.text import count, listing, quoted

Cells = list[Any]
"""Text, with "" for an empty cell. A workbook also has numbers and truth values."""

_EXPECTED = {
    "edges": "the two ends of an edge, such as source and target, or from and to",
    "nodes": "the nodes' ids, such as id, node or name",
    "routes": "a route's way: nodes, or source and target, or route and node",
}
_MOST_UNNAMED_COLUMNS = 20
_NOTE = re.compile(r": |^[*`]")
_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt")


@dataclass(eq=False)
class Sheet:
    """The rows that hold anything, with their `numbers` as a spreadsheet shows them."""

    source: Source
    rows: list[Cells]
    numbers: Sequence[int]
    title: str = ""
    """The name in a workbook."""
    separator: str = ""
    """That of a text file."""

    @property
    def name(self) -> str:
        return f"sheet {quoted(self.title)}" if self.title else self.source.path.name

    def has_table(self, kind: Kind) -> bool:
        return find_header(kind, self.rows, self.source.options) is not None

    def error(self, message: str, place: str = "") -> InvalidProblem:
        member = ", ".join(filter(None, [self.title and self.name, place]))
        return self.source.error(message, member=member)


@dataclass
class SheetTable:
    """The columns below a header, their text cleaned. `numbers` are those of their rows."""

    sheet: Sheet
    kind: Kind
    header: list[str]
    header_number: int
    roles: Roles
    columns: list[Cells]
    numbers: Wholes

    def error(self, message: str, row: int | None, column: int) -> InvalidProblem:
        """An error at a cell, or at the header if `row` is None."""
        number = self.header_number if row is None else self.numbers[row]
        return self.sheet.error(message, f"row {number}, {self.describe(column)}")

    def describe(self, column: int) -> str:
        named = column < len(self.header) and self.header[column]
        return f"column {column_letters(column)}" + (f" ({quoted(named)})" if named else "")

    def notice(self, message: str) -> None:
        is_opened_file = self.kind == "edges" and not self.sheet.title
        place = "" if is_opened_file else f"in {self.sheet.name}, "
        sentence = place + message
        self.sheet.source.notice(sentence[0].upper() + sentence[1:])

    def row(self, row: int) -> Cells:
        return [column[row] for column in self.columns]

    def filled(self, column: int) -> Flags:
        cells = self.columns[column]
        if "" not in cells:
            return np.ones(len(cells), dtype=bool)
        return np.fromiter((cell != "" for cell in cells), bool, len(cells))

    def only(self, kept: Flags) -> "SheetTable":
        if kept.all():
            return self
        flags = kept.tolist()
        columns = [list(compress(cells, flags)) for cells in self.columns]
        return replace(self, columns=columns, numbers=self.numbers[kept])


def column_letters(position: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    rest, last = divmod(position, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def cleaned(cells: Cells) -> Cells:
    """Text without what cannot be seen: outer and odd spaces, and accents stored apart."""
    if set(map(type, cells)) == {str} and "".join(cells).isascii():
        return list(map(str.strip, cells))
    return [_clean(cell) if type(cell) is str else cell for cell in cells]


def _clean(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip().strip("\u200b\ufeff")


def find_table(sheet: Sheet, kind: Kind) -> SheetTable:
    """The table of this kind, without the title above it and the remarks and totals in it."""
    found = find_header(kind, sheet.rows, sheet.source.options)
    if found is None:
        raise _no_header(sheet, kind)
    position, roles = found
    header = [str(cell) for cell in cleaned(sheet.rows[position])]
    # Excel may save thousands of empty columns, if they have a colour.
    most = max(at for at, name in enumerate(header) if name) + _MOST_UNNAMED_COLUMNS
    header, rows = header[:most], sheet.rows[position + 1 :]
    numbers = np.array(sheet.numbers[position + 1 :], dtype=np.int64)
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    width = min(max(len(header), int(lengths.max(initial=0))), most)
    check_table(len(rows), width, kind)
    for ragged in np.flatnonzero(lengths != width).tolist():
        rows[ragged] = _fitted(rows[ragged], width)
    columns = [cleaned(list(map(itemgetter(at), rows))) for at in range(width)]
    table = SheetTable(sheet, kind, header, sheet.numbers[position], roles, columns, numbers)
    if any(_filled_cells(row) >= max(_filled_cells(header), 2) for row in sheet.rows[:position]):
        table.notice(f"took row {table.header_number} for the header and left out those above.")
    _check_roles_are_single(table)
    table = table.only(_data_rows(table, lengths))
    _check_unnamed_columns(table)
    if sheet.separator == " ":
        _check_no_gaps(table)
    return table


def _filled_cells(row: Cells) -> int:
    return len(row) - row.count("")


def _fitted(row: Cells, width: int) -> Cells:
    """A row of `width` cells. The last stands for all that lie further right."""
    if len(row) < width:
        return row + [""] * (width - len(row))
    return [*row[: width - 1], next((cell for cell in row[width - 1 :] if cell != ""), "")]


def _no_header(sheet: Sheet, kind: Kind) -> InvalidProblem:
    widest = max(sheet.rows[:10], key=len, default=[])[:MOST_ATTRIBUTES]
    message = (
        f"Found no header row that names {_EXPECTED[kind]}. It starts with: "
        f"{listing(quoted(cell) for cell in widest if cell != '')}."
    )
    if kind == "edges":
        message += " Add one, or name the columns (-i source_column=NAME -i target_column=NAME)."
    else:
        message += f" To leave it out: -i {kind}=none."
    return sheet.error(message)


def _check_roles_are_single(table: SheetTable) -> None:
    for column in table.roles.values():
        if table.header.count(table.header[column]) > 1:
            twin = table.header.index(table.header[column], column + 1)
            message = f"Column {column_letters(column)} has the same name. Rename one of them."
            raise table.error(message, None, twin)


def _data_rows(table: SheetTable, lengths: Wholes) -> Flags:
    """Which rows are data. One that lacks an id is refused, unless it is plainly something else."""
    needed = {"edges": ("source", "target"), "nodes": ("id",)}.get(table.kind, ())
    keys = [table.roles[role] for role in needed]
    complete = np.ones(len(lengths), dtype=bool)
    for key in keys:
        complete &= table.filled(key)
    anchor = min(table.roles.values())
    doubtful = ~complete | (lengths < len(table.header)) & bool(table.sheet.separator)
    if table.header[anchor] in table.columns[anchor]:
        doubtful |= object_array(table.columns[anchor]) == table.header[anchor]
    data = np.flatnonzero(complete)
    kept, skipped = np.ones(len(lengths), dtype=bool), []
    for row in np.flatnonzero(doubtful).tolist():
        cells = table.row(row)
        first = next((str(cell) for cell in cells if cell != ""), "")
        if not first or (first[0] == "#" and (not complete[row] or first[1:2] == " ")):
            kept[row] = False
        elif _repeats_header(table, cells) or (not complete[row] and _is_aside(table, row, data)):
            kept[row] = False
            skipped.append(f"{table.numbers[row]} ({quoted(first)})")
        elif not complete[row]:
            key = next(key for key in keys if cells[key] == "")
            raise table.error("This cell is empty, but must name a node.", row, key)
    if skipped:
        table.notice(
            f"left out {count(len(skipped), 'row')} of other things than {table.kind}: "
            f"row {listing(skipped, most=3)}."
        )
    return kept


def _repeats_header(table: SheetTable, cells: Cells) -> bool:
    return len(table.header) > 1 and cells[: len(table.header)] == table.header


def _is_aside(table: SheetTable, row: int, data: Wholes) -> bool:
    """Whether an incomplete row is a total, a line of units or a note below the table."""
    cells = table.row(row)
    if any(role_word(str(cell).rstrip(":")) in _TOTALS for cell in cells):
        return True
    if not len(data) or data[0] < row < data[-1]:
        return False
    unnamed = all(cells[key] == "" for key in table.roles.values())
    set_apart = table.numbers[row] - table.numbers[data[-1]] > row - data[-1]
    is_note = row > data[-1] and any(_NOTE.search(str(cell)) for cell in cells)
    return bool(unnamed or set_apart or is_note)


def _check_no_gaps(table: SheetTable) -> None:
    for column, name in enumerate(table.header):
        if name and "" in table.columns[column]:
            raise table.error(
                "This row has fewer cells than the header, and spaces do not tell which is "
                "missing. Put commas or tabs between cells.",
                table.columns[column].index(""),
                column,
            )


def _check_unnamed_columns(table: SheetTable) -> None:
    last_named = max(at for at, name in enumerate(table.header) if name)
    for column, cells in enumerate(table.columns):
        if (column < len(table.header) and table.header[column]) or cells.count("") == len(cells):
            continue
        row = int(np.argmax(table.filled(column)))
        overflows = column >= len(table.header) or (
            column > last_named and str(cells[row]).isdigit()
        )
        if table.sheet.separator and overflows:
            raise table.error(
                f"This row has more cells than the header: {quoted(cells[row])} is left over. "
                f"A value that contains {table.sheet.separator!r} needs double quotes around it.",
                row,
                column,
            )
        table.notice(f"left out {table.describe(column)}, which has no header.")
