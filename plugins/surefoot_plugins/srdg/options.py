"""The options of the map reader and of the generators."""

from dataclasses import replace

from surefoot.plugin import ENCODING, Field, Kind
from surefoot_plugins.srdg.declaration import SEED

ZONE_STARTS = {"A": 250.0, "B": 500.0, "C": 1000.0}
"""Metres from the river. Nearer than zone A lies zone 0."""
MOST_ROUTES = 100_000


def _share(name: str, help: str, default: float, maximum: float) -> Field:
    return Field(name, Kind.NUMBER, help, default=default, minimum=0, maximum=maximum)


def _whole(name: str, help: str, default: int | None, minimum: int, maximum: int) -> Field:
    return Field(name, Kind.WHOLE, help, default=default, minimum=minimum, maximum=maximum)


def _speed(name: str, help: str, default: float, unit: str) -> Field:
    return Field(name, Kind.NUMBER, help, default=default, minimum=0.001, maximum=1000, unit=unit)


FLOOD = (
    _speed("flood_speed", "How fast the water spreads from the river.", 1, "m/s"),
    _speed("driving_speed", "How fast vehicles drive.", 50, "km/h"),
    Field(
        "zone",
        Kind.CHOICE,
        "The nearest zone that is safe: A lies beyond 250 m from the river, B beyond 500 m and "
        "C beyond 1000 m. Everything nearer is evacuated.",
        default="B",
        choices=list(ZONE_STARTS),
    ),
    _share("route_share", "Routes for each junction that is evacuated.", 0.1, 100),
    _whole("routes", "The number of routes, in place of route_share.", None, 1, MOST_ROUTES),
    SEED,
)

OSM = (
    *FLOOD,
    Field(
        "river",
        Kind.TEXT,
        "What floods: names of waterways or kinds of them (river, canal, stream), with commas "
        "between. Without it, every river.",
    ),
    Field(
        "narrow",
        Kind.CHOICE,
        "Which two-way streets take one direction at a time: those tagged as one lane or narrow "
        "(tagged), also minor streets whose tags do not tell (minor), or none.",
        default="minor",
        choices=["minor", "tagged", "none"],
    ),
    Field("service_roads", Kind.FLAG, "Include service roads and tracks.", default=False),
    ENCODING,
)

TOWN = (
    _whole("columns", "Junctions along the river.", 16, 2, 300),
    _whole("rows", "Junctions across the river.", 14, 2, 300),
    _whole("south_rows", "Rows south of the river; half of them if not given.", None, 0, 300),
    Field(
        "block",
        Kind.NUMBER,
        "The distance between junctions.",
        default=150,
        minimum=10,
        maximum=10_000,
        unit="m",
    ),
    *FLOOD,
)

STAR = (
    _whole("nodes", "The number of nodes, n.", 12, 2, 1000),
    _share("route_share", "Routes for each node, p*.", 1, 100),
    _share("capacity_share", "The share of its routes that a node holds at once, c*.", 0.4, 1),
    _share("deadline_share", "Deadlines as a share of what the routes need, d*.", 0.73, 100),
    SEED,
)

PATH = (
    *STAR[:-1],
    replace(STAR[2], name="length_share", help="A route's most edges over n, ℓ*.", default=0.44),
    SEED,
)
