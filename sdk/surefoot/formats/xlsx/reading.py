"""A problem from the sheets of a workbook."""

import posixpath
import re
from functools import partial
from typing import TypeVar
from zipfile import ZipFile

from surefoot.files.source import Source
from surefoot.formats.sheets.headers import Kind
from surefoot.formats.sheets.reading import Sheets, problem_from_sheets
from surefoot.formats.sheets.sheet import Sheet
from surefoot.formats.xlsx.cell_formats import how_to_show
from surefoot.formats.xlsx.parts import SharedStrings, Styles, Tags, Worksheet
from surefoot.formats.xml_events import CHUNK, XmlReader
from surefoot.model.problem import Problem
from surefoot.text import count, quoted, unknown_name

Part = TypeVar("Part", bound=XmlReader)
_TITLES: dict[Kind, str] = {
    "edges": r"edge|link|arc|activit(y|ie)|road|street|kante",
    "nodes": r"node|vertex|vertice|event|stop|station|junction|knote",
    "routes": r"route",
    "settings": r"setting",
}
_OTHER_KIND = (
    "It is not an xlsx workbook. If it is an .xls, .xlsb or .ods file, or has a password, "
    "save it as .xlsx without one."
)


def read_problem(source: Source) -> Problem:
    if not source.head.startswith("PK"):
        source.bytes()  # An empty file has an error of its own.
        raise source.error(_OTHER_KIND)
    with source.archive() as archive:
        sheets = _Workbook(source, archive).sheets()
    return problem_from_sheets(_sort_out(source, sheets))


class _Workbook:
    def __init__(self, source: Source, archive: ZipFile) -> None:
        self.source, self.archive = source, archive
        self.unread = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def sheets(self) -> list[Sheet]:
        """The visible sheets, and those that an option names."""
        main = _of_kind(self._links(""), "officeDocument") if "_rels/.rels" in self.unread else None
        if main is None or not main.endswith(".xml"):
            raise self.source.error(_OTHER_KIND)
        links = self._links(main)
        book = self._read(main, Tags("sheet", "workbookPr")).found
        from_1904 = any(entry.get("date1904") in ("1", "true") for entry in book["workbookPr"])
        strings = self._read(_of_kind(links, "sharedStrings"), SharedStrings()).strings
        formats = self._read(_of_kind(links, "styles"), Styles()).formats
        ways = {code: how_to_show(code, from_1904) for code in set(formats)}
        shows = {str(style): show for style, code in enumerate(formats) if (show := ways[code])}
        asked_for = {str(value).casefold() for value in self.source.options.values()}
        sheets = []
        for entry in book["sheet"]:
            title, (kind, part) = entry.get("name") or "?", links.get(entry.get("id", ""), ("", ""))
            shown = entry.get("state", "visible") == "visible" or title.casefold() in asked_for
            if shown and kind == "worksheet":
                sheets.append(self._sheet(title, part, Worksheet(strings, shows)))
            elif kind == "worksheet":
                self.source.notice(f"Left out the hidden sheet {quoted(title)}.")
        return sheets

    def _sheet(self, title: str, part: str, cells: Worksheet) -> Sheet:
        self._read(part, cells, f"sheet {quoted(title)}")
        if cells.uncalculated:
            self.source.notice(
                f"Sheet {quoted(title)} has {count(len(cells.uncalculated), 'formula')} without a "
                f"result, as in cell {cells.uncalculated[0]}. Open the workbook in a spreadsheet "
                "program and save it."
            )
        return Sheet(self.source, cells.rows, cells.numbers, title)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by the id of the reference."""
        folder, name = posixpath.split(part)
        links = self._read(posixpath.join(folder, "_rels", f"{name}.rels"), Tags("Relationship"))
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in links.found["Relationship"]
        }

    def _read(self, part: str | None, reader: Part, place: str = "") -> Part:
        """No part is read twice, so the archive's size bounds the work."""
        if part is not None:
            if part.lower() not in self.unread:
                raise self.source.error(f"It is damaged: its part {quoted(part)} is missing.")
            with self.archive.open(self.unread.pop(part.lower())) as stream:
                reader.read(self.source, iter(partial(stream.read, CHUNK), b""), place or part)
        return reader


def _of_kind(links: dict[str, tuple[str, str]], wanted: str) -> str | None:
    return next((part for kind, part in links.values() if kind == wanted), None)


def _sort_out(source: Source, sheets: list[Sheet]) -> Sheets:
    """Which sheet holds what: by the user's word, else by its name, else by its header."""
    named = {kind: sheet for kind in _TITLES if (sheet := _chosen(source, sheets, kind))}
    unused = [sheet for sheet in sheets if sheet.rows and sheet not in named.values()]
    for kind in _TITLES:
        if sheet := _titled(unused, kind):
            unused.remove(sheet)
            if not source.options.get(kind):
                named[kind] = sheet
    if "edges" not in named:
        # A lone sheet named Routes may well list the edges.
        candidates = [*unused, *named.values()]
        if not candidates:
            raise source.error("The workbook has no visible sheet with anything in it.")
        edges = next((sheet for sheet in candidates if sheet.has_table("edges")), candidates[0])
        named = {kind: sheet for kind, sheet in named.items() if sheet is not edges}
        named["edges"], unused = edges, [other for other in unused if other is not edges]
    found = Sheets(named.pop("edges"), named)
    for sheet in unused:
        _consider(found, sheet)
    return found


def _chosen(source: Source, sheets: list[Sheet], kind: Kind) -> Sheet | None:
    title = source.options.get(kind)
    if not title or title.lower() == "none":
        return None
    for sheet in sheets:
        if sheet.title.casefold() == title.casefold():
            return sheet
    raise source.error(unknown_name("sheet", title, [sheet.title for sheet in sheets]))


def _titled(sheets: list[Sheet], kind: Kind) -> Sheet | None:
    """Of several, the one whose name is just the word."""
    pattern = re.compile(rf"(?<![a-z])(?:{_TITLES[kind]})[sn]?(?![a-z])", re.IGNORECASE)
    titled = [sheet for sheet in sheets if pattern.search(sheet.title)]
    fitting = [s for s in titled if s.has_table(kind) or s.title.lower() == kind != "settings"]
    fitting.sort(key=lambda sheet: sheet.title.lower() != kind)
    return fitting[0] if fitting else None


def _consider(found: Sheets, sheet: Sheet) -> None:
    """Take a sheet whose name tells nothing, if its header does."""
    source = sheet.source
    if sheet.has_table("edges"):
        source.notice(
            f"Took the edges from {found.edges.name} and left out {sheet.name}. To use that: "
            f"-i edges={quoted(sheet.title)} or -i routes={quoted(sheet.title)}."
        )
        return
    kind: Kind = "routes" if sheet.has_table("routes") else "nodes"
    if sheet.has_table(kind) and not source.options.get(kind):
        if kind in found.named or kind in found.possible:
            source.notice(f"Left out {sheet.name}. To use it: -i {kind}={quoted(sheet.title)}.")
        else:
            found.possible[kind] = sheet
