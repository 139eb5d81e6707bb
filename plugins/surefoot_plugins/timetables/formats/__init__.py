"""Timetable and project files: GTFS in and out, LinTim and PSPLIB in."""

from surefoot.files.encodings import ENCODING
from surefoot.plugin import TIME, Exporter, Field, Kind, Lazy, Reader
from surefoot_plugins.timetables.formats import recognition

_GTFS_OPTIONS = (
    Field(
        "date",
        Kind.TEXT,
        "The service day, as 2024-03-18 or 20240318. By default, the day with the most trips.",
    ),
    Field(
        "model",
        Kind.CHOICE,
        "'network' keeps every transfer. 'tree' keeps one a trip, into its first departure. "
        "By default, 'tree' for the solver tree-slack and 'network' otherwise.",
        choices=("network", "tree"),
    ),
    Field("route", Kind.TEXT, "Keep only these routes: ids or names, separated by commas."),
    Field(
        "route_type",
        Kind.TEXT,
        "Keep only these kinds of route, separated by commas: GTFS numbers, or words such as "
        "tram, subway, rail, bus and ferry.",
    ),
    Field("start", Kind.NUMBER, "Keep only trips that start at this time or later.", unit=TIME),
    Field("end", Kind.NUMBER, "Keep only trips that start before this time.", unit=TIME),
    Field(
        "transfer_window",
        Kind.NUMBER,
        "A departure connects with arrivals at its station up to this long before.",
        default=10,
        minimum=0,
        unit="min",
    ),
    Field(
        "min_transfer",
        Kind.NUMBER,
        "The time needed to change, where transfers.txt gives none.",
        default=2,
        minimum=0,
        unit="min",
    ),
    ENCODING,
)

READERS = [
    Reader(
        name="gtfs",
        title="GTFS feed",
        suffixes=(".zip",),
        read=Lazy(f"{__name__}.gtfs_reader:read"),
        options=_GTFS_OPTIONS,
        recognises=recognition.is_gtfs,
    ),
    Reader(
        name="lintim",
        title="LinTim expanded event-activity network",
        suffixes=(".giv",),
        read=Lazy(f"{__name__}.lintim_reader:read"),
        recognises=recognition.is_lintim,
    ),
    Reader(
        name="psplib",
        title="PSPLIB single-mode project",
        suffixes=(".sm",),
        read=Lazy(f"{__name__}.psplib_reader:read"),
        recognises=recognition.is_psplib,
    ),
]

EXPORTERS = [
    Exporter(
        name="gtfs",
        title="GTFS feed with the new stop times",
        suffixes=(".zip",),
        write=Lazy(f"{__name__}.gtfs_exporter:write"),
    )
]
