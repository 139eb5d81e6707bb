"""A generated river town, small enough to follow by eye."""

from surefoot.plugin import Problem
from surefoot_plugins.srdg.generators import town


def river_town() -> Problem:
    return town(
        {
            "columns": 7,
            "rows": 4,
            "block": 200,
            "flood_speed": 3,
            "driving_speed": 50,
            "zone": "A",
            "route_share": None,
            "routes": 24,
            "seed": 144,
        }
    )
