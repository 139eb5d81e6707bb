"""Splits a network's activities into the runs of trains, to move them and to chart them."""

from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Flags, Floats, Indices, Wholes
from surefoot.kernels import Adjacency, kernel
from surefoot.plugin import Instance, Table
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.results import labels


@dataclass(frozen=True, eq=False)
class Trains:
    names: list[str]
    are_named: bool
    """Whether the names are those of trips, and not made up from where a run ends."""
    activities: Wholes
    """Those that a train performs, train by train, each train's in order. Transfers are not."""
    train_of: Wholes
    """For each of `activities`."""
    firsts: Wholes
    """Where in `activities` each train's first one stands."""
    lasts: Wholes


def trains_of(instance: Instance) -> Trains:
    """An activity within a `trip` is a train's. Where events name no trip, every activity is."""
    problem, network = instance.problem, instance.derived(network_of)
    trips = labels(instance, "trip")
    on_board = np.asarray(trips[network.sources] == trips[network.targets], dtype=bool)
    if not on_board.any():
        on_board[:] = True
    train_of, activities = _follow_runs(network.outgoing, network.order, on_board)
    by_train = np.argsort(train_of, kind="stable")
    train_of, activities = train_of[by_train], activities[by_train]
    firsts = np.flatnonzero(np.diff(train_of, prepend=-1))
    lasts = np.flatnonzero(np.diff(train_of, append=-1))
    last_stops = network.targets[activities[lasts]]
    are_named = bool(np.any(trips != ""))
    names = [
        trip or f"to {last}"
        for trip, last in zip(trips[last_stops].tolist(), problem.ids_of(last_stops), strict=True)
    ]
    return Trains(_distinct(names), are_named, activities, train_of, firsts, lasts)


def diagram(instance: Instance, trains: Trains, planned: Floats, actual: Floats) -> Table:
    """Every train's events in order. Without distances, an event's soonest time stands in."""
    network = instance.derived(network_of)
    starts = trains.firsts
    origins = network.sources[trains.activities[starts]]
    events = np.insert(network.targets[trains.activities], starts, origins)
    train_of = np.insert(trains.train_of, starts, trains.train_of[starts])
    distance = instance.nodes["distance"]
    if np.isnan(distance).all():
        distance = network.soonest
    placed = ~np.isnan(distance[events])
    events, train_of = events[placed], train_of[placed]
    ids = np.array(instance.problem.ids_of(events), dtype=object)
    stations = labels(instance, "station")[events]
    return Table(
        {
            "train": np.array(trains.names, dtype=object)[train_of],
            "event": ids,
            "station": np.where(stations == "", ids, stations),
            "distance": distance[events],
            "planned": planned[events],
            "time": actual[events],
        }
    )


def _distinct(names: list[str]) -> list[str]:
    """Number the repeats, so that a chart draws a line for each."""
    seen: dict[str, int] = {}
    for position, name in enumerate(names):
        seen[name] = seen.get(name, 0) + 1
        if seen[name] > 1:
            names[position] = f"{name} ({seen[name]})"
    return names


@kernel
def _follow_runs(outgoing: Adjacency, order: Indices, on_board: Flags) -> tuple[Wholes, Wholes]:
    """Trains and their activities. A train that reaches an event takes the first way on."""
    offsets, heads, activities = outgoing
    standing = np.full(len(order), -1, np.int64)
    trains = np.empty(len(heads), np.int64)
    performed = np.empty(len(heads), np.int64)
    train_count = rows = 0
    for event in order:
        train = standing[event]
        for arc in range(offsets[event], offsets[event + 1]):
            if not on_board[activities[arc]]:
                continue
            if train < 0:
                train = train_count
                train_count += 1
            trains[rows], performed[rows] = train, activities[arc]
            rows += 1
            if standing[heads[arc]] < 0:
                standing[heads[arc]] = train
            train = -1
    return trains[:rows], performed[:rows]
