"""The general file formats. They are a plugin like any other, and always loaded."""

import re
from collections.abc import Callable

from surefoot.files.encodings import ENCODING
from surefoot.files.source import Source
from surefoot.hookspecs import hookimpl
from surefoot.offers import Exporter, Lazy, Reader, Writer


def _lazy(target: str) -> Lazy:
    return Lazy(f"{__name__}.{target}")


def _head_has(pattern: str) -> Callable[[Source], bool]:
    return lambda source: bool(re.search(pattern, source.head, re.MULTILINE | re.IGNORECASE))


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
    ]


@hookimpl
def surefoot_writers() -> list[Writer]:
    return [
        Writer(
            name="json",
            title="Surefoot JSON",
            suffixes=(".json",),
            write=_lazy("json_files:write_problem"),
        )
    ]


@hookimpl
def surefoot_exporters() -> list[Exporter]:
    return [
        Exporter(
            name="json",
            title="Surefoot JSON",
            suffixes=(".json",),
            write=_lazy("json_files:write_solution"),
        )
    ]
