"""A generated river town, small enough to follow by eye."""

from dataclasses import replace

from surefoot.plugin import Problem, Route
from surefoot_plugins.srdg.town import flooded_town

_TOWN = {
    "columns": 7,
    "rows": 5,
    "south_rows": 1,
    "block": 180,
    "flood_speed": 5,
    "driving_speed": 40,
    "seed": 3,
}
# Buses from the west and from the east have to take turns on the narrow street D3-E3.
_BUSES = (
    "F2 F3 E3 D3 D4 D5",
    "F1 F2 F3 E3 D3 D4 D5",
    "B2 C2 D2 D3 E3 E4 F4 G4 G5",
    "F1 F2 F3 E3 D3 D4 C4 B4 B5 A5",
    "C2 D2 D3 E3 E4 F4 G4 G5",
    "G2 F2 F3 E3 D3 D4 D5",
    "E1 F1 F2 F3 E3 D3 D4 D5",
    "C2 D2 D3 E3 E4 F4 G4 G5",
    "C2 D2 D3 E3 E4 F4 G4 G5",
    "F1 F2 F3 E3 D3 D4 D5",
    "A2 B2 C2 D2 D3 E3 E4 F4 G4 G5",
    "G1 F1 F2 F3 E3 D3 D4 D5",
)


def river_town() -> Problem:
    routes = (Route(f"bus-{number}", tuple(way.split())) for number, way in enumerate(_BUSES, 1))
    return replace(flooded_town(_TOWN), routes=tuple(routes))
