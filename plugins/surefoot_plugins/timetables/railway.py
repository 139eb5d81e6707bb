"""Builds the event-activity network of trains that call at stations, for examples."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from surefoot.plugin import Problem

_COLUMN_WIDTH = 110.0
_ROW_HEIGHT = 90.0


def _event(train: str, station: str) -> str:
    return f"{train[0]} {station}"


class Railway:
    """Each train has an event at every call, named by its initial and the station: `E Ashby`.

    Stations are drawn as columns, and each train as a row. `stations` gives their kilometres.
    """

    def __init__(self, stations: Mapping[str, float]) -> None:
        self._stations = stations
        self._events: list[dict[str, Any]] = []
        self._activities: list[dict[str, Any]] = []

    def train(
        self,
        name: str,
        calls: Sequence[tuple[str, float]],
        row: float,
        passengers: Sequence[float],
    ) -> None:
        """`calls` are stations with their published times, which leave no time to spare."""
        for (station, time), weight in zip(calls, passengers, strict=True):
            self._events.append(
                {
                    "id": _event(name, station),
                    "trip": name,
                    "station": station,
                    "distance": self._stations[station],
                    "published": time,
                    "earliest": time,
                    "weight": weight,
                    "x": _COLUMN_WIDTH * list(self._stations).index(station),
                    "y": -_ROW_HEIGHT * row,
                }
            )
        for (here, leaves), (there, arrives) in pairwise(calls):
            self._join(_event(name, here), _event(name, there), arrives - leaves, "drive")

    def connection(self, feeder: str, waiting: str, station: str, minutes: float) -> None:
        self._join(_event(feeder, station), _event(waiting, station), minutes, "transfer")

    def problem(self, **params: Any) -> Problem:
        return Problem.from_dict(
            {"params": params, "time_unit": "min", "nodes": self._events, "edges": self._activities}
        )

    def _join(self, source: str, target: str, duration: float, kind: str) -> None:
        self._activities.append(
            {"source": source, "target": target, "duration": duration, "kind": kind}
        )
