"""The general file formats. They are a plugin like any other, and always loaded."""

from surefoot.hookspecs import hookimpl
from surefoot.offers import Exporter, Lazy, Reader, Writer

_JSON = "surefoot.formats.json_files"


@hookimpl
def surefoot_readers() -> list[Reader]:
    return [
        Reader(
            name="json",
            title="Surefoot or networkx JSON",
            suffixes=(".json",),
            read=Lazy(f"{_JSON}:read_problem"),
            recognises=lambda source: source.head.lstrip().startswith("{"),
        )
    ]


@hookimpl
def surefoot_writers() -> list[Writer]:
    return [
        Writer(
            name="json",
            title="Surefoot JSON",
            suffixes=(".json",),
            write=Lazy(f"{_JSON}:write_problem"),
        )
    ]


@hookimpl
def surefoot_exporters() -> list[Exporter]:
    return [
        Exporter(
            name="json",
            title="Surefoot JSON",
            suffixes=(".json",),
            write=Lazy(f"{_JSON}:write_solution"),
        )
    ]
