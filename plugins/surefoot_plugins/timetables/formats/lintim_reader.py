"""Reads LinTim's expanded event-activity network, turning its seconds into minutes."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from surefoot.plugin import Problem, Source
from surefoot.text import count, quoted
from surefoot_plugins.timetables.formats.diagram import diagram_positions, station_distances

_EITHER_FILE = re.compile("Events|Activities", re.IGNORECASE)
_LARGEST = 1e15
_PERIODIC = (
    "This is a periodic network: its times repeat, and its activities form cycles. Roll it out in "
    "LinTim (make ro-rollout), then open Events-expanded.giv."
)


class _Event(NamedTuple):
    kind: str
    minutes: float
    passengers: float
    stop: str


class _Activity(NamedTuple):
    tail: str
    head: str
    kind: str
    least_minutes: float
    passengers: float


def read(source: Source) -> Problem:
    """From the events file, the activities file or their folder.

    An activity's duration is its lower bound, and no event may be earlier than published.
    """
    events = _read_events(_companion(source, "Events"))
    activities = _read_activities(_companion(source, "Activities"), events)
    position = {event: index for index, event in enumerate(events)}
    published = np.array([event.minutes for event in events.values()])
    trips = _trips(events, activities)
    trip_of = {event: number for number, trip in enumerate(trips, 1) for event in trip}
    # Old files name no stops. Each trip then has a row of the diagram.
    stops = {name: event.stop or f"trip {trip_of[name]}" for name, event in events.items()}
    places = station_distances(([stops[e] for e in trip] for trip in trips), lambda *_: 1.0)
    distances = np.array([places[stop] for stop in stops.values()])
    return Problem.from_arrays(
        events,
        [position[activity.tail] for activity in activities],
        [position[activity.head] for activity in activities],
        nodes={
            **diagram_positions(published, distances),
            "station": list(stops.values()),
            "trip": [str(trip_of[event]) for event in events],
            "kind": [event.kind for event in events.values()],
            "published": published,
            "distance": distances,
            "earliest": published,
            "weight": [event.passengers for event in events.values()],
        },
        edges={
            "duration": [activity.least_minutes for activity in activities],
            "kind": [activity.kind for activity in activities],
            "weight": [activity.passengers for activity in activities],
        },
        solver="dynamic-timetable",
        time_unit="min",
    )


def _companion(source: Source, part: str) -> Source:
    """The file that holds `part`, which is Events or Activities."""
    if source.path.is_dir():
        found = [
            folder / f"Events-{stage}.giv"
            for stage in ("expanded", "periodic")
            for folder in (source.path, source.path / "delay-management")
        ]
        source = source.beside(next(filter(Path.is_file, found), found[0]))
    if not _EITHER_FILE.search(source.name):
        raise source.error(
            "LinTim's network is a pair of files, Events-expanded.giv and "
            "Activities-expanded.giv. Open either, or their folder."
        )
    name = _EITHER_FILE.sub(part, source.name, count=1)
    companion = source if name.lower() == source.name.lower() else source.sibling(name)
    if companion is None:
        needs = f"It needs {name} in the same folder."
        raise source.error(_PERIODIC if "periodic" in name.lower() else needs)
    return companion


def _rows(source: Source, columns: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's values, of which there must be at least as many as `columns` names."""
    needed = columns.count(";") + 1
    for line, text in enumerate(source.text().split("\n"), 1):
        content = text.partition("#")[0].strip().rstrip(";")
        cells = [cell.strip().strip('"') for cell in content.split(";")]
        if not any(cells) or cells[1:3] == ["periodic-id", "type"]:
            continue
        # An expanded file has the periodic id here, and a periodic one the type.
        if len(cells) >= needed and cells[1].isalpha():
            raise source.error(_PERIODIC)
        if len(cells) < needed:
            raise source.error(f"Expected {needed} values or more: {columns}.", line=line)
        yield line, cells


def _number(source: Source, line: int, what: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        raise source.error(f"The {what} is {quoted(text)}, not a number.", line=line)
    return value


def _read_events(source: Source) -> dict[str, _Event]:
    events = {}
    for line, cells in _rows(source, "event-id; periodic-id; type; time; passengers"):
        name, _, kind, time, passengers, *stop = cells
        if name in events:
            raise source.error(f"The event {quoted(name)} is given twice.", line=line)
        events[name] = _Event(
            kind.lower(),
            _number(source, line, "time", time) / 60,
            _number(source, line, "number of passengers", passengers),
            stop[0] if stop else "",
        )
    if not events:
        raise source.error("The file has no events.")
    return events


def _read_activities(source: Source, events: dict[str, _Event]) -> list[_Activity]:
    columns = (
        "activity-id; periodic-id; type; tail-event-id; head-event-id; lower-bound; passengers"
    )
    activities, other_orders = [], 0
    for line, cells in _rows(source, columns):
        # Newer files have an upper bound before the passengers.
        _, _, kind, tail, head, least, *_, passengers = cells[:8]
        for event in (tail, head):
            if event not in events:
                raise source.error(f"The event {quoted(event)} is not among the events.", line=line)
        kind = kind.lower()
        # Headways come in pairs, one for each order of two trains. The timetable has chosen.
        if kind == "headway" and (events[head].minutes, head) < (events[tail].minutes, tail):
            other_orders += 1
            continue
        activities.append(
            _Activity(
                tail,
                head,
                "transfer" if kind == "change" else kind,
                _number(source, line, "lower bound", least) / 60,
                _number(source, line, "number of passengers", passengers),
            )
        )
    if other_orders:
        source.notice(
            f"Trains keep their published order: left out {count(other_orders, 'headway')} "
            "for the opposite one."
        )
    return activities


def _trips(events: dict[str, _Event], activities: list[_Activity]) -> list[list[str]]:
    """Every event once, in chains of drives and waits."""
    following = {a.tail: a.head for a in activities if a.kind in ("drive", "wait")}
    followers, unseen = set(following.values()), set(events)
    trips = []
    for first in sorted(events, key=lambda event: (event in followers, events[event].minutes)):
        trip, event = [], first
        while event in unseen:
            unseen.remove(event)
            trip.append(event)
            event = following.get(event, event)
        if trip:
            trips.append(trip)
    return trips
