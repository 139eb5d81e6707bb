"""Reads one day of a GTFS feed as an event-activity network, in minutes."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.plugin import Column, Problem, Source
from surefoot_plugins.timetables.formats.diagram import diagram_positions, station_distances
from surefoot_plugins.timetables.formats.gtfs_files import Feed
from surefoot_plugins.timetables.formats.gtfs_stop_times import Stop, read_stops
from surefoot_plugins.timetables.formats.gtfs_transfers import (
    Events,
    find_transfers,
    one_feeder_a_trip,
    station_of,
    without_cycles,
)
from surefoot_plugins.timetables.formats.gtfs_trips import Run, read_runs

_SOLVER_OF_MODEL = {"tree": "tree-slack", "network": "dynamic-timetable"}
_LEAST_KM_APART = 0.05


def read(source: Source) -> Problem:
    """Drives and waits take as long as published, and no trip starts earlier than published.

    So the earliest timetable is the published one, and whatever a solver adds is slack.
    """
    is_for_trees = source.solver == _SOLVER_OF_MODEL["tree"]
    model = source.options["model"] or ("tree" if is_for_trees else "network")
    feed = Feed(source)
    stops = read_stops(feed)
    runs, day = read_runs(feed, stops)
    events, sequences = _events_of(runs)
    transfers = find_transfers(feed, stops, events)
    if model == "tree":
        transfers = one_feeder_a_trip(transfers, events)
    transfers = without_cycles(feed, transfers, events)

    tails = np.flatnonzero(np.diff(events.trip) == 0)
    has_earliest = np.diff(events.trip, prepend=-1) != 0
    if model == "tree":
        has_earliest[transfers.departure] = False
    nodes = _describe(events, runs, stops)
    nodes["stop_sequence"] = sequences
    nodes["earliest"] = Column(np.where(has_earliest, nodes["published"], 0.0), has_earliest)
    kinds = np.where(events.is_arrival[tails], "wait", "drive").tolist()
    return Problem.from_arrays(
        map("{}:{}:{:.3}".format, nodes["trip"], sequences, nodes["kind"]),
        np.concatenate([tails, transfers.arrival]),
        np.concatenate([tails + 1, transfers.departure]),
        nodes=nodes,
        edges={
            "duration": np.append(np.diff(events.seconds)[tails], transfers.least_seconds) / 60,
            "kind": kinds + ["transfer"] * len(transfers.arrival),
        },
        solver=_SOLVER_OF_MODEL[model],
        name=", ".join(filter(None, [source.path.stem, day])),
        time_unit="min",
    )


def _events_of(runs: list[Run]) -> tuple[Events, list[int]]:
    """Each run's events from first departure to last arrival, and the `stop_sequence` of each."""
    rows = []
    for trip, run in enumerate(runs):
        events = []
        for call in run.calls:
            stop, sequence = call.stop.id, call.sequence
            events.append((trip, stop, call.arrival + run.shift, True, call.alights, sequence))
            events.append((trip, stop, call.departure + run.shift, False, call.boards, sequence))
        rows += events[1:-1]
    trips, stops, *others, sequences = zip(*rows, strict=True)
    events_of_day = Events(np.array(trips), np.array(stops, dtype=object), *map(np.array, others))
    return events_of_day, list(sequences)


def _describe(events: Events, runs: list[Run], stops: Mapping[str, Stop]) -> dict[str, Any]:
    """The events' attributes, with their places in the time-distance diagram."""

    def spacing(here: str, there: str) -> float:
        kilometres = stops[here].kilometres_to(stops[there])
        return 1.0 if math.isnan(kilometres) else max(kilometres, _LEAST_KM_APART)

    def of_runs(values: list[str]) -> Any:
        return np.array(values, dtype=object)[events.trip]

    station_ids = {stop.id: station_of(stop, stops).id for stop in stops.values()}
    places = station_distances(
        ([station_ids[call.stop.id] for call in run.calls] for run in runs), spacing
    )
    names = _distinct_names([stops[station] for station in places])
    stations = [station_ids[stop] for stop in events.stop]
    distances = np.array([places[station] for station in stations]).round(3)
    published = events.seconds / 60
    return {
        **diagram_positions(published, distances),
        "station": [names[station] for station in stations],
        "trip": of_runs([run.name for run in runs]),
        "route": of_runs([run.route for run in runs]),
        "kind": np.where(events.is_arrival, "arrival", "departure").tolist(),
        "published": published,
        "distance": distances,
        "weight": np.ones(len(published)),
        "trip_id": of_runs([run.trip_id for run in runs]),
    }


def _distinct_names(stations: list[Stop]) -> dict[str, str]:
    uses = Counter(station.name for station in stations)
    return {s.id: s.name if uses[s.name] == 1 else f"{s.name} ({s.id})" for s in stations}
