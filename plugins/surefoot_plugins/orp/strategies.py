"""Strategies against several failures: recursion (2.13) of Senatore's "Robust Path Planning".

    y(u, F) = min over arcs e = (u, v) of max(length + y(v, F), y(u, F + e))

F holds the failures met so far, and with none left to come y is the distance. The thesis works
out every term. Here each starts at a lower bound, and only the terms on the route that looks
best are worked out, until that route is as good as it looks.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from surefoot.arrays import Floats
from surefoot.kernels import kernel
from surefoot_plugins.orp.network import Network, arc_ways, ways_of, without
from surefoot_plugins.orp.robust_lengths import robust_tree_above
from surefoot_plugins.orp.survey import Outcomes, Survey, Trip

Failed = frozenset[int]
State = tuple[int, Failed]
# Room for rounding. An answer gets twice as much, so that its refusal rules out the route asking.
_MARGIN = 1e-11


@dataclass(frozen=True, eq=False)
class Strategy:
    """A route for one who has met the failures `failed`, and by step what to do if it fails.

    After the last failure there can be, the shortest way will do, and `then` has no entry.
    """

    failed: Failed
    outcomes: Outcomes
    then: Mapping[int, "Strategy"] = field(default_factory=dict)

    @property
    def worst(self) -> float:
        return self.outcomes.worst

    def worst_case(self) -> Iterator[tuple[Trip, int | None]]:
        """The routes taken in the worst case, each with the step that fails, if one does."""
        strategy: Strategy | None = self
        while strategy is not None:
            step = strategy.outcomes.critical_step
            yield strategy.outcomes.trip, step
            strategy = None if step is None else strategy.then.get(step)


class Planner:
    """Remembers, for each node and set of failures met, the best strategy and a bound so far."""

    def __init__(
        self, survey: Survey, failures: int, on_bound: Callable[[float], None], every_term: bool
    ) -> None:
        self._intact, self._failures = survey, failures
        self._on_bound, self._every_term = on_bound, every_term
        self._best: dict[State, Strategy] = {}
        self._bound: dict[State, float] = defaultdict(float)
        self._terms: dict[Failed, dict[int, float]] = defaultdict(dict)
        self.surveys = 0
        """How many networks were surveyed: the measure of work."""

    def survey(self, failed: Failed) -> Survey:
        self._intact.check_stop()
        self.surveys += 1
        if not failed:
            return self._intact
        return Survey(without(self._intact.network, failed), self._intact.stop_flag)

    def within(self, node: int, failed: Failed, limit: float) -> Strategy | None:
        """A strategy whose worst case is finite and at most `limit`, if there is one."""
        state = node, failed
        if state in self._best and self._best[state].worst <= limit:
            return self._best[state]
        if not self._is_ruled_out(state, limit):
            survey, left = self.survey(failed), self._failures - len(failed)
            if left > 1:
                self._search(survey, state, left, limit)
            else:
                self._solve_last(survey if left else survey.with_safe(np.True_), state)
        return None if self._is_ruled_out(state, limit) else self._best[state]

    def best(self, source: int) -> Strategy:
        """The strategy that answers each state in the best way found so far."""

        @cache
        def refreshed(node: int, failed: Failed) -> Strategy:
            found = self._best[node, failed]
            trip, if_failed = found.outcomes.trip, found.outcomes.if_failed.copy()
            arrivals, then = trip.arrivals(self._intact.network.lengths), {}
            for step, answer in found.then.items():
                then[step] = refreshed(int(trip.nodes[step]), answer.failed)
                if_failed[step] = arrivals[step] + then[step].worst
            return Strategy(failed, Outcomes(trip, found.outcomes.length, if_failed), then)

        return refreshed(source, Failed())

    def bound(self, node: int, failed: Failed) -> float:
        return self._bound[node, failed]

    def _is_ruled_out(self, state: State, limit: float) -> bool:
        return math.isinf(self._bound[state]) or self._bound[state] > limit

    def _solve_last(self, survey: Survey, state: State) -> None:
        node, failed = state
        self._bound[state] = survey.robust_length(node)
        if trip := survey.safest_trip(node):
            self._best[state] = Strategy(failed, survey.outcomes(trip))

    def _search(self, survey: Survey, state: State, left: int, limit: float) -> None:
        node, failed = state
        network, distance = survey.network, survey.tree.distance
        if math.isinf(distance[node]):
            self._bound[state] = math.inf
            return
        floors = _first_floors(network, distance, survey.robust.excess, left)
        if self._every_term and not self._terms[failed]:
            self._work_out_every_term(survey, failed)
        while True:
            terms = self._terms[failed]
            ways = np.fromiter(terms, np.int64)
            floors[ways] = np.maximum(floors[ways], list(terms.values()))
            hopes = robust_tree_above(network, distance, floors).excess
            self._bound[state] = max(self._bound[state], float(distance[node] + hopes[node]))
            if not failed:
                self._on_bound(self._bound[state])
            if self._is_ruled_out(state, limit):
                return
            trip = survey.shortest_above(floors, hopes, node, self._bound[state] * (1 + _MARGIN))
            if strategy := self._complete(survey, trip, failed, limit):
                self._best[state] = strategy
                return

    def _complete(
        self, survey: Survey, trip: Trip, failed: Failed, limit: float
    ) -> Strategy | None:
        """Answer each failure on the trip, the worst-looking first, or learn why one cannot be."""
        network, tails = survey.network, trip.nodes[:-1]
        arrivals, ways = trip.arrivals(network.lengths), ways_of(network, tails, trip.edges)
        if_failed, then = np.full(len(tails), np.nan), {}
        for step in survey.outcomes(trip).steps_worst_first():
            node, edge = int(tails[step]), int(trip.edges[step])
            answer = self.within(node, failed | {edge}, limit * (1 + 2 * _MARGIN) - arrivals[step])
            self._learn(survey, failed, node, edge, int(ways[step]))
            if answer is None:
                return None
            if_failed[step], then[step] = arrivals[step] + answer.worst, answer
        return Strategy(failed, Outcomes(trip, float(arrivals[-1]), if_failed), then)

    def _learn(self, survey: Survey, failed: Failed, node: int, edge: int, way: int) -> None:
        self._terms[failed][way] = self._bound[node, failed | {edge}] - survey.distance(node)

    def _work_out_every_term(self, survey: Survey, failed: Failed) -> None:
        """Step 1 of Algorithm 5."""
        network = survey.network
        arcs = zip(*arc_ways(network), network.forward.edges, strict=True)
        for node, way, edge in (map(int, arc) for arc in arcs):
            if not (network.safe[edge] or edge in failed or math.isinf(survey.distance(node))):
                self.within(node, failed | {edge}, math.inf)
                self._learn(survey, failed, node, edge, way)


@kernel
def _first_floors(network: Network, distance: Floats, one_failure: Floats, left: int) -> Floats:
    """For each way along an edge, a bound on the excess of a strategy that starts with it.

    It is no better than the best against one failure, nor than the way on that remains when the
    `left` best edges out of the node have failed.
    """
    offsets, heads, edges = network.forward
    floors, cheapest = np.zeros(2 * len(network.lengths)), np.empty(left + 1)
    for node in range(len(distance)):
        if node == network.target or distance[node] == np.inf:
            continue
        cheapest[:], by_safe_edge = np.inf, np.inf
        for arc in range(offsets[node], offsets[node + 1]):
            step = network.lengths[edges[arc]] + distance[heads[arc]] - distance[node]
            if network.safe[edges[arc]]:
                by_safe_edge = min(by_safe_edge, step)
            elif heads[arc] != node:
                for place in range(left + 1):
                    cheapest[place], step = min(cheapest[place], step), max(cheapest[place], step)
        floor = max(one_failure[node], min(by_safe_edge, cheapest[left]))
        for arc in range(offsets[node], offsets[node + 1]):
            floors[2 * edges[arc] + (network.sources[edges[arc]] != node)] = floor
    return floors
