"""The routes as flat arrays, which every method works on.

A *hop* is one route's passage over one edge, and a schedule is an array with the departure of
each hop. A *lane* is an edge in one direction. A *stay* is one route's visit to one node.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Array, Flags, Wholes
from surefoot.plugin import Instance
from surefoot_plugins.srdg.routes import ways_of

FIRST_STEP = 1


class Stays(NamedTuple):
    """A route is at `node` from `lag` after hop `enter` departs until `hold` after `leave` does."""

    node: Wholes
    enter: Wholes
    lag: Wholes
    leave: Wholes
    hold: Wholes

    def spans(self, departures: Array) -> tuple[Array, Array]:
        """The first and the last step of each stay."""
        return departures[self.enter] + self.lag, departures[self.leave] + self.hold


@dataclass(frozen=True, eq=False)
class Traffic:
    """Every field but `capacity` has a value for each hop. A route's hops are consecutive."""

    capacity: Wholes
    """For each node; no more than the number of routes."""
    route: Wholes
    tail: Wholes
    head: Wholes
    lane: Wholes
    """Twice the edge, plus 1 from its target to its source."""
    time: Wholes
    deadline: Wholes
    earliest: Wholes
    """The departure if the route starts at once and never waits."""
    latest: Wholes
    """The last departure that meets this deadline and the route's later ones, at lead time 0."""

    def __len__(self) -> int:
        return len(self.route)

    @property
    def route_count(self) -> int:
        return len(self.first) - 1

    @cached_property
    def first(self) -> Wholes:
        """Route r has the hops `first[r]:first[r + 1]`."""
        return np.searchsorted(self.route, np.arange(self.route[-1] + 2))

    @cached_property
    def edge(self) -> Wholes:
        return self.lane >> 1

    @cached_property
    def gap(self) -> Wholes:
        """The steps that must lie between a hop's departure and an oncoming one."""
        return np.maximum(self.time, 1)

    @cached_property
    def alongside(self) -> Wholes:
        """How many routes take the hop's lane, its own included."""
        return np.bincount(self.lane)[self.lane]

    @cached_property
    def oncoming(self) -> Wholes:
        """How many routes take the hop's edge the other way."""
        return np.bincount(self.lane, minlength=self.lane.max() + 2)[self.lane ^ 1]

    @cached_property
    def two_way(self) -> Flags:
        return self.oncoming > 0

    @cached_property
    def stays(self) -> Stays:
        """The stay at each hop's tail, then that at each route's end."""
        hops, last = np.arange(len(self)), self.first[1:] - 1
        before, lag = hops - 1, self.time[hops - 1]
        before[self.first[:-1]], lag[self.first[:-1]] = self.first[:-1], 0
        return Stays(
            node=np.concatenate([self.tail, self.head[last]]),
            enter=np.concatenate([before, last]),
            lag=np.concatenate([lag, self.time[last]]),
            leave=np.concatenate([hops, last]),
            hold=np.concatenate([np.zeros_like(hops), self.time[last]]),
        )

    @cached_property
    def visits(self) -> Wholes:
        """How many routes pass each node."""
        return np.bincount(self.stays.node, minlength=len(self.capacity))

    @cached_property
    def can_fill(self) -> Flags:
        """Whether more routes pass the node than it holds."""
        return self.visits > self.capacity

    @cached_property
    def twins(self) -> list[list[range]]:
        """The routes' hops, with routes on the same way together."""
        by_way: dict[bytes, list[range]] = {}
        for begin, end in pairwise(self.first.tolist()):
            by_way.setdefault(self.lane[begin:end].tobytes(), []).append(range(begin, end))
        return list(by_way.values())

    @cached_property
    def lead_alone(self) -> Wholes:
        """The lead time that each route would need on empty streets."""
        return FIRST_STEP - self.latest[self.first[:-1]]

    def leads(self, departures: Wholes) -> Wholes:
        """The lead time that each route needs in a schedule."""
        return np.maximum.reduceat(departures - self.latest, self.first[:-1])

    def lead(self, departures: Wholes) -> int:
        return int((departures - self.latest).max())

    def last_departures(self, lead: int) -> Wholes:
        """The latest departures worth considering at a lead time.

        In a schedule without idle time each departure is held up by a chain of other hops, none
        of which adds more than its driving time and a step.
        """
        return np.minimum(self.latest + lead, self.earliest + (self.time + 1).sum())

    def part(self, keep: Flags) -> "Traffic":
        """The routes whose hops are in `keep`, numbered anew."""
        columns = {
            column.name: getattr(self, column.name)[keep]
            for column in fields(self)
            if column.name != "capacity"
        }
        columns["route"] = np.unique(columns["route"], return_inverse=True)[1]
        return replace(self, **columns)


def traffic_of(instance: Instance) -> Traffic:
    problem, ways = instance.problem, instance.derived(ways_of)
    lengths = np.array([len(way.edges) for way in ways])
    edge = np.fromiter(chain.from_iterable(way.edges for way in ways), np.int64)
    stops = np.fromiter(chain.from_iterable(way.nodes for way in ways), np.int64)
    route = np.repeat(np.arange(len(ways)), lengths)
    stop = np.arange(len(edge)) + route
    time = instance.edges["time"][edge].astype(np.int64)
    deadline = instance.edges["deadline"][edge].astype(np.int64)
    first = np.cumsum(lengths) - lengths
    driven = np.cumsum(time) - time
    driven -= driven[first][route]
    latest_starts = np.split(deadline - time - driven, first[1:])
    latest_start = [np.minimum.accumulate(starts[::-1])[::-1] for starts in latest_starts]
    return Traffic(
        capacity=np.minimum(instance.nodes["capacity"], len(ways)).astype(np.int64),
        route=route,
        tail=stops[stop],
        head=stops[stop + 1],
        lane=2 * edge + (stops[stop] != problem.sources[edge]),
        time=time,
        deadline=deadline,
        earliest=FIRST_STEP + driven,
        latest=np.concatenate(latest_start) + driven,
    )


def groups(keys: Wholes) -> dict[int, list[int]]:
    """The positions at which each key stands.

    >>> groups(np.array([7, 3, 7]))
    {7: [0, 2], 3: [1]}
    """
    positions: dict[int, list[int]] = {}
    for position, key in enumerate(keys.tolist()):
        positions.setdefault(key, []).append(position)
    return positions
