"""Rows to and from CSV and TSV text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from surefoot.formats.json_files import dump_json

# A spreadsheet would run such text as a formula. Apostrophes count so that reading can undo ours.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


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


def _cell(value: Any) -> Any:
    kind = type(value)
    if kind is str:
        return f"'{value}" if _FORMULA.match(value) else value
    if kind is int or value is None:
        return value
    if kind is float:
        return repr(value).removesuffix(".0") if value != -np.inf else "'-inf"
    if kind is bool:
        return "true" if value else "false"
    if isinstance(value, np.generic | np.ndarray):
        return _cell(value.tolist())
    return _cell(json_text(value) if isinstance(value, list | tuple | dict) else str(value))


def json_text(value: Any) -> str:
    return dump_json(value).decode().rstrip()
