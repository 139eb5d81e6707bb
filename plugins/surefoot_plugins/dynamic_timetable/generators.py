"""The paper's line, and random project networks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.plugin import Field, Generator, Kind, Problem

_SOLVER = "dynamic-timetable"
_PARAMS = {"max_delay": 4, "max_total_delay": 20}
_WINDOW = 12
"""An event of a random network follows events at most this many places before it."""


def line(options: Mapping[str, Any]) -> Problem:
    """Equal durations and weights."""
    events = options["events"]
    places = np.arange(events)
    return Problem.from_arrays(
        (f"e{event}" for event in range(events)),
        places[:-1],
        places[1:],
        nodes={"x": 60 * places, "y": np.zeros(events)},
        edges={"duration": np.full(events - 1, options["duration"])},
        solver=_SOLVER,
        params=_PARAMS,
        name=f"Line of {events} events",
    )


def activity_network(options: Mapping[str, Any]) -> Problem:
    """Each event follows one of the last few, and often a second."""
    events, random = options["events"], np.random.default_rng(options["seed"])
    followers = np.arange(1, events)
    targets = np.concatenate([followers, followers[random.random(events - 1) < options["joins"]]])
    sources = random.integers(np.maximum(targets - _WINDOW, 0), targets)
    sources, targets = np.unique([sources, targets], axis=1)
    return Problem.from_arrays(
        (f"e{event}" for event in range(events)),
        sources,
        targets,
        nodes={"weight": random.integers(1, 11, events)},
        edges={
            "duration": random.integers(1, 11, len(sources)),
            "weight": random.integers(1, 11, len(sources)),
        },
        solver=_SOLVER,
        params=_PARAMS,
        name=f"Random network of {events} events",
    )


_EVENTS = Field("events", Kind.WHOLE, "How many events.", default=30, minimum=2, maximum=1e7)
GENERATORS = [
    Generator(
        name="event-line",
        title="A line of events, each following the one before",
        generate=line,
        options=[
            _EVENTS,
            Field("duration", Kind.NUMBER, "Of every activity.", default=1, minimum=0),
        ],
    ),
    Generator(
        name="event-network",
        title="A random acyclic network, with weights and durations 1 to 10",
        generate=activity_network,
        options=[
            _EVENTS,
            Field(
                "joins",
                Kind.NUMBER,
                "The chance that an event draws a second predecessor.",
                default=0.5,
                minimum=0,
                maximum=1,
            ),
            Field("seed", Kind.WHOLE, "Picks one of the family's problems.", default=0, minimum=0),
        ],
    ),
]
