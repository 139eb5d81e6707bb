"""The problem in the form that the searches work on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import igraph
import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot.plugin import Instance
from surefoot_plugins.timetables.network import Network, network_of
from surefoot_plugins.timetables.promise import promise_of
from surefoot_plugins.timetables.results import minimizes_activities, objective_of, weights_of


class Arcs(NamedTuple):
    """Activities sorted by their first event: `offsets[u]:offsets[u + 1]` leave event u."""

    offsets: Wholes
    tails: Wholes
    heads: Wholes
    spare: Floats
    """The slack when every event is at its soonest."""


class Rules(NamedTuple):
    """The promise, a little stricter about rounding than verification is."""

    max_delay: float
    delays: int
    limit: float
    counts_events: bool
    tolerance: float
    allowed: float


@dataclass(frozen=True, eq=False)
class Task:
    """Events are numbered in order of time, so every arc leads to a higher number.

    A timetable is an array of shifts: how long after its soonest time each event is planned.
    Its objective is `base + costs · shifts`.
    """

    network: Network
    events: Wholes
    """The problem's position of each event."""
    activities: Wholes
    """The problem's position of each arc."""
    arcs: Arcs
    rules: Rules
    costs: Floats
    base: float
    minimizes_activities: bool

    def cost(self, shifts: Floats) -> float:
        return float(np.sum(self.costs * shifts))

    def slack(self, shifts: Floats) -> Floats:
        slack = shifts[self.arcs.heads] - shifts[self.arcs.tails] + self.arcs.spare
        slack[slack <= self.network.rounding + 1e-12 * self.rules.max_delay] = 0.0
        return slack

    def times(self, shifts: Floats) -> Floats:
        """The timetable in the problem's terms."""
        times = self.network.soonest.copy()
        times[self.events] += shifts
        return times

    def shifts(self, times: Floats) -> Floats:
        return (times - self.network.soonest)[self.events]

    def padded(self, slack: Floats | float) -> Floats:
        """The earliest timetable with at least this slack, given in the problem's order."""
        return self.shifts(self.network.schedule(self.network.durations + slack))

    def mended(self, shifts: Floats) -> Floats:
        """A solver's answer without its rounding errors, and no later than it need be."""
        shifts = np.round(shifts, 11 - int(np.log10(self.rules.max_delay or 1.0)))
        if self.minimizes_activities:
            # Only differences cost anything, so each connected part can move as a whole.
            lead = np.full(len(shifts), np.inf)
            np.minimum.at(lead, self.parts, shifts)
            shifts = shifts - lead[self.parts]
        floor = self.times(np.maximum(shifts, 0.0))
        return self.shifts(self.network.schedule(self.network.durations, floor))

    @cached_property
    def parts(self) -> Wholes:
        """For each event, the number of its connected part."""
        ends = np.column_stack([self.arcs.tails, self.arcs.heads])
        graph = igraph.Graph(len(self.events), ends.tolist())
        return np.array(graph.connected_components().membership, np.int64)


def task_of(instance: Instance) -> Task:
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    event_count = len(network.order)
    events = network.order[np.argsort(network.soonest[network.order], kind="stable")]
    number = np.empty(event_count, np.int64)
    number[events] = np.arange(event_count)
    activities = np.argsort(number[network.sources], kind="stable")
    tails, heads = number[network.sources[activities]], number[network.targets[activities]]
    offsets = np.searchsorted(tails, np.arange(event_count + 1))
    spare = np.maximum(network.slack(network.soonest)[activities], 0.0)
    weights = weights_of(instance)
    if minimizes_activities(instance):
        costs = np.zeros(event_count)
        np.add.at(costs, heads, weights[activities])
        np.subtract.at(costs, tails, weights[activities])
    else:
        costs = weights[events]
    rules = Rules(
        float(promise.max_delay),
        promise.delays,
        promise.limit,
        promise.counts_events,
        promise.tolerance / 2,
        (promise.limit + promise.allowed) / 2,
    )
    return Task(
        network,
        events.astype(np.int64),
        activities,
        Arcs(offsets, tails, heads, spare),
        rules,
        costs,
        objective_of(instance, network.soonest),
        minimizes_activities(instance),
    )
