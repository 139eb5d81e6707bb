"""Reads the XML parts of a workbook."""

import re
from array import array
from bisect import bisect_left
from functools import cache
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.files.limits import MOST_ATTRIBUTES, MOST_CELLS
from surefoot.formats.sheets.sheet import Cells, column_letters
from surefoot.formats.xlsx.cell_formats import Show, built_in_format
from surefoot.formats.xml_events import XmlReader
from surefoot.text import quoted

_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,9}):[A-Z]{1,3}([0-9]{1,9})")
_DIGITS = "0123456789"


class Tags(XmlReader):
    """The attributes of each element with one of these tags."""

    def __init__(self, *tags: str) -> None:
        self.found: dict[str, list[dict[str, str]]] = {tag: [] for tag in tags}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in self.found:
            self.found[tag].append({k.rpartition(":")[2]: v for k, v in attributes.items()})


class Styles(XmlReader):
    """The number format of each style that cells refer to."""

    def __init__(self) -> None:
        self.formats: list[str] = []
        self._codes: dict[str, str] = {}
        self._within = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        number = attributes.get("numFmtId", "0")
        if tag in ("numFmts", "cellXfs"):
            self._within = tag
        elif tag == "numFmt" and self._within == "numFmts":
            self._codes[number] = attributes.get("formatCode", "")
        elif tag == "xf" and self._within == "cellXfs":
            self.formats.append(self._codes.get(number) or built_in_format(_whole(number)))

    def end(self, tag: str, text: str) -> None:
        if tag == self._within:
            self._within = ""


class _RichText(XmlReader):
    """Gathers the runs of a text, without the hints on how to pronounce it."""

    def __init__(self) -> None:
        self._runs: list[str] = []

    def end(self, tag: str, text: str) -> None:
        if tag == "t":
            self._runs.append(text)
        elif tag == "rPh" and self._runs:
            self._runs.pop()

    def take_text(self) -> str:
        text = "".join(self._runs)
        self._runs.clear()
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


class SharedStrings(_RichText):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def end(self, tag: str, text: str) -> None:
        if tag == "si":
            self.strings.append(self.take_text())
        else:
            super().end(tag, text)


class Worksheet(_RichText):
    """The rows that hold anything. Times are text, and a formula is its last result."""

    def __init__(self, strings: list[str], shows: dict[str, Show]) -> None:
        super().__init__()
        self.rows: list[Cells] = []
        self.numbers = array("q")
        self.uncalculated: list[str] = []
        """The cells whose formula has no result."""
        self._strings, self._shows = strings, shows
        self._row: Cells = []
        self._cell: dict[str, str] = {}
        self._value: Any = ""
        self._formula: str | None = None
        self._number = self._column = self._cell_count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._value, self._formula = attributes, "", None
            reference = attributes.get("r")
            self._column = _column(reference.rstrip(_DIGITS)) if reference else self._column + 1
        elif tag == "row":
            self._number = _whole(attributes["r"]) if "r" in attributes else self._number + 1
            self._row, self._column = [], -1
        elif tag == "mergeCell":
            self._fill_down(attributes.get("ref", ""))

    def end(self, tag: str, text: str) -> None:
        if tag == "c":
            self._end_cell()
        elif tag == "v":
            self._value = self._stored_value(text) if text else ""
        elif tag == "row":
            self._end_row()
        elif tag == "is":
            self._value = self.take_text()
        elif tag == "f":
            self._formula = text
        else:
            super().end(tag, text)

    def _stored_value(self, text: str) -> Any:
        kind = self._cell.get("t", "n")
        try:
            if kind == "n":
                number = int(text) if text.isdigit() else float(text)
                show = self._shows.get(self._cell.get("s", "0"))
                return show(number) if show else number
            if kind == "s":
                return self._strings[_whole(text)]
        except (ValueError, IndexError, OverflowError):
            raise InvalidProblem(f"Cell {self._place} is damaged: {quoted(text)}.") from None
        if kind == "b":
            return text.strip() in ("1", "true")
        return text.removeprefix("1899-12-30T").removeprefix("T") if kind == "d" else text

    def _end_cell(self) -> None:
        if self._value == "":
            if self._formula is None or self._cell.get("t") == "str":
                return
            self._value = f"={self._formula}"
            self.uncalculated.append(self._place)
        if self._column != len(self._row):
            self._pad(self._row, self._column)
            if self._column < len(self._row):
                raise InvalidProblem(f"Cell {self._place} is damaged: it is out of order.")
        self._row.append(self._value)

    def _end_row(self) -> None:
        if self._row:
            self.rows.append(self._row)
            self.numbers.append(self._number)
            self._row = []

    def _fill_down(self, reference: str) -> None:
        """A cell merged over several rows counts in each of them."""
        merged = _RANGE.fullmatch(reference)
        if merged is None:
            return
        column = _column(merged[1])
        top, below = (bisect_left(self.numbers, n) for n in (int(merged[2]), int(merged[3]) + 1))
        if top == below or self.numbers[top] != int(merged[2]) or len(self.rows[top]) <= column:
            return
        value = self.rows[top][column]
        for at in range(top + 1, below):
            self._pad(self.rows[at], column + 1)
            if value == "" or self.rows[at][column] != "":
                return
            self.rows[at][column] = value

    def _pad(self, row: Cells, length: int) -> None:
        self._cell_count += max(length - len(row), 0)
        if length > MOST_ATTRIBUTES or self._cell_count > MOST_CELLS:
            raise InvalidProblem(
                f"Cell {self._place} lies past the limit of {MOST_ATTRIBUTES} columns and "
                f"{MOST_CELLS:,} cells."
            )
        row += [""] * (length - len(row))

    @property
    def _place(self) -> str:
        return f"{column_letters(max(self._column, 0))}{self._number}"


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise InvalidProblem(f"It is damaged: {quoted(letters)} is not a column.")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _whole(text: str) -> int:
    if not (text.isdecimal() and len(text) < 12):
        raise InvalidProblem(f"It is damaged: {quoted(text)} is not a whole number.")
    return int(text)
