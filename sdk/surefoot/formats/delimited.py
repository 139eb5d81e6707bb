"""Rows to and from CSV and TSV text."""

import csv
import io
import re
from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from surefoot.files.limits import MOST_BYTES, MOST_CELLS
from surefoot.files.source import Source
from surefoot.formats.json_files import json_text
from surefoot.formats.sheets.headers import MOST_TITLE_ROWS, Kind, find_header
from surefoot.formats.sheets.sheet import Cells, Sheet
from surefoot.text import quoted

# A spreadsheet would run such text as a formula. Apostrophes count so that reading can undo ours.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# Our apostrophe, and ="007", with which other programs keep Excel from making numbers of text.
_GUARDED = re.compile(r"""'('*[=+\-@\t\n].*)|="([^"]*)\"""", re.DOTALL)
_HAS_GUARDS = re.compile(r"""'[=+\-@\t\n]|=\"""")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SAMPLE = 2**16


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]], separator: str = ",") -> bytes:
    """A table as UTF-8 CSV. Text that looks like a formula gets an apostrophe, to stay text.

    None is an empty cell, and a list or mapping is JSON. A byte-order mark comes first if there
    is more than ASCII, since Excel would otherwise assume a code page.

    >>> csv_bytes(["id", "slack"], [["=a", -2.0], ["b", None]])
    b"id,slack\\r\\n'=a,-2\\r\\nb,\\r\\n"
    """
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _cell(value: Any) -> Any:
    kind = type(value)
    if kind is str:
        return guarded(value)
    if kind is int or value is None:
        return value
    if kind is float:
        return repr(value).removesuffix(".0") if value != -np.inf else "'-inf"
    if kind is bool:
        return "true" if value else "false"
    if isinstance(value, np.generic | np.ndarray):
        return _cell(value.tolist())
    return _cell(json_text(value) if isinstance(value, list | tuple | dict) else str(value))


def read_sheet(source: Source, kind: Kind) -> Sheet:
    """The file's rows. The separator is the one under which it has a header of this kind."""
    text = source.text()
    hint = _SEPARATOR_LINE.match(text)
    text = text[hint.end() :] if hint else text
    separator = (
        _chosen_separator(source)
        or (hint and hint[1])
        or find_separator(text[:_SAMPLE], kind, source)
        or max(",;\t", key=text[:_SAMPLE].count)
    )
    if separator in '"\r\n' or len(separator) != 1:
        raise source.error(f"The separator must be one character or tab, not {quoted(separator)}.")
    if text.count(separator) > MOST_CELLS:
        raise source.error(f"It has more than the limit of {MOST_CELLS:,} cells.")
    sheet = Sheet(source, *_rows(source, text, separator), separator=separator)
    if _HAS_GUARDS.search(text):
        sheet.rows = [list(map(unguarded, row)) for row in sheet.rows]
    if len(sheet.rows) > 1 and len(sheet.rows[-1]) < len(sheet.rows[-2]) and text[-1] != "\n":
        source.notice(f"The last row of {sheet.name} is short. Was the file cut off?")
    return sheet


def find_separator(sample: str, kind: Kind, source: Source) -> str | None:
    """The separator that gives the widest header. Spaces come last, since titles have them."""
    widths = {}
    for separator in "\t,;|" if source.name.lower().endswith((".tsv", ".tab")) else ",;\t|":
        widths[separator] = _header_width(sample, separator, kind, source)
    if any(widths.values()):
        return max(widths, key=widths.__getitem__)
    spaced = kind == "edges" and not any(mark in sample for mark in ";\t|,")
    return " " if spaced and _header_width(sample, " ", kind, source) else None


def _header_width(sample: str, separator: str, kind: Kind, source: Source) -> int:
    rows: list[Cells] = []
    with suppress(csv.Error):
        rows += islice(filter(any, _reader(sample, separator, strict=False)), MOST_TITLE_ROWS)
    found = find_header(kind, rows, source.options)
    return len(rows[found[0]]) if found else 0


def _chosen_separator(source: Source) -> str | None:
    chosen = source.options.get("separator")
    return _SEPARATOR_NAMES.get(chosen.lower(), chosen) if chosen else None


def _reader(text: str, separator: str, *, strict: bool) -> Any:
    csv.field_size_limit(max(csv.field_size_limit(), MOST_BYTES))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(
    source: Source, text: str, separator: str, *, strict: bool = True
) -> tuple[list[Cells], Sequence[int]]:
    """Text after a closing quote is put up with, unless a quote has swallowed a line's end."""
    reader = _reader(text, separator, strict=strict)
    rows, numbers, number = [], array("q"), 0
    try:
        for number, row in enumerate(reader, 1):
            if not strict and reader.line_num > number:
                break
            if any(row):
                rows.append(row)
                numbers.append(number)
        else:
            return rows, numbers
    except csv.Error as error:
        number += 1
        if strict and "end of data" not in str(error):
            return _rows(source, text, separator, strict=False)
    message = "A double quote opens a cell here and does not close it."
    raise source.error(message, member=f"row {number}")


def unguarded(cell: str) -> str:
    guard = _GUARDED.fullmatch(cell)
    return (guard[1] or guard[2]) if guard else cell
