"""How many vehicles have booked each lane and node, as step functions of time.

Memory and speed depend on the number of bookings and not on the size of the times. The arrays
hold records, since a kernel pays for every array that it passes on.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Array
from surefoot.kernels import kernel
from surefoot_plugins.srdg.traffic import Traffic

NONE = -1
FOREVER = 2**60


def record(*names: str) -> np.dtype:
    return np.dtype([(name, np.int64) for name in names], align=True)


_HOP = record("route", "time", "gap", "earliest", "latest", "lane", "oncoming", "tail", "head")
_RESOURCE = record("begin", "end", "limit")
_STEP = record("time", "load")


class Bookings(NamedTuple):
    """A resource, which is a lane or a node, has the load given by `steps[begin:end]`.

    Each step holds until the next, and neighbours differ in load. A hop names its resources,
    or NONE for one that can never be in the way.
    """

    hops: Array
    resources: Array
    steps: Array


def empty_bookings(traffic: Traffic) -> Bookings:
    lanes, lane = np.unique(traffic.lane, return_inverse=True)
    oncoming = np.where(traffic.two_way, np.searchsorted(lanes, traffic.lane ^ 1), NONE)
    nodes = np.flatnonzero(traffic.can_fill)
    node_resource = np.full(len(traffic.capacity), NONE)
    node_resource[nodes] = len(lanes) + np.arange(len(nodes))

    hops = np.empty(len(traffic), _HOP)
    for name in ("route", "time", "gap", "earliest", "latest"):
        hops[name] = getattr(traffic, name)
    hops["lane"], hops["oncoming"] = lane, oncoming
    hops["tail"], hops["head"] = node_resource[traffic.tail], node_resource[traffic.head]

    lane_users = np.bincount(np.concatenate([lane, oncoming[traffic.two_way]]))
    room = 2 * np.concatenate([lane_users, traffic.visits[nodes]]) + 3
    resources = np.empty(len(room), _RESOURCE)
    resources["begin"] = np.cumsum(room) - room
    resources["end"] = resources["begin"] + 1
    resources["limit"] = np.concatenate([np.ones_like(lanes), traffic.capacity[nodes]])
    steps = np.zeros(room.sum(), _STEP)
    steps["time"] = -FOREVER
    return Bookings(hops, resources, steps)


@kernel
def _step_at(steps: Array, begin: int, end: int, time: int) -> int:
    size = end - begin
    while size > 1:
        half = size >> 1
        begin += half if steps[begin + half].time <= time else 0
        size -= half
    return begin


@kernel
def _split(steps: Array, step: int, end: int, time: int) -> None:
    """Start a new step at `time`, after `step`."""
    for moved in range(end, step, -1):
        steps[moved] = steps[moved - 1]
    steps[step + 1].time = time


@kernel
def _drop(steps: Array, step: int, end: int) -> None:
    for moved in range(step + 1, end):
        steps[moved - 1] = steps[moved]


@kernel
def add_load(
    resources: Array, steps: Array, resource: int, start: int, last: int, change: np.int64
) -> None:
    """Change the load from step `start` to step `last`, both included."""
    end = resources[resource].end
    low = _step_at(steps, resources[resource].begin, end, start)
    if steps[low].time < start:
        _split(steps, low, end, start)
        low, end = low + 1, end + 1
    high = low + 1
    while high < end and steps[high].time <= last:
        high += 1
    if high == end or steps[high].time > last + 1:
        _split(steps, high - 1, end, last + 1)
        end += 1
    for step in range(low, high):
        steps[step].load += change
    if steps[high].load == steps[high - 1].load:
        _drop(steps, high, end)
        end -= 1
    if steps[low].load == steps[low - 1].load:
        _drop(steps, low, end)
        end -= 1
    resources[resource].end = end


@kernel
def next_free(resources: Array, steps: Array, resource: int, time: int) -> int:
    """The first time from `time` on at which the resource has room."""
    held = resources[resource]
    step = _step_at(steps, held.begin, held.end, time)
    while steps[step].load >= held.limit:
        step += 1
    return max(time, steps[step].time)


@kernel
def previous_free(resources: Array, steps: Array, resource: int, time: int) -> int:
    """The last time up to `time` at which the resource has room."""
    held = resources[resource]
    step = _step_at(steps, held.begin, held.end, time)
    while steps[step].load >= held.limit:
        time = steps[step].time - 1
        step -= 1
    return time


@kernel
def free_since(resources: Array, steps: Array, resource: int, start: int, last: int) -> int:
    """The first time from `start` on after which there is room until `last`.

    If there is no room at `last` itself, the time at which that step ends.
    """
    held = resources[resource]
    step = _step_at(steps, held.begin, held.end, last)
    while steps[step].load < held.limit:
        if steps[step].time <= start:
            return start
        step -= 1
    return int(steps[step + 1].time)


@kernel
def free_until(resources: Array, steps: Array, resource: int, start: int, last: int) -> int:
    """The mirror image of `free_since`: until when, up to `last`, there is room from `start`."""
    held = resources[resource]
    step = _step_at(steps, held.begin, held.end, start)
    while steps[step].load < held.limit:
        step += 1
        if step == held.end or steps[step].time > last:
            return last
    return int(steps[step].time - 1)
