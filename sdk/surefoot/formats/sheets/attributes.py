"""The ids and attribute columns of a table."""

from collections import Counter
from typing import Any

from surefoot.formats.sheets.headers import name_and_unit
from surefoot.formats.sheets.numbers import (
    COMMA,
    POINT,
    Reading,
    decimal_mark,
    parse_number,
    read_cells,
    text_column,
)
from surefoot.formats.sheets.settings import Settings, from_json
from surefoot.formats.sheets.sheet import SheetTable, column_letters
from surefoot.model.column import Column, attribute_name
from surefoot.model.json_values import id_text
from surefoot.text import listing, number, quoted

ALWAYS_TEXT = ("name", "label")
_MARKS = {"point": POINT, "comma": COMMA}
_RESERVED = {
    "edges": ("source", "target", "directed"),
    "nodes": ("id",),
    "routes": ("id", "nodes", "source", "target", "edges"),
}
_TIME_UNITS = {
    "s": ("s", "sec", "secs", "seconds"),
    "min": ("min", "mins", "minutes"),
    "h": ("h", "hr", "hrs", "hours"),
}


def ids_in(table: SheetTable, role: str, settings: Settings) -> list[str]:
    """The column that plays `role`, as text."""
    cells = table.columns[table.roles[role]]
    if settings.values.get("quoted_ids"):
        cells = list(map(from_json, cells))
    return cells if set(map(type, cells)) <= {str} else list(map(_id, cells))


def _id(cell: Any) -> str:
    return str(cell).upper() if isinstance(cell, bool) else id_text(cell, "An id")


def attributes_of(table: SheetTable, settings: Settings) -> dict[str, Column]:
    """The columns that play no role and hold anything, by their names in lower case."""
    declared = settings.declared(table.kind)
    names = _names(table, declared)
    readings = {
        at: _reading(table, at, name, declared.get(table.header[at], ("", "plain"))[1])
        for at, name in names.items()
    }
    columns: dict[str, Column] = {}
    for at, reading in readings.items():
        column = reading.finish(_mark(table, at, readings))
        if reading.stray:
            row = table.numbers[reading.cells.index(reading.stray)]
            table.notice(
                f"row {row}, {table.describe(at)} has {quoted(reading.stray)} among numbers."
            )
        if reading.placeholders:
            words = listing(map(quoted, reading.placeholders))
            table.notice(f"took {words} in {table.describe(at)} for no value.")
        columns[_free_name(table, at, names[at], column, columns)] = column
    return columns


def time_unit_of(tables: list[SheetTable], settings: Settings) -> str:
    """The unit of time that headers such as `Duration (min)` agree on."""
    units = {
        name_and_unit(header)[1].lower()
        for table in tables
        for header in set(table.header) - settings.declared(table.kind).keys()
    }
    found = [unit for unit, spellings in _TIME_UNITS.items() if units & set(spellings)]
    if len(found) > 1:
        tables[0].notice(f"times are in {listing(found)}; Surefoot does not convert units.")
    elif found and found != ["min"]:
        tables[0].notice(f"a header gives times in {found[0]}, so one such as 8:05 counts in that.")
    return found[0] if len(found) == 1 else ""


def _names(table: SheetTable, declared: dict[str, tuple[str, str]]) -> dict[int, str]:
    """A unit in brackets is left out of a name, unless it tells two columns apart."""
    parts = {
        at: name_and_unit(header)
        for at, header in enumerate(table.header)
        if header and at not in table.roles.values() and table.filled(at).any()
    }
    times_used = Counter(name for name, _ in parts.values())
    names, shortened = {}, []
    for at, (name, unit) in parts.items():
        if table.header[at] in declared:
            name = declared[table.header[at]][0]
        elif unit and times_used[name] > 1:
            name = attribute_name(f"{name} {unit}")
        elif unit:
            shortened.append(f"{quoted(table.header[at])} as {name}")
        reserved = name in _RESERVED[table.kind]
        names[at] = f"{table.kind.removesuffix('s')}_{name}" if reserved else name
    if shortened:
        table.notice(f"read {listing(shortened)}.")
    return names


def _reading(table: SheetTable, at: int, name: str, holds: str) -> Reading:
    cells = table.columns[at]
    if holds == "json":
        return Reading(cells, Column.of([None if c == "" else from_json(c) for c in cells]))
    if holds == "text" or name in ALWAYS_TEXT:
        return Reading(cells, text_column(cells))
    return read_cells(cells)


def _mark(table: SheetTable, at: int, readings: dict[int, Reading]) -> str:
    reading = readings[at]
    mark = _MARKS.get(table.sheet.source.options.get("decimal", "")) or decimal_mark(
        reading, readings.values(), table.sheet.separator
    )
    if mark is None:
        cell = reading.doubtful or ""
        either = " or ".join(number(parse_number(cell, mark) or 0) for mark in _MARKS.values())
        raise table.error(
            f"{quoted(cell)} may mean {either}. Say which is the decimal mark "
            "(-i decimal=point or -i decimal=comma).",
            reading.cells.index(cell),
            at,
        )
    return mark


def _free_name(
    table: SheetTable, at: int, name: str, column: Column, taken: dict[str, Column]
) -> str:
    """Two columns of remarks may share a name. Of two that a solver may read, neither wins."""
    if name not in taken or taken[name] == column:
        return name
    if column.values.dtype != object or taken[name].values.dtype != object:
        raise table.error(f"An earlier column is also named {quoted(name)}. Rename one.", None, at)
    free = f"{name}_{column_letters(at).lower()}"
    table.notice(f"an earlier column is also named {name}, so {table.describe(at)} is {free}.")
    return free
