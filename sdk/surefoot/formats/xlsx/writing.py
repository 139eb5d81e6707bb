"""Problems and solutions as workbooks. Text is stored as text, so it is never a formula."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.formats.json_files import json_text
from surefoot.formats.sheets.problem_tables import NamedTable, problem_tables
from surefoot.formats.sheets.settings import LONGEST_CELL
from surefoot.formats.sheets.sheet import column_letters
from surefoot.formats.sheets.solution_tables import solution_tables
from surefoot.model.problem import Problem
from surefoot.offers import Result
from surefoot.text import count

MOST_ROWS = 2**20 - 1
"""What Excel takes below a header."""
_EXACT_IN_EXCEL = 10**15
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_OFFICE = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# Style 1 is the header's bold. Style 2 has the format Text, so editing keeps a cell text too.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2">'
    '<font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


def write_problem(problem: Problem, path: Path) -> list[str]:
    edges, *others = problem_tables(problem)
    tables = [edges, *filter(len, others)]
    for table in tables:
        if len(table) > MOST_ROWS:
            raise InvalidProblem(
                f"{path}: The {table.name} need {len(table):,} rows, and a sheet has room for "
                f"{MOST_ROWS:,}. Save the problem as CSV or JSON.",
                "file",
            )
    return _write(tables, path)


def write_solution(result: Result, path: Path) -> list[str]:
    return _write([part for table in solution_tables(result) for part in _split(table)], path)


def _split(table: NamedTable) -> Iterator[NamedTable]:
    """A table too long for one sheet goes on in `nodes 2` and so on."""
    for number, start in enumerate(range(0, len(table), MOST_ROWS), 1):
        columns = {name: cells[start : start + MOST_ROWS] for name, cells in table.columns.items()}
        yield NamedTable(f"{table.name} {number}" if start else table.name, columns)


def _write(tables: Sequence[NamedTable], path: Path) -> list[str]:
    content, cells = io.BytesIO(), _CellWriter()
    sheets = [f"worksheets/sheet{number}.xml" for number in range(1, len(tables) + 1)]
    kinds = dict.fromkeys(sheets, "worksheet")
    kinds |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    parts: dict[str, Iterator[str] | list[str]] = {
        "[Content_Types].xml": [_content_types({"workbook.xml": "sheet.main", **kinds})],
        "_rels/.rels": [_links({"xl/workbook.xml": "officeDocument"})],
        "xl/workbook.xml": [_workbook(tables)],
        "xl/_rels/workbook.xml.rels": [_links(kinds)],
        "xl/styles.xml": [_STYLES],
        **{f"xl/{name}": cells.sheet(table) for name, table in zip(sheets, tables, strict=True)},
        "xl/sharedStrings.xml": cells.shared_strings(),
    }
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, pieces in parts.items():
            with io.TextIOWrapper(archive.open(name, "w"), "utf-8", newline="") as stream:
                stream.writelines(chain([_DECLARATION], pieces))
    write_atomically(path, content.getvalue())
    too_long = sum(len(text) > LONGEST_CELL for text in cells.strings)
    if not too_long:
        return []
    return [f"Cut {count(too_long, 'text')} to the {LONGEST_CELL:,} characters that a cell holds."]


class _CellWriter:
    def __init__(self) -> None:
        self.strings: dict[str, int] = {}

    def sheet(self, table: NamedTable) -> Iterator[str]:
        letters = [column_letters(at) for at in range(len(table.columns))]
        corner = f"{letters[-1]}{len(table) + 1}"
        yield f'<worksheet xmlns="{_MAIN}"><dimension ref="A1:{corner}"/>{_FROZEN_HEADER}<cols>'
        for number, (header, cells) in enumerate(table.columns.items(), 1):
            width = min(max(len(str(cell)) for cell in [header, *cells[:100]]) + 3, 60)
            yield f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        yield '</cols><sheetData><row r="1">'
        for letter, header in zip(letters, table.columns, strict=True):
            yield f'<c r="{letter}1" s="1" t="s"><v>{self._index(header)}</v></c>'
        yield "</row>"
        for number, row in enumerate(table.rows(), 2):
            written = [
                f'<c r="{letter}{number}"{self._content(value)}</v></c>'
                for letter, value in zip(letters, row, strict=True)
                if value is not None
            ]
            yield f'<row r="{number}">{"".join(written)}</row>'
        yield "</sheetData></worksheet>"

    def shared_strings(self) -> Iterator[str]:
        yield f'<sst xmlns="{_MAIN}">'
        for text in self.strings:
            safe = _NEEDS_ESCAPE.sub(lambda odd: f"_x{ord(odd[0]):04X}_", text[:LONGEST_CELL])
            yield f'<si><t xml:space="preserve">{escape(safe)}</t></si>'
        yield "</sst>"

    def _content(self, value: Any) -> str:
        """What follows a cell's reference, up to the end of its value."""
        kind = type(value)
        if kind is str:
            return f' s="2" t="s"><v>{self._index(value)}'
        if (kind is float and math.isfinite(value)) or (
            kind is int and abs(value) < _EXACT_IN_EXCEL
        ):
            return f"><v>{value!r}"
        if kind is bool:
            return f' t="b"><v>{value:d}'
        if isinstance(value, np.generic):
            return self._content(value.item())
        return self._content(json_text(value) if kind in (list, tuple, dict) else str(value))

    def _index(self, text: str) -> int:
        return self.strings.setdefault(text, len(self.strings))


def _content_types(kinds: dict[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _links(kinds: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_OFFICE}/{kind}" Target="{part}"/>'
        for number, (part, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _workbook(tables: Sequence[NamedTable]) -> str:
    sheets = "".join(
        f'<sheet name={quoteattr(table.name)} sheetId="{number}" r:id="rId{number}"/>'
        for number, table in enumerate(tables, 1)
    )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_OFFICE}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>"
    )
