"""Lower bounds on the lead time from counting, each with the routes that force it.

Take the n vehicles that reach a lane at step a or later and are due to enter it by step b. The
last enters at a + n - 1 at best, so the lead time is at least a + n - 1 - b. Three things
sharpen this. A node that holds c vehicles serves c a step. A narrow street used both ways loses
its driving time when it turns round. And a queue has to stand somewhere: a vehicle that must
clear an earlier street by its deadline can then wait only at the nodes between, so it is due at
the lane as soon as it can get there, and only as many may miss that as those nodes hold.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from surefoot.arrays import Array, Flags, Wholes
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.srdg.bookings import NONE, record
from surefoot_plugins.srdg.traffic import Traffic

_QUEUE_DEPTHS = (1, 2, 3, 5, 8, 16)
# A job's vehicle may wait at the tails of the hops after `due_hop`, up to `hop`.
_JOB = record("machine", "rate", "turn", "side", "release", "due", "hop", "due_hop")


class Cause(Enum):
    DISTANCE = auto()
    """One route is too long for a deadline."""
    STREET = auto()
    """Routes queue for one edge."""
    JUNCTION = auto()
    """Routes queue for one node."""
    TANGLE = auto()
    """A search showed that the routes hold each other up."""


@dataclass(frozen=True)
class Bound:
    """The routes of `hops` need this `lead` time, even with all other routes gone.

    The deadlines that count are those from `due_hops` on.
    """

    lead: int
    cause: Cause
    hops: Wholes
    due_hops: Wholes
    node: int = NONE


def tangle(traffic: Traffic, lead: int, routes: Flags | None = None) -> Bound:
    """The bound that a search proved for these routes, or for all."""
    hops = np.arange(len(traffic)) if routes is None else np.flatnonzero(routes[traffic.route])
    return Bound(lead, Cause.TANGLE, hops, hops)


def distance_bound(traffic: Traffic) -> Bound:
    leads = traffic.earliest + traffic.time - traffic.deadline
    hops = np.array([leads.argmax()])
    return Bound(int(leads.max()), Cause.DISTANCE, hops, hops)


def counting_bound(traffic: Traffic, enough: int, stop_flag: Flags) -> Bound:
    """The best bound, and of equal ones the simplest. Stops on reaching `enough`."""
    bound = distance_bound(traffic)
    attempts = [
        lambda: _street_jobs(traffic, 0),
        lambda: _junction_jobs(traffic),
        *(lambda depth=depth: _street_jobs(traffic, depth) for depth in _QUEUE_DEPTHS),
    ]
    for attempt in attempts:
        if bound.lead < enough and not stop_flag[0]:
            bound = _best_window(traffic, attempt(), bound, stop_flag)
    return bound


def _street_jobs(traffic: Traffic, depth: int) -> Array:
    """A job for each hop on its lane, and one on its edge if that is used both ways.

    It is due by the most pressing deadline up to `depth` hops back.
    """
    hops = np.arange(len(traffic))
    room = traffic.latest - traffic.earliest
    due_hop = hops
    for back in range(1, depth + 1):
        earlier = np.maximum(hops - back, traffic.first[traffic.route])
        due_hop = np.where(room[earlier] < room[due_hop], earlier, due_hop)
    jobs = np.zeros(len(traffic), _JOB)
    jobs["machine"], jobs["rate"] = 2 * traffic.lane, 1
    jobs["release"], jobs["due"] = traffic.earliest, traffic.earliest + room[due_hop]
    jobs["hop"], jobs["due_hop"] = hops, due_hop
    shared = jobs[traffic.two_way]
    shared["machine"] = 4 * traffic.edge[traffic.two_way] + 1
    shared["turn"] = traffic.gap[traffic.two_way] - 1
    shared["side"] = traffic.lane[traffic.two_way] & 1
    return np.concatenate([jobs, shared])


def _junction_jobs(traffic: Traffic) -> Array:
    """A job for each arrival at a node that can fill. Its machine is the node's complement."""
    stays = traffic.stays
    jobs = np.zeros(len(stays.node), _JOB)
    jobs["machine"], jobs["rate"] = ~stays.node, traffic.capacity[stays.node]
    jobs["release"] = stays.spans(traffic.earliest)[0]
    jobs["due"] = stays.spans(traffic.latest)[0]
    jobs["hop"] = jobs["due_hop"] = stays.enter
    return jobs[traffic.can_fill[stays.node]]


def _best_window(traffic: Traffic, jobs: Array, known: Bound, stop_flag: Flags) -> Bound:
    # A job that is not late even as the last of all on its machine is in no window that matters.
    _, machine, load = np.unique(jobs["machine"], return_inverse=True, return_counts=True)
    last_release = np.full(len(load), 0)
    np.maximum.at(last_release, machine, jobs["release"])
    jobs = jobs[(last_release + load)[machine] + jobs["turn"] - jobs["due"] > known.lead]
    jobs = jobs[np.lexsort((jobs["due"], jobs["machine"]))]
    releases = jobs["release"][np.lexsort((jobs["release"], jobs["machine"]))]
    lead, opens, begin, end = _sweep_windows(
        jobs, releases, traffic.tail, traffic.earliest, traffic.capacity, known.lead, stop_flag
    )
    if lead == known.lead:
        return known
    queue = jobs[begin:end][jobs["release"][begin:end] >= opens]
    if queue["machine"][0] < 0:
        node = ~int(queue["machine"][0])
        return Bound(lead, Cause.JUNCTION, queue["hop"], queue["due_hop"], node)
    return Bound(lead, Cause.STREET, queue["hop"], queue["due_hop"])


@kernel
def _sweep_windows(
    jobs: Array,
    releases: Wholes,
    tail: Wholes,
    earliest: Wholes,
    capacity: Wholes,
    lead: int,
    stop_flag: Flags,
) -> tuple[int, int, int, int]:
    """The best bound above `lead`, from those of `jobs[begin:end]` released from `opens` on.

    Jobs are sorted by machine and due step, `releases` by machine and value. Quadratic in a
    machine's jobs at worst.
    """
    best = (lead, 0, 0, 0)
    counted_in = np.full((len(capacity), 2), NONE)
    counted_at = np.zeros((len(capacity), 2), np.int64)
    vehicles, room = np.zeros(2, np.int64), np.zeros(2, np.int64)
    begin = end = 0
    for window in range(len(jobs)):
        if window == end:
            begin = end
            while end < len(jobs) and jobs[end].machine == jobs[begin].machine:
                end += 1
        elif releases[window] == releases[window - 1]:
            continue
        if should_stop(stop_flag):
            break
        opens = releases[window]
        last_served = opens + (end - window - 1) // jobs[begin].rate + jobs[begin].turn
        vehicles[:], room[:] = 0, 0
        for index in range(begin, end):
            job = jobs[index]
            if last_served - job.due <= best[0]:
                break
            if job.release < opens:
                continue
            vehicles[job.side] += 1
            for hop in range(job.due_hop + 1, job.hop + 1):
                # A node counts once for each driving time from it to the lane.
                node, away = tail[hop], job.release - earliest[hop]
                if counted_in[node, job.side] != window or counted_at[node, job.side] != away:
                    counted_in[node, job.side], counted_at[node, job.side] = window, away
                    room[job.side] += capacity[node]
            waiting = room[0] + room[1]
            if waiting and not (vehicles[0] and vehicles[1]):
                waiting -= 1  # The vehicle that enters in the last step takes a place too.
            needed = opens + (vehicles[0] + vehicles[1] - waiting - 1) // job.rate - job.due
            if vehicles[0] > room[0] and vehicles[1] > room[1]:
                needed += job.turn
            if needed > best[0] and vehicles[0] + vehicles[1] > waiting:
                best = (needed, opens, begin, index + 1)
    return best
