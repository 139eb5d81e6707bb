"""The scheduling problem as CP-SAT models."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from surefoot.arrays import Wholes
from surefoot.plugin import Context
from surefoot_plugins.srdg.traffic import Traffic, groups

MOST_PAIRS = 250_000
"""Pairs of hops or stays that one model may relate. So many take about a gigabyte."""
_MOST_STAYS_IN_PAIRS = 40


class TooLarge(Exception):
    """The model would pass `MOST_PAIRS`, or the solver was stopped while building it."""


class Departures:
    """A variable for each hop's departure, and the lead time between `least` and `most`.

    `model` is CP-SAT's, or has the same methods. The lead time counts from `least`, which keeps
    the numbers small.
    """

    def __init__(
        self, model: Any, traffic: Traffic, least: int, most: int, context: Context
    ) -> None:
        self.model, self.traffic, self.least, self._context = model, traffic, least, context
        self._pairs = 0
        self.opens, self.closes = traffic.earliest, traffic.last_departures(most)
        self.extra_lead = model.new_int_var(0, most - least, "")
        windows = zip(self.opens.tolist(), self.closes.tolist(), strict=True)
        self.departures = [model.new_int_var(opens, closes, "") for opens, closes in windows]
        x, due = self.departures, traffic.latest + least
        for hop in np.flatnonzero(due < self.closes).tolist():
            model.add(x[hop] - self.extra_lead <= due.item(hop))
        for hop in np.flatnonzero(traffic.route[1:] == traffic.route[:-1]).tolist():
            model.add(x[hop + 1] - x[hop] >= traffic.time.item(hop))

    def read(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Wholes:
        return np.array([solver.value(departure) for departure in self.departures], np.int64)

    def count_pairs(self, pairs: int) -> None:
        self._pairs += pairs
        if self._pairs > MOST_PAIRS or self._context.stopped:
            raise TooLarge

    def oncoming_pairs(self) -> Iterator[tuple[int, int]]:
        lanes = groups(self.traffic.lane)
        for lane, hops in lanes.items():
            if lane % 2 and lane - 1 in lanes:
                yield from product(hops, lanes[lane - 1])

    def crowded_nodes(self) -> Iterator[tuple[int, list[int]]]:
        """The capacity and the stays of each node that can fill."""
        for node, stays in groups(self.traffic.stays.node).items():
            if self.traffic.can_fill[node]:
                yield self.traffic.capacity.item(node), stays

    def arrival(self, stay: int) -> Any:
        stays = self.traffic.stays
        return self.departures[stays.enter[stay]] + stays.lag.item(stay)

    def leaving(self, stay: int) -> Any:
        stays = self.traffic.stays
        return self.departures[stays.leave[stay]] + stays.hold.item(stay)


class CumulativeModel(Departures):
    """Distinct departures on a lane, opposite directions apart, and a cumulative at each node."""

    def __init__(self, traffic: Traffic, least: int, most: int, context: Context) -> None:
        super().__init__(cp_model.CpModel(), traffic, least, most, context)
        self.first_arrival = traffic.stays.spans(self.opens)[0].tolist()
        self.last_leaving = traffic.stays.spans(self.closes)[1].tolist()
        self.count_pairs(int(traffic.oncoming.sum()) // 2)
        for hops in groups(traffic.lane).values():
            if len(hops) > 1:
                self.model.add_all_different(self.departures[hop] for hop in hops)
        for one, other in self.oncoming_pairs():
            self._keep_apart(one, other)
        for capacity, stays in self.crowded_nodes():
            self._limit_node(capacity, stays)

    def _keep_apart(self, one: int, other: int) -> None:
        self.count_pairs(0)
        x, gap = self.departures, self.traffic.gap.item(one)
        one_first = self.model.new_bool_var("")
        self.model.add(x[other] - x[one] >= gap).only_enforce_if(one_first)
        self.model.add(x[one] - x[other] >= gap).only_enforce_if(~one_first)

    def _limit_node(self, capacity: int, stays: Sequence[int]) -> None:
        self.count_pairs(len(stays))
        intervals = []
        for stay in stays:
            longest = self.last_leaving[stay] - self.first_arrival[stay] + 1
            steps = self.model.new_int_var(1, longest, "")
            end = self.leaving(stay) + 1
            intervals.append(self.model.new_interval_var(self.arrival(stay), steps, end, ""))
        self.model.add_cumulative(intervals, [1] * len(stays), capacity)


class PairwiseModel(CumulativeModel):
    """For proofs on few routes: a Boolean for each way that two stays at a node can lie.

    CP-SAT then learns clauses about who waits for whom and not about single steps. On a crowded
    two-way street that takes hundreds of conflicts, where the cumulative takes far more.
    """

    def __init__(self, traffic: Traffic, lead: int, context: Context) -> None:
        super().__init__(traffic, lead, lead, context)
        self._order_twins()

    def _limit_node(self, capacity: int, stays: Sequence[int]) -> None:
        if len(stays) > _MOST_STAYS_IN_PAIRS:
            super()._limit_node(capacity, stays)
            return
        self.count_pairs(len(stays) ** 2)
        model = self.model
        arrival = {stay: self.arrival(stay) for stay in stays}
        leaving = {stay: self.leaving(stay) for stay in stays}
        finds: dict[int, list[cp_model.IntVar]] = {stay: [] for stay in stays}
        for pair in combinations(stays, 2):
            if any(self.last_leaving[a] < self.first_arrival[b] for a, b in (pair, pair[::-1])):
                continue
            cases = []
            # Of two that arrive together, the one listed first counts as there already.
            for tie, (early, late) in enumerate((pair, pair[::-1])):
                gone, there = model.new_bool_var(""), model.new_bool_var("")
                model.add(leaving[early] < arrival[late]).only_enforce_if(gone)
                model.add(leaving[early] >= arrival[late]).only_enforce_if(~gone)
                model.add(arrival[early] + tie <= arrival[late]).only_enforce_if(there)
                finds[late].append(there)
                cases += [gone, there]
            model.add_exactly_one(cases)
        for others in finds.values():
            model.add(cp_model.LinearExpr.sum(others) < capacity)

    def _order_twins(self) -> None:
        """Routes on the same way may as well keep their order from start to end."""
        for routes in self.traffic.twins:
            for ahead, behind in pairwise(routes):
                for one, other in zip(ahead, behind, strict=True):
                    self.model.add(self.departures[one] < self.departures[other])
