"""Small networks, each showing why one would want one of the solvers."""

from collections.abc import Mapping, Sequence
from typing import Any

from surefoot.plugin import Problem

Road = tuple[str, str, float] | tuple[str, str, float, dict[str, Any]]


def _network(
    places: Mapping[str, tuple[float, float]], roads: Sequence[Road], **params: Any
) -> Problem:
    """Two-way roads with times in minutes. The trip is from the first place to the last."""
    names = list(places)
    return Problem.from_dict(
        {
            "directed": False,
            "time_unit": "min",
            "params": {"source": names[0], "target": names[-1], **params},
            "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()],
            "edges": [
                {"source": source, "target": target, "length": length, **dict(*more)}
                for source, target, length, *more in roads
            ],
        }
    )


def transplant() -> Problem:
    """The pass is quickest, but if its far side is closed the only way on is all the way back."""
    places = {
        "Donor": (0, 0),
        "Foothill": (2.5, 1.8),
        "Pass": (5, 2.6),
        "Tunnel": (7.5, 1.8),
        "Mill": (2.5, -1),
        "Market": (5, -1),
        "Bridge": (7.5, -1),
        "Farm": (3.7, -2.8),
        "Ferry": (6.3, -2.8),
        "Harbour": (9.2, -2.4),
        "Clinic": (10, 0),
    }
    roads: list[Road] = [
        ("Donor", "Foothill", 9),
        ("Foothill", "Pass", 10),
        ("Pass", "Tunnel", 9),
        ("Tunnel", "Clinic", 8),
        ("Donor", "Mill", 10),
        ("Mill", "Market", 10),
        ("Market", "Bridge", 10),
        ("Bridge", "Clinic", 10),
        ("Mill", "Farm", 8),
        ("Farm", "Market", 8),
        ("Farm", "Ferry", 10),
        ("Market", "Ferry", 8),
        ("Ferry", "Bridge", 8),
        ("Ferry", "Harbour", 11),
        ("Bridge", "Harbour", 8),
        ("Harbour", "Clinic", 9),
    ]
    return _network(places, roads)
