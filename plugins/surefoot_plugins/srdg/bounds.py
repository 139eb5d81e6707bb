"""Lower bounds on the lead time that take no search, each with the routes that force it."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from surefoot.arrays import Wholes
from surefoot.kernels import kernel
from surefoot_plugins.srdg.bookings import (
    NONE,
    Bookings,
    add_load,
    empty_bookings,
    next_free,
    previous_free,
)
from surefoot_plugins.srdg.traffic import Traffic


class Cause(Enum):
    DISTANCE = auto()
    """One route is too long for a deadline."""
    STREET = auto()
    """Routes queue for one lane."""
    JUNCTION = auto()
    """Routes queue for one node."""
    TANGLE = auto()
    """A search showed that the routes hold each other up."""


@dataclass(frozen=True)
class Bound:
    """The routes of `hops` need this `lead` time, even with all other routes gone."""

    lead: int
    cause: Cause
    hops: Wholes
    node: int = NONE


def quick_bound(traffic: Traffic) -> Bound:
    """The best of the bounds from one route, one lane and one node; the simplest on a tie."""
    bounds = [distance_bound(traffic), *_queue_bounds(traffic)]
    return max(bounds, key=lambda bound: bound.lead)


def distance_bound(traffic: Traffic) -> Bound:
    leads = traffic.earliest + traffic.time - traffic.deadline
    return Bound(int(leads.max()), Cause.DISTANCE, np.array([leads.argmax()]))


def _queue_bounds(traffic: Traffic) -> list[Bound]:
    """Each lane and node alone is a machine with jobs of one step, which are best served in
    the order they are due, each at the first free step (Jackson's rule)."""
    bookings = empty_bookings(traffic)
    hops = bookings.hops
    starts = traffic.first[:-1]
    every = np.arange(len(traffic))
    hop = np.concatenate([every, starts, every])
    resource = np.concatenate([hops["lane"], hops["tail"][starts], hops["head"]])
    node = np.concatenate([np.full(len(every), NONE), traffic.tail[starts], traffic.head])
    lag = np.concatenate([np.zeros(len(every) + len(starts), np.int64), traffic.time])
    release, due = traffic.earliest[hop] + lag, traffic.latest[hop] + lag

    jobs = np.flatnonzero(resource != NONE)
    jobs = jobs[np.lexsort((due[jobs], resource[jobs]))]
    served, busy_from = _serve(bookings, resource[jobs], release[jobs])
    leads = served - due[jobs]
    bounds = []
    for cause, at_node in ((Cause.STREET, False), (Cause.JUNCTION, True)):
        candidates = np.flatnonzero((node[jobs] != NONE) == at_node)
        if len(candidates):
            worst = candidates[np.argmax(leads[candidates])]
            ahead = jobs[: worst + 1]
            in_queue = resource[ahead] == resource[jobs[worst]]
            in_queue &= (busy_from[worst] <= served[: worst + 1]) & (
                served[: worst + 1] <= served[worst]
            )
            queue = hop[ahead[in_queue]]
            bounds.append(Bound(int(leads[worst]), cause, queue, int(node[jobs[worst]])))
    return bounds


@kernel
def _serve(bookings: Bookings, resource: Wholes, release: Wholes) -> tuple[Wholes, Wholes]:
    """When each job is served, and since when its resource has been full by then."""
    _, resources, steps = bookings
    served, busy_from = np.empty_like(release), np.empty_like(release)
    for job in range(len(release)):
        time = next_free(resources, steps, resource[job], release[job])
        served[job] = time
        busy_from[job] = previous_free(resources, steps, resource[job], time - 1) + 1
        add_load(resources, steps, resource[job], time, time, np.int64(1))
    return served, busy_from
