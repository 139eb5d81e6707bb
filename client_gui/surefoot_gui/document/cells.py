"""Values as text in a form or a table, and back."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from surefoot.declaration import TIME, Field, Kind
from surefoot.errors import InvalidProblem
from surefoot.formats.delimited import guarded, unguarded
from surefoot.text import number
from surefoot.values import convert

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d{1,2})?")
# Three digits after the comma could as well be thousands, so those are refused, not guessed.
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})|-?0,\d+")


def shown(value: Any) -> str:
    """
    >>> shown(None), shown(2.0), shown(1 / 3), shown(True), shown(float("inf"))
    ('', '2', '0.333333', 'yes', '∞')
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value) or number(value)
    return json.dumps(value, ensure_ascii=False, default=str)


def editable(value: Any) -> str:
    """As `shown`, with every digit."""
    if isinstance(value, float) and math.isfinite(value) and not value.is_integer():
        return repr(value)
    return shown(value)


def parse(text: str | Mapping[str, str], field: Field | None, time_unit: str = "") -> Any:
    """What the user typed, as the field's kind of value. Nothing typed gives None."""
    if not isinstance(text, str):
        entry = field and replace(field, kind=Kind.NUMBER)
        entries = {name: parse(amount, entry, time_unit) for name, amount in text.items()}
        return {name: amount for name, amount in entries.items() if amount is not None} or None
    text = text.strip()
    if not text:
        return None
    if field is None:
        return _guessed(text)
    if field.kind in (Kind.NUMBER, Kind.WHOLE):
        text = text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text
        text = text.replace("∞", "inf")
    try:
        value = convert(field, text, time_unit)
    except ValueError as error:
        raise InvalidProblem(f"{title_of(field.name)} {error}.") from None
    # Infinity is accepted only as a default, and JSON could not hold it.
    return None if isinstance(value, float) and math.isinf(value) else value


def title_of(name: str) -> str:
    """
    >>> title_of("max_delay")
    'Max delay'
    """
    return name[:1].upper() + name[1:].replace("_", " ")


def unit_of(field: Field | None, time_unit: str) -> str:
    if field is None:
        return ""
    return time_unit if field.unit == TIME else field.unit


def grid_from_text(text: str) -> list[list[str]]:
    """The cells of a spreadsheet's clipboard."""
    try:
        rows = csv.reader(io.StringIO(text, newline=""), dialect="excel-tab")
        return [list(map(unguarded, row)) or [""] for row in rows]
    except csv.Error as error:
        raise InvalidProblem(f"The clipboard does not hold a table: {error}.") from None


def grid_to_text(rows: Iterable[Sequence[Any]]) -> str:
    """For a spreadsheet's clipboard, where text must not turn into a formula.

    >>> grid_to_text([["=a", -2.0]]).split()
    ["'=a", '-2']
    """
    text = io.StringIO()
    cells = ([guarded(v) if isinstance(v, str) else editable(v) for v in row] for row in rows)
    csv.writer(text, dialect="excel-tab", lineterminator="\n").writerows(cells)
    return text.getvalue()


def _guessed(text: str) -> Any:
    if _PLAIN_NUMBER.fullmatch(text):
        return json.loads(text)
    return {"true": True, "yes": True, "false": False, "no": False}.get(text.casefold(), text)
