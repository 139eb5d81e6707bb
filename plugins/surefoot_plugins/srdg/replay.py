"""Drives a schedule through streets that are slower, or close sooner, than planned.

Nobody leaves before the planned time, and vehicles keep their planned order at every street and
junction, so a delay spreads to those behind. A vehicle that finds a junction full queues on the
street. One that cannot clear a street before it closes is caught, and is out of the others' way.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.kernels import kernel
from surefoot.plugin import Problem
from surefoot_plugins.srdg.traffic import Traffic


class Drive(NamedTuple):
    """What became of each hop. The times are NaN for one that was never driven."""

    departure: Floats
    arrival: Floats
    caught_at: Floats
    """When the vehicle was caught, before the hop's street or on it."""

    @property
    def leaves(self) -> Floats:
        """When the vehicle left the hop's tail, or was caught there."""
        return np.fmin(self.departure, self.caught_at)


class Run(NamedTuple):
    """A schedule as it was driven, with the solution's `lead` added to every deadline."""

    problem: Problem
    traffic: Traffic
    lead: int
    drive: Drive
    closes: Floats
    """For each edge, the last time at which it can be cleared."""
    fails: Floats
    """For each edge, when it fails; infinite unless that is before its deadline."""

    @property
    def caught(self) -> Wholes:
        """The hops at which vehicles were caught, in order of time."""
        hops = np.flatnonzero(~np.isnan(self.drive.caught_at))
        return hops[np.argsort(self.drive.caught_at[hops], kind="stable")]

    @property
    def finished(self) -> Wholes:
        """The last hops of the routes that got through."""
        last = self.traffic.first[1:] - 1
        return last[~np.isnan(self.drive.arrival[last]) & np.isnan(self.drive.caught_at[last])]

    @property
    def last_event(self) -> float:
        return float(np.nanmax(np.fmax(self.drive.arrival, self.drive.caught_at)))

    def route_id(self, hop: int) -> str:
        return self.problem.routes[self.traffic.route[hop]].id


def replay(traffic: Traffic, planned: Wholes, duration: Floats, closes: Floats) -> Drive:
    """`duration` and `closes` give each hop's driving time and its last possible arrival."""
    # Events 2h and 2h + 1 are the departure and the arrival of hop h. In this order each comes
    # after all that it waits for.
    times = np.column_stack([planned, planned + traffic.time]).ravel()
    is_arrival = np.column_stack([np.zeros(len(traffic), bool), traffic.time > 0]).ravel()
    events = np.lexsort((~is_arrival, times))
    spots = np.concatenate([[0], np.cumsum(np.where(traffic.can_fill, traffic.capacity, 0))])
    return Drive(
        *_drive(
            events,
            traffic.route,
            traffic.lane,
            traffic.tail,
            traffic.head,
            spots,
            planned,
            duration,
            closes,
        )
    )


@kernel
def _drive(
    events: Wholes,
    route: Wholes,
    lane: Wholes,
    tail: Wholes,
    head: Wholes,
    spots: Wholes,
    planned: Wholes,
    duration: Floats,
    closes: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Node v has the waiting spots `spots[v]:spots[v + 1]`; none if it can never be full."""
    departure, arrival = np.full(len(route), np.nan), np.full(len(route), np.nan)
    caught_at = np.full(len(route), np.nan)
    is_out: Flags = np.zeros(route[-1] + 1, np.bool_)
    lane_free = np.zeros(lane.max() + 2)
    # The last entry stands for every spot at a node that has room for all.
    spot_free = np.zeros(spots[-1] + 1)
    spot_of = np.full(route[-1] + 1, -1)
    for event in events:
        hop = event >> 1
        vehicle = route[hop]
        if is_out[vehicle]:
            continue
        if event % 2 == 0:
            if hop == 0 or route[hop - 1] != vehicle:
                spot_of[vehicle], ready = _take_spot(spots, spot_free, tail[hop])
            else:
                ready = arrival[hop - 1]
            ready = max(ready, planned[hop])
            time = max(ready, lane_free[lane[hop]])
            if time + duration[hop] > closes[hop]:
                is_out[vehicle], caught_at[hop] = True, ready
                spot_free[spot_of[vehicle]] = ready + 1
            else:
                departure[hop] = time
                spot_free[spot_of[vehicle]] = lane_free[lane[hop]] = time + 1
                lane_free[lane[hop] ^ 1] = max(lane_free[lane[hop] ^ 1], time + 1)
        else:
            spot_of[vehicle], ready = _take_spot(spots, spot_free, head[hop])
            time = max(ready, departure[hop] + duration[hop])
            if time > closes[hop]:
                is_out[vehicle], caught_at[hop] = True, closes[hop]
                spot_free[spot_of[vehicle]], time = ready, closes[hop]
            elif hop == len(route) - 1 or route[hop + 1] != vehicle:
                spot_free[spot_of[vehicle]] = time + 1
            arrival[hop] = time
            lane_free[lane[hop] ^ 1] = max(lane_free[lane[hop] ^ 1], time)
    return departure, arrival, caught_at


@kernel
def _take_spot(spots: Wholes, spot_free: Floats, node: int) -> tuple[int, float]:
    """The node's spot that is free soonest, and when."""
    if spots[node] == spots[node + 1]:
        return -1, 0.0
    best = spots[node]
    for spot in range(spots[node], spots[node + 1]):
        if spot_free[spot] < spot_free[best]:
            best = spot
    ready, spot_free[best] = spot_free[best], np.inf
    return best, ready
