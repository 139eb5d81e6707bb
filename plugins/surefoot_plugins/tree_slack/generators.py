"""The paper's random trees, and corridors like its Italian lines."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.arrays import Wholes
from surefoot.plugin import TIME, Field, Generator, Kind, Problem

_SEED = Field("seed", Kind.WHOLE, "Picks one of the family's problems.", default=0, minimum=0)
_PROMISE = (
    Field(
        "max_delay", Kind.NUMBER, "How late an activity may run.", default=5, minimum=0, unit=TIME
    ),
    Field("max_affected", Kind.WHOLE, "The most events a delay may move.", default=10, minimum=0),
)


def _params(options: Mapping[str, Any]) -> dict[str, Any]:
    return {field.name: options[field.name] for field in _PROMISE}


def random_tree(options: Mapping[str, Any]) -> Problem:
    """Section 6.2: each event follows a uniformly chosen earlier one."""
    events, random = options["events"], np.random.default_rng(options["seed"])
    followers = np.arange(1, events)
    return Problem.from_arrays(
        (f"e{event}" for event in range(events)),
        random.integers(0, followers),
        followers,
        nodes={"weight": random.integers(1, 11, events)},
        edges={"duration": random.integers(1, 19, events - 1)},
        solver="tree-slack",
        params=_params(options),
        name=f"Random tree of {events} events",
        time_unit="min",
    )


def corridor(options: Mapping[str, Any]) -> Problem:
    """Section 6.1: a train waits, where it starts, for the last faster train to arrive there."""
    stations, trains = options["stations"], options["trains"]
    random = np.random.default_rng(options["seed"])
    kilometres = np.cumsum(random.integers(4, 15, stations))
    events: list[dict[str, Any]] = []
    activities: list[tuple[int, int, float]] = []
    arrivals: list[list[int]] = [[] for _ in range(stations)]
    # The faster a train, the more it weighs. The fastest go first, so that others can wait.
    for train, weight in enumerate(sorted(random.integers(1, 4, trains).tolist(), reverse=True)):
        calls = _calls(random, stations, weight)
        time = float(random.integers(300, 1260))
        feeders = [
            event
            for event in arrivals[calls[0]]
            if events[event]["weight"] > weight and events[event]["published"] < time
        ]
        previous = max(feeders, key=lambda event: events[event]["published"], default=None)
        if previous is not None:
            time = min(time, events[previous]["published"] + float(random.integers(3, 16)))
        steps = [(station, kind) for station in calls.tolist() for kind in ("arrival", "departure")]
        for station, kind in steps[1:-1]:
            if kind == "arrival":
                stretch = kilometres[station] - events[-1]["distance"]
                time += float(np.ceil(stretch * 2 / (weight + 1)))
                arrivals[station].append(len(events))
            elif station != calls[0]:
                time += 1
            if previous is not None:
                activities.append((previous, len(events), time - events[previous]["published"]))
            previous = len(events)
            events.append(
                {
                    "trip": f"T{train + 1}",
                    "station": f"S{station + 1}",
                    "kind": kind,
                    "distance": int(kilometres[station]),
                    "published": time,
                    "weight": weight,
                }
            )
    columns = {name: [event[name] for event in events] for name in events[0]}
    times = columns["published"]
    sources, targets, durations = zip(*activities, strict=True)
    return Problem.from_arrays(
        (f"{event['trip']} {event['station']} {event['kind'][:3]}" for event in events),
        sources,
        targets,
        nodes={**columns, "earliest": times, "x": times, "y": columns["distance"]},
        edges={"duration": durations},
        solver="tree-slack",
        params=_params(options),
        name=f"Corridor of {stations} stations and {trains} trains",
        time_unit="min",
    )


def _calls(random: np.random.Generator, stations: int, speed: int) -> Wholes:
    """A fast train runs further and skips more stations."""
    length = int(random.integers(1, max(2, stations * speed // 3)))
    first = int(random.integers(0, stations - length))
    between = np.arange(first + 1, first + length)
    return np.array([first, *between[random.random(len(between)) < 1 / speed], first + length])


GENERATORS = [
    Generator(
        name="random-tree",
        title="A random tree of events, with weights 1 to 10 and durations 1 to 18",
        generate=random_tree,
        options=[
            Field("events", Kind.WHOLE, "How many events.", default=1000, minimum=1, maximum=1e7),
            *_PROMISE,
            _SEED,
        ],
    ),
    Generator(
        name="corridor",
        title="A day on a railway line where slow trains wait for fast ones",
        generate=corridor,
        options=[
            Field("stations", Kind.WHOLE, "How many stations.", default=48, minimum=2, maximum=500),
            Field("trains", Kind.WHOLE, "How many trains.", default=68, minimum=1, maximum=10_000),
            *_PROMISE,
            _SEED,
        ],
    ),
]
