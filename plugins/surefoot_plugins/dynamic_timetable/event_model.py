"""The limit on events as a mixed-integer model, to which scenarios are added on demand.

A scenario leaves an event on time exactly if the event is planned far enough after the start of
each delayed arc. Each such distance has a 0-1 variable, shared by the scenarios that need it.
Times are counted in delays.
"""

import heapq
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats
from surefoot_plugins.dynamic_timetable.task import Task

BYSTANDERS = 40
"""How many events that a scenario does not yet move are put in its row, to save rounds."""
_OUT_OF_REACH = -2.0
_LATE = 1e-8


class Row(NamedTuple):
    """The sum of factor × variable is at least `least`."""

    shifts: list[tuple[int, int]]
    """Events with their factors."""
    flags: list[tuple[int, int]]
    """0-1 variables with their factors."""
    least: float


class Gap(NamedTuple):
    """The shift of `event` exceeds that of `origin` by `least` or more."""

    origin: int
    event: int
    least: float


class _Path(NamedTuple):
    """The worst way from an origin, through a delayed arc, to an event."""

    loss: float
    """Its delays less its spare time."""
    delays: int
    arcs: int
    previous: int
    """The event before the last, or -1 if the last arc is delayed."""


_Region = dict[int, dict[int, _Path]]
"""For each event, the path from each origin."""


class EventModel:
    def __init__(self, task: Task) -> None:
        self._max_delay, self._limit = task.rules.max_delay, int(task.rules.limit)
        self._offsets, self._tails, self._heads = (part.tolist() for part in task.arcs[:3])
        self._spare = (task.arcs.spare / self._max_delay).tolist()
        self.rows = [
            Row([(head, 1), (tail, -1)], [], -room)
            for tail, head, room in zip(self._tails, self._heads, self._spare, strict=True)
        ]
        self.flags: dict[tuple[Gap, ...], int] = {}
        """The number of the 0-1 variable that says that all these gaps are kept."""
        self._limited: set[frozenset[int]] = set()

    def flag_values(self, shifts: Floats) -> list[bool]:
        """What the 0-1 variables are for a timetable."""
        times = (shifts / self._max_delay).tolist()
        return [
            all(times[event] - times[origin] >= least - _LATE for origin, event, least in gaps)
            for gaps in self.flags
        ]

    def add_scenarios(self, scenarios: list[list[int]], shifts: Floats) -> int:
        """Hold each to the limit, on the events that it moves or nearly moves in this timetable.

        Arcs of -1 are padding. Returns how many rows are new.
        """
        times, known = (shifts / self._max_delay).tolist(), len(self._limited)
        for arcs in scenarios:
            region = self._region({arc for arc in arcs if arc >= 0}, times)
            if len(region) <= self._limit:
                continue
            on_time = frozenset([self._on_time(event, region) for event in region])
            if on_time not in self._limited:
                self._limited.add(on_time)
                terms = [(flag, 1) for flag in sorted(on_time)]
                self.rows.append(Row([], terms, len(on_time) - self._limit))
        return len(self._limited) - known

    def _region(self, delayed: set[int], times: list[float]) -> _Region:
        """In the order of events. Past the limit, its first events are already too many."""
        paths: _Region = {self._tails[arc]: {} for arc in delayed}
        waiting = sorted(paths)
        region, moved, bystanders = {}, 0, 0
        while waiting and moved <= self._limit + BYSTANDERS:
            event = heapq.heappop(waiting)
            own = paths[event]
            lateness = max((times[o] + path.loss for o, path in own.items()), default=-np.inf)
            lateness -= times[event]
            if lateness > _LATE:
                region[event], moved = own, moved + 1
            elif lateness > _OUT_OF_REACH and bystanders < BYSTANDERS:
                region[event], bystanders = own, bystanders + 1
            else:
                own = {}
            leaving = range(self._offsets[event], self._offsets[event + 1])
            for arc in leaving if own else [arc for arc in delayed if arc in leaving]:
                for origin, path in self._extended(own, arc, arc in delayed).items():
                    if self._heads[arc] not in paths:
                        heapq.heappush(waiting, self._heads[arc])
                    there = paths.setdefault(self._heads[arc], {})
                    there[origin] = max(path, there.get(origin, path))
        return region

    def _extended(self, paths: dict[int, _Path], arc: int, is_delayed: bool) -> dict[int, _Path]:
        tail = self._tails[arc]
        starts = {**paths, tail: _Path(0.0, 0, 0, -1)} if is_delayed else paths
        return {
            origin: _Path(
                path.loss + is_delayed - self._spare[arc],
                path.delays + is_delayed,
                path.arcs + 1,
                -1 if is_delayed else tail,
            )
            for origin, path in starts.items()
            if path.arcs <= self._limit
        }

    def _on_time(self, event: int, region: _Region) -> int:
        gaps = tuple(sorted(_gap(origin, event, region) for origin in region[event]))
        parts = [self._keeps(gap, region) for gap in gaps]
        if gaps not in self.flags:
            every = self.flags[gaps] = len(self.flags)
            self.rows += [Row([], [(part, 1), (every, -1)], 0) for part in parts]
        return self.flags[gaps]

    def _keeps(self, gap: Gap, region: _Region) -> int:
        if (gap,) not in self.flags:
            kept = self.flags[gap,] = len(self.flags)
            path = region[gap.event][gap.origin]
            # Without the flag, the arcs alone keep all of the gap but the delays.
            ends = [(gap.event, 1), (gap.origin, -1)]
            self.rows.append(Row(ends, [(kept, -path.delays)], path.loss - path.delays))
            if path.previous >= 0:
                before = self.flags[_gap(gap.origin, path.previous, region),]
                self.rows.append(Row([], [(kept, 1), (before, -1)], 0))
            if path.delays == 1 and path.arcs > self._limit:
                self.rows.append(Row([], [(kept, 1)], 1))
        return self.flags[gap,]


def _gap(origin: int, event: int, region: _Region) -> Gap:
    return Gap(origin, event, round(region[event][origin].loss, 11))
