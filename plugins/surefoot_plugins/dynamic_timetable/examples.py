"""Trains that meet, and the building of a house."""

from surefoot.plugin import Example, Problem
from surefoot_plugins.timetables.railway import Railway

_KILOMETRES = {"Ashby": 0, "Brook": 11, "Cliff": 24, "Dale": 34, "Elm": 47, "Ford": 57, "Glen": 70}

# Each job's days, the jobs that it waits for, and its column and row in the picture.
_JOBS = {
    "Permit": (2, (), 0, 0),
    "Dig": (4, ("Permit",), 1, 0),
    "Drains": (3, ("Dig",), 2.5, -1.2),
    "Slab": (5, ("Dig",), 2, 0),
    "Walls": (9, ("Slab",), 3, 0),
    "Roof": (6, ("Walls",), 4, 1.2),
    "Wiring": (5, ("Walls",), 4, 0),
    "Pipes": (4, ("Walls", "Drains"), 4, -1.2),
    "Windows": (2, ("Roof",), 5, 1.2),
    "Plaster": (5, ("Wiring", "Pipes", "Windows"), 6, 0),
    "Garden": (8, ("Pipes",), 6, -1.2),
    "Floors": (4, ("Plaster",), 7, 1.2),
    "Kitchen": (3, ("Plaster",), 7, 0),
    "Move in": (0, ("Floors", "Kitchen", "Garden"), 8.2, 0),
}


def _meeting_trains() -> Problem:
    railway = Railway(_KILOMETRES)
    express = zip(_KILOMETRES, (480, 488, 497, 504, 513, 520, 529), strict=True)
    railway.train("Express", list(express), row=1, passengers=(8, 8, 9, 9, 7, 6, 6))
    local = [("Brook", 491), ("Cliff", 505), ("Dale", 516), ("Elm", 530), ("Ford", 541)]
    railway.train("Local", local, row=2, passengers=(3, 3, 3, 2, 2))
    valley = [("Ashby", 470), ("Brook", 481), ("Cliff", 494)]
    railway.train("Valley", valley, row=0, passengers=(2, 3, 3))
    coast = [("Elm", 516), ("Ford", 528), ("Glen", 543)]
    railway.train("Coast", coast, row=0, passengers=(4, 3, 3))
    bus = [("Dale", 519), ("Elm", 537), ("Ford", 552), ("Glen", 570)]
    railway.train("Bus", bus, row=3, passengers=(1, 1, 1, 1))
    railway.connection("Express", "Local", "Brook", 3)
    railway.connection("Valley", "Express", "Cliff", 3)
    railway.connection("Express", "Coast", "Elm", 3)
    railway.connection("Local", "Bus", "Dale", 3)
    railway.connection("Local", "Bus", "Ford", 3)
    return railway.problem(max_delay=4, delays=2, max_total_delay=30)


def _house() -> Problem:
    jobs = [
        {"id": job, "x": 110 * column, "y": 130 * row, "weight": 10 if job == "Move in" else 1}
        for job, (_, _, column, row) in _JOBS.items()
    ]
    waits = [
        {"source": earlier, "target": job, "duration": _JOBS[earlier][0]}
        for job, (_, after, _, _) in _JOBS.items()
        for earlier in after
    ]
    params = {"max_delay": 3, "max_affected": 3}
    return Problem.from_dict({"params": params, "time_unit": "days", "nodes": jobs, "edges": waits})


EXAMPLES = [
    Example(
        "meeting-trains",
        "Trains that wait for each other",
        "Any two runs may lose 4 minutes each. Which timetable keeps the knock-on delay "
        "to 30 minutes in all?",
        _meeting_trains,
    ),
    Example(
        "building-a-house",
        "Building a house",
        "Any one job may overrun by 3 days. Which plan has at most 3 trades to rebook?",
        _house,
    ),
]
