"""Strong k-Hop ORP: failures show from anywhere within some hops, so a look round may pay.

A route stays below a limit if each of its edges is seen from a stop at which turning off still
stays below it. That makes each edge a gate (see `walks`). Only the edges that have spoilt a route
so far are gated, so that every search is a relaxation.
"""

import math

import numpy as np

from surefoot.arrays import Flags
from surefoot_plugins.orp.incumbent import Incumbent
from surefoot_plugins.orp.sight import Sight
from surefoot_plugins.orp.survey import TIE, Outcomes, Survey, Trip
from surefoot_plugins.orp.walks import Costs, WalkSearch

# Nearer than this to the bound, halving the gap teaches little.
_WORTH_HALVING = 1e-3


def search_network_sight(
    survey: Survey, source: int, sight: Sight, best: Incumbent[Outcomes]
) -> None:
    """Close the gap, asking in turn for any better route and for one that halves the gap."""
    search = _Search(survey, source, sight, best)
    while not best.is_proved:
        if math.isfinite(best.value) and best.value > best.bound * (1 + _WORTH_HALVING):
            search.decide((best.bound + best.value) / 2)
        if not best.is_proved:
            search.decide(best.limit)


class _Search:
    def __init__(
        self, survey: Survey, source: int, sight: Sight, best: Incumbent[Outcomes]
    ) -> None:
        self._survey, self._sight, self._best = survey, sight, best
        self._distance = survey.distance(source)
        self._walks = WalkSearch(survey, source)
        self._gated: set[int] = set()
        free = np.zeros(len(survey.arc_excess))
        self._costs = Costs(survey.arc_excess, free, free, 1.0, np.zeros(len(survey.tree.parent)))

    def decide(self, limit: float) -> None:
        """Find a route below `limit`, or raise the bound to it."""
        # The search gets a margin, so that rounding cannot make it offer one route for ever.
        strict = limit * (1 - TIE)
        while self._best.value >= limit:
            walk, _ = self._walks.cheapest(self._costs, strict - self._distance)
            if walk is None:
                self._best.raise_bound(strict)
                return
            outcomes = self._sight.outcomes(self._survey, walk.without_loops())
            self._best.offer(outcomes, outcomes.worst)
            if not self._gate(outcomes.trip, outcomes.if_failed >= limit):
                self._walks.forbid_loops(walk)

    def _gate(self, trip: Trip, spoils: Flags) -> bool:
        """Gate the tree edges that spoil the trip. False if none of them is new."""
        survey, tails = self._survey, trip.nodes[:-1]
        on_tree = survey.tree.parent_edge[tails] == trip.edges
        fresh = [top for top in tails[spoils & on_tree].tolist() if top not in self._gated]
        for top in fresh:
            edge = int(survey.tree.parent_edge[top])
            watchers = self._sight.watchers(survey.network, edge)
            prices = survey.early_detours(watchers, np.full(len(watchers), top, np.int32))
            self._walks.add_gate(top, edge, watchers, prices)
        self._gated.update(fresh)
        return bool(fresh)
