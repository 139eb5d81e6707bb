"""The general file formats. They are a plugin like any other, and always loaded."""

import re
from collections.abc import Callable

from surefoot.declaration import Field, Kind
from surefoot.files.encodings import ENCODING
from surefoot.files.source import Source
from surefoot.hookspecs import hookimpl
from surefoot.offers import Exporter, Lazy, Reader, Writer

_TITLES = {
    "json": "Surefoot JSON",
    "csv": "CSV tables",
    "tsv": "Tab-separated tables",
    "xlsx": "Excel workbook",
    "graphml": "GraphML",
}
_TABLE_OPTIONS = (
    Field(
        "directed",
        Kind.FLAG,
        "Set it to false for two-way edges. A column `directed` overrides it.",
    ),
    Field(
        "source_column", Kind.TEXT, "The header of the edges' first end, if it is an unusual one."
    ),
    Field("target_column", Kind.TEXT, "The header of the edges' second end, likewise."),
    Field(
        "decimal",
        Kind.CHOICE,
        "The decimal mark, for numbers such as 1,234 that can be read in two ways.",
        default="auto",
        choices=("auto", "point", "comma"),
    ),
)
_CSV_OPTIONS = (
    *_TABLE_OPTIONS,
    Field("nodes", Kind.TEXT, "The file of the node table, or `none`. Else its name tells."),
    Field("routes", Kind.TEXT, "The file of the route table, or `none`. Else its name tells."),
    Field("separator", Kind.TEXT, "The character between cells, or `tab`.", advanced=True),
    ENCODING,
)
_XLSX_OPTIONS = (
    *_TABLE_OPTIONS,
    Field("edges", Kind.TEXT, "The sheet of the edges. Else names and headers tell."),
    Field("nodes", Kind.TEXT, "The sheet of the nodes, or `none`."),
    Field("routes", Kind.TEXT, "The sheet of the routes, or `none`."),
)


def _lazy(target: str) -> Lazy:
    return Lazy(f"{__name__}.{target}")


def _head_has(pattern: str) -> Callable[[Source], bool]:
    return lambda source: bool(re.search(pattern, source.head, re.MULTILINE | re.IGNORECASE))


def _is_workbook(source: Source) -> bool:
    """Other spreadsheets count too, so that their refusal says how to convert them."""
    if source.name.lower().endswith((".xls", ".xlsb", ".ods")):
        return True
    return bool(re.match(r"PK.*(xl/|\[Content_Types]|docProps/)", source.head, re.DOTALL))


@hookimpl
def surefoot_readers() -> list[Reader]:
    return [
        Reader(
            name="json",
            title="Surefoot or networkx JSON",
            suffixes=(".json",),
            read=_lazy("json_files:read_problem"),
            options=(ENCODING,),
            recognises=_head_has(r"\A\s*\{"),
        ),
        Reader(
            name="graphml",
            title="GraphML",
            suffixes=(".graphml", ".graphmlz"),
            read=_lazy("graphml_reader:read_problem"),
            options=(ENCODING,),
            recognises=_head_has(r"<(\w+:)?graphml\b"),
        ),
        Reader(
            name="gml",
            title="GML",
            suffixes=(".gml",),
            read=_lazy("gml:read_problem"),
            options=(ENCODING,),
            recognises=_head_has(r"^[ \t]*graph\s*\["),
        ),
        Reader(
            name="dimacs",
            title="DIMACS shortest-path network",
            suffixes=(".gr", ".co"),
            read=_lazy("dimacs:read_problem"),
            options=(ENCODING,),
            recognises=_head_has(r"^p[ \t]+sp[ \t]+\d"),
        ),
        Reader(
            name="tntp",
            title="TNTP road network",
            suffixes=(".tntp",),
            read=_lazy("tntp:read_problem"),
            options=(ENCODING,),
            recognises=_head_has(r"^<(NUMBER OF LINKS|FIRST THRU NODE)>|^~\s*init[ _]node"),
        ),
        Reader(
            name="csv",
            title="CSV table of edges",
            suffixes=(".csv",),
            read=_lazy("csv_files:read_problem"),
            options=_CSV_OPTIONS,
            recognises=_lazy("csv_files:recognises"),
        ),
        Reader(
            name="tsv",
            title="Tab-separated table of edges",
            suffixes=(".tsv", ".tab"),
            read=_lazy("csv_files:read_problem"),
            options=_CSV_OPTIONS,
            recognises=_lazy("csv_files:recognises"),
        ),
        Reader(
            name="xlsx",
            title="Excel workbook",
            suffixes=(".xlsx", ".xlsm"),
            read=_lazy("xlsx.reading:read_problem"),
            options=_XLSX_OPTIONS,
            recognises=_is_workbook,
        ),
    ]


@hookimpl
def surefoot_writers() -> list[Writer]:
    writers = {
        "json": "json_files:write_problem",
        "csv": "csv_files:write_problem",
        "tsv": "csv_files:write_tsv_problem",
        "xlsx": "xlsx.writing:write_problem",
        "graphml": "graphml_writer:write_problem",
    }
    return [
        Writer(name=name, title=_TITLES[name], suffixes=(f".{name}",), write=_lazy(target))
        for name, target in writers.items()
    ]


@hookimpl
def surefoot_exporters() -> list[Exporter]:
    exporters = {
        "json": "json_files:write_solution",
        "csv": "csv_files:write_solution",
        "tsv": "csv_files:write_tsv_solution",
        "xlsx": "xlsx.writing:write_solution",
    }
    return [
        Exporter(name=name, title=_TITLES[name], suffixes=(f".{name}",), write=_lazy(target))
        for name, target in exporters.items()
    ]
