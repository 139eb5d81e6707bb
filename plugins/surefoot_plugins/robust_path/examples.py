"""Two small problems in which the cheapest route fails and the robust one does not."""

from typing import Any

from surefoot.plugin import Example, Problem


def _ferry_run() -> Problem:
    places = {
        "Depot": (0, 0),
        "Market": (4, 0.3),
        "Bridge": (8, 0),
        "Old Town": (12, 0.3),
        "Ferry": (16, 0),
        "Ring West": (2.5, 3.6),
        "Ring North": (8, 4.4),
        "Ring East": (13.5, 3.6),
        "Mill": (3, -3.4),
        "Lock": (8, -4),
        "Quay": (13, -3.4),
    }
    windows = {
        "Bridge": {"latest": 30},
        "Lock": {"earliest": 28, "latest": 36},
        "Ferry": {"latest": 60},
    }
    roads = [
        ("Depot", "Market", 3, 9, 9),
        ("Market", "Bridge", 3, 10, 12),
        ("Bridge", "Old Town", 3, 10, 8),
        ("Old Town", "Ferry", 3, 11, 8),
        ("Depot", "Ring West", 5, 9, 2),
        ("Ring West", "Ring North", 8, 11, 2),
        ("Ring North", "Ring East", 8, 11, 2),
        ("Ring East", "Ferry", 5, 9, 2),
        ("Depot", "Mill", 4, 11, 4),
        ("Mill", "Lock", 4, 13, 5),
        ("Lock", "Quay", 4, 13, 3),
        ("Quay", "Ferry", 4, 11, 3),
        ("Market", "Ring North", 5, 12, 6),
        ("Ring North", "Old Town", 5, 12, 6),
        ("Market", "Mill", 2, 8, 4),
        ("Lock", "Old Town", 3, 13, 9),
    ]
    columns = ("cost", "time", "time_deviation")
    params = {"source": "Depot", "target": "Ferry", "gamma": 2}
    return _problem(places, windows, roads, columns, params=params, time_unit="min")


def _electric_van() -> Problem:
    places = {
        "Dairy": (0, 0),
        "Foothill": (3.5, 2.4),
        "High Pass": (8, 4.2),
        "Ski Lodge": (12.5, 2.4),
        "Resort": (16, 0),
        "Farm": (5.3, -0.4),
        "Tunnel": (10.7, -0.4),
        "Ford": (3, -3.4),
        "Lakeside": (8, -4.2),
        "Sawmill": (13, -3.4),
    }
    roads = [
        ("Dairy", "Foothill", 4, 8, 3),
        ("Foothill", "High Pass", 5, 14, 9),
        ("High Pass", "Ski Lodge", 5, 7, 6),
        ("Ski Lodge", "Resort", 4, 6, 2),
        ("Dairy", "Farm", 6, 9, 1),
        ("Farm", "Tunnel", 16, 8, 1),
        ("Tunnel", "Resort", 6, 9, 1),
        ("Dairy", "Ford", 5, 8, 2),
        ("Ford", "Lakeside", 6, 10, 2),
        ("Lakeside", "Sawmill", 6, 10, 3),
        ("Sawmill", "Resort", 5, 8, 2),
        ("Foothill", "Farm", 3, 5, 2),
        ("Tunnel", "Ski Lodge", 3, 7, 3),
        ("Farm", "Lakeside", 4, 10, 4),
    ]
    columns = ("cost", "battery", "battery_deviation")
    params = {"source": "Dairy", "target": "Resort", "limits": {"battery": 44}, "risk": 0.1}
    return _problem(places, {}, roads, columns, params={**params, "samples": 2000})


def _problem(
    places: dict[str, Any],
    windows: dict[str, Any],
    roads: list[Any],
    columns: tuple[str, ...],
    **fields: Any,
) -> Problem:
    nodes = [{"id": id, "x": x, "y": y, **windows.get(id, {})} for id, (x, y) in places.items()]
    edges = [dict(zip(("source", "target", *columns), road, strict=True)) for road in roads]
    return Problem.from_dict({"directed": False, "nodes": nodes, "edges": edges, **fields})


EXAMPLES = (
    Example(
        "ferry-run",
        "Catch the ferry",
        "Which is the cheapest way to the ferry that is in time even if two roads are jammed?",
        _ferry_run,
    ),
    Example(
        "electric-van",
        "An electric van in winter",
        "Which is the cheapest route with at most a 10% risk of a flat battery?",
        _electric_van,
    ),
)
