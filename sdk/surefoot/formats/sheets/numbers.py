"""Makes columns of cells, reading numbers as people in any country type them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from surefoot.formats.plain_text import plain_values, with_gaps
from surefoot.formats.sheets.sheet import Cells
from surefoot.model.column import Column, object_array

POINT, COMMA = ".", ","
_NUMBER = r"""([+-]?)(?=[{mark}]?[0-9])
    (0|[1-9][0-9]{{0,40}}|[1-9][0-9]{{0,2}}(?:[{group}\ '’][0-9]{{3}}){{1,9}})?
    (?:[{mark}]([0-9]*))? (?:[eE]([+-]?[0-9]{{1,4}}))? \ ?(%?)"""
_NUMBERS = {
    POINT: re.compile(_NUMBER.format(mark=POINT, group=COMMA), re.VERBOSE),
    COMMA: re.compile(_NUMBER.format(mark=COMMA, group=POINT), re.VERBOSE),
}
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3} ?%?")
_CODE = re.compile(r"0[0-9]+|\+[0-9]{7,}")
_CURRENCY = re.compile(r"(?:^|(?<=^-))[$€£¥] ?| ?[$€£¥]$")
_CLOCK = re.compile(r"[0-9]+:[0-9]{2}")
_NOT_FINITE = {"inf": "inf", "infinity": "inf", "∞": "inf", "nan": "nan"}
_NO_VALUE = frozenset({"na", "n/a", "n.a.", "null", "none", "-", "–", "—"})


@dataclass
class Reading:
    """A column, read as far as it can be without knowing the decimal mark."""

    cells: Cells
    column: Column | None = None
    """The result, if it is the same for either mark or was read with a point."""
    marks: set[str] = field(default_factory=set)
    """The decimal marks that its cells prove."""
    doubtful: str | None = None
    """A cell such as 1,234, whose value depends on the mark."""
    values: dict[str, Any] = field(default_factory=dict)
    """The value of each text that is a number in one way only, or stands for no value."""

    stray: str | None = None
    """The first text among numbers."""

    def finish(self, mark: str) -> Column:
        if self.column is not None and (self.doubtful is None or mark == POINT):
            return self.column
        values = {"": None, **self.values}
        for text in _distinct_texts(self.cells):
            if text not in values:
                value = parse_number(text, mark)
                values[text] = text if value is None else value
        return Column.of([values[cell] if type(cell) is str else cell for cell in self.cells])

    @property
    def placeholders(self) -> list[str]:
        """Words such as n/a that were taken for empty cells."""
        return [text for text, value in self.values.items() if value is None]


def parse_number(text: str, mark: str) -> float | None:
    """
    >>> parse_number("1.234,5", ","), parse_number("−1 200", "."), parse_number("5%", ".")
    (1234.5, -1200, 0.05)
    """
    text = _bare(text)
    parts = _NUMBERS[mark].fullmatch(text)
    if parts is None:
        word = _NOT_FINITE.get(text.lower().removeprefix("-").removeprefix("+"))
        return None if word is None else float(f"-{word}" if text[0] == "-" else word)
    sign, whole, fraction, exponent, percent = parts.groups()
    digits = whole if whole and whole.isdigit() else re.sub(r"\D", "", whole or "0")
    if fraction is None and exponent is None and not percent:
        return int(sign + digits)
    return float(f"{sign}{digits}.{fraction or 0}e{int(exponent or 0) - 2 * bool(percent)}")


def text_column(cells: Cells) -> Column:
    return Column.of([None if cell == "" else cell for cell in cells])


def read_cells(cells: Cells) -> Reading:
    """Numbers if most cells are, truth values if all are, else text."""
    if set(map(type, cells)) == {str}:
        plain = _read_plain(cells)
        if plain:
            return plain
    reading, others = Reading(cells), 0
    texts = _distinct_texts(cells)
    numbers = len({cell for cell in cells if type(cell) in (int, float)})
    for text in texts:
        if _CODE.fullmatch(text):
            return Reading(cells, text_column(cells))
        if _note_number(reading, text) or _CLOCK.match(text):
            numbers += 1
        elif text.lower() in _NO_VALUE:
            reading.values[text] = None
        else:
            reading.stray = reading.stray or text
            others += 1
    if not texts or numbers < max(others, 1):
        return Reading(cells, text_column(cells))
    return reading


def _read_plain(cells: Cells) -> Reading | None:
    """The quick way, for a column as a program would write it."""
    given = list(filter(None, cells))
    values = plain_values(given)
    if values is None:
        return None
    present = object_array(cells) != "" if len(given) < len(cells) else np.ones(len(cells), bool)
    reading = Reading(cells, with_gaps(values, present))
    if values.dtype == np.float64:
        pointed = [text for text in given if POINT in text]
        reading.doubtful = next(filter(_EITHER_WAY.fullmatch, pointed), None)
        if not all(map(_EITHER_WAY.fullmatch, pointed)):
            reading.marks.add(POINT)
    return reading


def _note_number(reading: Reading, text: str) -> bool:
    """Whether the text is a number. What it shows of the decimal mark is noted."""
    if _EITHER_WAY.fullmatch(_bare(text)):
        reading.doubtful = reading.doubtful or text
        return True
    for mark in (COMMA, POINT):
        value = parse_number(text, mark)
        if value is not None:
            reading.values[text] = value
            if POINT in text or COMMA in text:
                reading.marks.add(mark)
            return True
    return False


def decimal_mark(reading: Reading, others: Iterable[Reading], separator: str) -> str | None:
    """The mark by which to read the doubtful cells, or None if the table does not settle it.

    The column's other cells count first, then the other columns. Semicolons between cells
    suggest a decimal comma, and commas a point.
    """
    if reading.doubtful is None:
        return POINT
    if reading.marks:
        return next(iter(reading.marks)) if len(reading.marks) == 1 else None
    shown = COMMA if COMMA in _bare(reading.doubtful) else POINT
    suggested = {";": COMMA, ",": POINT}.get(separator)
    proved = set().union(*(other.marks for other in others))
    if not proved:
        return shown if shown == (suggested or POINT) else None
    if len(proved) > 1:
        return None
    mark = proved.pop()
    return mark if mark == shown or suggested in (mark, None) else None


def _distinct_texts(cells: Cells) -> list[str]:
    return [cell for cell in dict.fromkeys(cells) if type(cell) is str and cell]


def _bare(text: str) -> str:
    """The text with plain digits, spaces and minus, and without a sign of currency."""
    if text.isascii() and "$" not in text:
        return text
    return _CURRENCY.sub("", unicodedata.normalize("NFKC", text).replace("−", "-"), count=1)
