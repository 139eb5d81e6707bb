"""The table of settings: solver and parameters, and all else that the other tables cannot hold."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from surefoot.formats.json_files import json_text, parse_json
from surefoot.formats.sheets.headers import Kind, find_header
from surefoot.formats.sheets.sheet import Cells, Sheet, cleaned
from surefoot.model.json_values import entry
from surefoot.text import unknown_name

LONGEST_CELL = 32767
"""The most characters that Excel takes in a cell."""
_PIECE = LONGEST_CELL // 2  # Excel counts an emoji as two.
_CONTINUED = "(continued)"
_TEXTS = ("name", "solver", "time_unit")
_SINGLE = (*_TEXTS, "format", "directed", "geographic", "shapes", "quoted_ids")
_GROUPS = ("params", "extras", "edges", "nodes", "routes")


@dataclass
class Settings:
    values: dict[str, Any] = field(default_factory=dict)
    """By their names in the table, such as `solver` and `params.target`."""

    def group(self, name: str) -> dict[str, Any]:
        prefix = f"{name}."
        return {k.removeprefix(prefix): v for k, v in self.values.items() if k.startswith(prefix)}

    def declared(self, kind: Kind) -> dict[str, tuple[str, str]]:
        """For some headers, the attribute's exact name and what its cells hold."""
        columns = self.group(kind)
        found = {header: entry(columns, header, dict, {}, "the settings") for header in columns}
        return {
            header: (entry(told, "name", str, header), entry(told, "cells", str, "plain"))
            for header, told in found.items()
        }

    def problem_entries(self) -> dict[str, Any]:
        """What goes into the problem's JSON form."""
        single = {name: self.values.get(name) for name in _SINGLE if name != "quoted_ids"}
        given = {name: value for name, value in single.items() if value is not None}
        return {**self.group("extras"), **given, "params": self.group("params")}

    def rows(self) -> Iterator[Cells]:
        for name, value in self.values.items():
            plain = isinstance(value, str) and survives(value) and _value(name, value) == value
            text = value if plain else as_json(value)
            for start in range(0, len(text), _PIECE):
                yield [_CONTINUED if start else name, text[start : start + _PIECE]]


def survives(text: str) -> bool:
    """Whether this text comes back from a cell as it went in."""
    return bool(text) and "\r" not in text and cleaned([text]) == [text]


def as_json(value: Any) -> str:
    """JSON that survives in a cell."""
    text = json_text(value)
    return text if survives(text) else json.dumps(value)


def from_json(cell: Any) -> Any:
    """A cell's JSON value, or the cell itself if someone has typed plain text there."""
    try:
        return parse_json(cell) if isinstance(cell, str) else cell
    except json.JSONDecodeError:
        return cell


def read_settings(sheet: Sheet | None) -> Settings:
    if sheet is None:
        return Settings()
    found = find_header("settings", sheet.rows, {})
    if found is None:
        sheet.source.notice(f"Left out {sheet.name}: it lacks the columns setting and value.")
        return Settings()
    position, roles = found
    pieces: dict[str, list[str]] = {}
    latest: list[str] = []
    for row in sheet.rows[position + 1 :]:
        name, value = (row[at] if at < len(row) else "" for at in roles.values())
        group, dot, rest = str(name).strip().partition(".")
        if group != _CONTINUED:
            latest = []
            if group.lower() in (_GROUPS if dot else _SINGLE):
                pieces[group.lower() + dot + rest] = latest
            elif group:
                complaint = unknown_name("setting", str(name), [*_SINGLE, "params.NAME"])
                sheet.source.notice(f"Left out a row of {sheet.name}. {complaint}")
        latest.append(value if isinstance(value, str) else json_text(value))
    texts = {name: "".join(parts).strip() for name, parts in pieces.items()}
    return Settings({name: _value(name, text) for name, text in texts.items() if text})


def _value(name: str, text: str) -> Any:
    if text.lower() in ("true", "false") and name not in _TEXTS:
        return text.lower() == "true"
    value = from_json(text)
    return text if name in _TEXTS and not isinstance(value, str) else value
