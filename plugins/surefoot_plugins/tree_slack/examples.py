"""A morning on a small corridor."""

from surefoot.plugin import Example, Problem
from surefoot_plugins.timetables.railway import Railway

_KILOMETRES = {
    "Ashby": 0,
    "Brook": 12,
    "Cliff": 22,
    "Dale": 36,
    "Elm": 45,
    "Ford": 58,
    "Glen": 70,
    "Haven": 80,
}


def _morning_express() -> Problem:
    railway = Railway(_KILOMETRES)
    express = zip(_KILOMETRES, (420, 428, 435, 444, 450, 459, 467, 474), strict=True)
    railway.train("Express", list(express), row=1, passengers=(9, 9, 8, 8, 6, 5, 4, 4))
    local = [("Brook", 431), ("Cliff", 442), ("Dale", 457), ("Elm", 467), ("Ford", 481)]
    railway.train("Local", local, row=2, passengers=(2, 2, 2, 1, 1))
    coast = [("Elm", 454), ("Ford", 467), ("Glen", 479), ("Haven", 489)]
    railway.train("Coast", coast, row=0, passengers=(3, 3, 2, 2))
    bus = [("Dale", 460), ("Cliff", 478), ("Brook", 491)]
    railway.train("Bus", bus, row=3, passengers=(1, 1, 1))
    railway.connection("Express", "Local", "Brook", 3)
    railway.connection("Express", "Coast", "Elm", 4)
    railway.connection("Local", "Bus", "Dale", 3)
    return railway.problem(max_delay=5, max_affected=4, curve_up_to=19)


EXAMPLES = [
    Example(
        "morning-express",
        "The morning express",
        "Two trains and a bus wait for the express, so 5 minutes lost after Ashby move 19 events. "
        "Where does slack hold that to 4?",
        _morning_express,
    )
]
