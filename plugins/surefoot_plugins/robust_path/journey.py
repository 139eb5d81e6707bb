"""One run along a path under given disruptions, and the disruptions that hurt it most.

A disruption has one amount, but an edge has several resources. The amount is in the edge's lead
resource: the first that can deviate there, time before the capacities. The other resources
deviate by the same share of their own deviation, up to all of it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surefoot.arrays import Array, Flags, Floats
from surefoot.plugin import Disruption
from surefoot_plugins.robust_path.trips import Trip, amounts


@dataclass(frozen=True, eq=False)
class Journey:
    """Arrays by stop end at the last stop reached; arrays by step cover the whole path."""

    trips: list[Trip]
    extras: Floats
    """What each resource uses on each step beyond the usual."""
    shares: Floats
    """The share of its deviation that each step adds: infinite if it has none."""
    amounts: list[Floats]
    come: Floats
    ready: Floats
    """The clock on coming to each stop, and after waiting. Without times it counts edges."""

    @property
    def nodes(self) -> Array:
        return self.trips[0].nodes

    @property
    def edges(self) -> Array:
        return self.trips[0].edges

    @property
    def is_timed(self) -> bool:
        return self.trips[0].has_amounts

    @property
    def is_stranded(self) -> bool:
        return len(self.ready) < len(self.nodes)

    @property
    def disturbed(self) -> Flags:
        return self.shares > 0

    @cached_property
    def broken(self) -> Flags:
        """The stops at which a window is missed or a capacity is passed."""
        breaks = [trip.breaks(a) for trip, a in zip(self.trips, self.amounts, strict=True)]
        return np.asarray(np.any(breaks, axis=0))

    @property
    def held(self) -> bool:
        return not (self.is_stranded or self.broken.any())

    @property
    def is_over_budget(self) -> bool:
        budgets = self.trips[0].budget.along(len(self.edges))[1:]
        return bool((self.shares > 1 + 1e-9).any() or (self.shares.cumsum() > budgets + 1e-9).any())

    @cached_property
    def gauge(self) -> Trip:
        """The resource to show at the stops: one that breaks, else time, else the fullest."""

        def urgency(index: int) -> tuple[bool, bool, float]:
            trip, reached = self.trips[index], self.amounts[index]
            resource = trip.resource
            fullness = -1.0 if resource.is_time else reached[-1] / (resource.closes[0] or 1)
            breaks = bool(trip.breaks(reached).any())
            return breaks, resource.is_time and resource.is_limited, fullness

        return self.trips[max(range(len(self.trips)), key=urgency)]

    @property
    def gauge_amounts(self) -> Floats:
        return self.amounts[self.trips.index(self.gauge)]


def drive(trips: list[Trip], disruptions: Sequence[Disruption]) -> Journey:
    """Follow the path of `trips`, one for each resource with time first, until an edge fails."""
    time, step_count = trips[0], len(trips[0].edges)
    step_of = {edge: step for step, edge in enumerate(time.edges.tolist())}
    delays, fails_at = np.zeros(step_count), np.full(step_count, math.inf)
    for disruption in disruptions:
        if (step := step_of.get(disruption.edge)) is None:
            continue
        if disruption.delay is not None:
            delays[step] += disruption.delay
        else:
            failure = -math.inf if disruption.time is None else disruption.time
            fails_at[step] = min(fails_at[step], failure)
    deviations, leads, peaks = _lead_resources(trips)
    shares = np.divide(delays, peaks, out=np.where(delays > 0, math.inf, 0.0), where=peaks > 0)
    extras = np.minimum(shares, 1) * deviations
    extras[leads, np.arange(step_count)] = delays
    uses = [
        trip.resource.use[trip.edges] + extra for trip, extra in zip(trips, extras, strict=True)
    ]
    reached = [amounts(u, t.resource.opens[t.nodes]) for t, u in zip(trips, uses, strict=True)]
    durations = uses[0] if time.has_amounts else np.ones(step_count)
    ready = reached[0] if time.has_amounts else np.arange(step_count + 1.0)
    come = np.append(ready[0], ready[:-1] + durations)
    come = np.where(np.isclose(come, ready, rtol=1e-12, atol=0), ready, come)
    blocked = np.flatnonzero((fails_at < come[1:]) | (fails_at <= ready[:-1]))
    stops = slice(blocked[0] + 1 if len(blocked) else None)
    return Journey(trips, extras, shares, [a[stops] for a in reached], come[stops], ready[stops])


def worst_disruptions(trips: list[Trip]) -> list[Disruption]:
    """The disruptions within the budget that bring the path closest to a limit, or past one."""
    trip = max(trips, key=_strain)
    stop = trip.tightest_stop
    disruptions = _as_disruptions(trips, trip.worst_shares(stop))
    if any(trip.breaks(trip.worst).any() for trip in trips) or drive(trips, disruptions).held:
        return disruptions
    # A budget that grows is smaller at earlier stops, whose windows this scenario overran.
    shares, room = np.zeros(len(trip.edges)), trip.budget.along(len(trip.edges))[1:]
    for step in trip.steps_by_harm(stop):
        shares[step] = min(1.0, room[step:].min())
        room[step:] -= shares[step]
    return _as_disruptions(trips, shares)


def _strain(trip: Trip) -> float:
    """The share of its usual margin that the worst case takes, at the tightest stop."""
    stop = trip.tightest_stop
    added = trip.worst[stop] - trip.usual[stop]
    margin = trip.resource.allowed(trip.nodes[0])[trip.nodes[stop]] - trip.usual[stop]
    if added <= 0:
        return -1.0
    return float(added / margin) if margin > 0 else math.inf


def _as_disruptions(trips: list[Trip], shares: Floats) -> list[Disruption]:
    delays = shares * _lead_resources(trips)[2]
    return [Disruption(int(trips[0].edges[s]), float(delays[s])) for s in np.flatnonzero(delays)]


def _lead_resources(trips: list[Trip]) -> tuple[Floats, Array, Floats]:
    """Each resource's deviation on each step, each step's lead resource, and that one's."""
    deviations = np.array([trip.resource.deviation[trip.edges] for trip in trips])
    can_deviate = deviations > 0
    fallback = 0 if trips[0].has_amounts else min(1, len(trips) - 1)
    leads = np.where(can_deviate.any(axis=0), can_deviate.argmax(axis=0), fallback)
    return deviations, leads, deviations[leads, np.arange(len(leads))]
