"""Routes of least expected length, when at most one edge fails and each with a given chance.

An arc's excess (see `tree`) is paid only if neither it nor an edge before it has failed, and a
failure costs its detour's excess. So the expected excess adds up along the route as `walks.Costs`
does, with the chance of having met no failure as the weight.
"""

from collections.abc import Iterator

import numpy as np

from surefoot.arrays import Floats
from surefoot.kernels import build_adjacency, shortest_paths
from surefoot_plugins.orp.network import arc_ways
from surefoot_plugins.orp.survey import Outcomes, Survey
from surefoot_plugins.orp.walks import Costs, WalkSearch


def expected_length(outcomes: Outcomes, chances: Floats) -> float:
    """A failure of chance 0 costs nothing, even if it would strand the traveller."""
    chance = chances[outcomes.trip.edges]
    possible = chance > 0
    return outcomes.length + float(
        chance[possible] @ (outcomes.if_failed[possible] - outcomes.length)
    )


class BestResponse:
    """Searches against one set of chances after another. Safe edges must have chance 0.

    With `never_stranded`, routes must survive even the failures of chance 0.
    """

    def __init__(self, survey: Survey, source: int, never_stranded: bool) -> None:
        self._survey, self._distance = survey, survey.distance(source)
        self._walks = WalkSearch(survey, source)
        self._approach = survey.approach(source)
        forward = survey.network.forward
        self._tails, ways = arc_ways(survey.network)
        self._detours = survey.floors[ways]
        fatal = np.isinf(self._detours) & never_stranded
        self._steps = np.where(fatal, np.inf, survey.arc_excess)
        one_way = np.ones(len(ways), np.bool_)
        self._backward = build_adjacency(len(self._approach), forward.heads, self._tails, one_way)

    def routes(self, chances: Floats, limit: float) -> Iterator[tuple[Outcomes | None, float]]:
        """Ever higher bounds on the expected length, each with a route worth trying.

        The last route is the best there is, or None if none is below `limit`.
        """
        limit -= self._distance
        costs = self._costs(chances, limit)
        while True:
            walk, bound = self._walks.cheapest(costs, limit)
            outcomes = None if walk is None else self._survey.outcomes(walk.without_loops())
            has_loops = walk is not None and self._walks.forbid_loops(walk)
            yield outcomes, self._distance + bound
            if not has_loops:
                return

    def _costs(self, chances: Floats, limit: float) -> Costs:
        chance = chances[self._survey.network.forward.edges]
        toll = chance * np.where(chance > 0, self._detours, 0.0)
        weight = self._least_weight(chance, float(chances.sum()), limit)
        closed = np.isinf(self._steps)
        least = np.where(closed, np.inf, weight * np.where(closed, 0.0, self._steps) + toll)
        onward = shortest_paths(self._backward, least, self._survey.network.target).distance
        return Costs(self._steps, chance, toll, weight, onward)

    def _least_weight(self, chance: Floats, total: float, limit: float) -> float:
        """A bound on the chance that a route below `limit` meets no failure.

        It leaves each node by one edge only. The higher the bound, the fewer nodes it can pass.
        """
        riskiest = np.zeros(len(self._approach))
        np.maximum.at(riskiest, self._tails, chance)
        weight, within = 0.0, np.isfinite(self._approach)
        while True:
            higher = 1 - min(total, float(riskiest[within].sum()))
            if higher < weight + 0.01:
                return max(weight, higher)
            weight = higher
            within &= self._approach * weight <= limit
