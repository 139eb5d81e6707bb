"""From which stop of a route the traveller sees each of its edges."""

from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Flags, Indices
from surefoot.kernels import kernel
from surefoot.plugin import Instance
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.survey import TIE, Outcomes, Survey, Trip


@dataclass(frozen=True)
class Sight:
    """How far ahead a failure shows: `reach` edges, or that length if `by_length`.

    It is measured along the route, or with `sideways` along any edges.
    """

    reach: float = 0.0
    by_length: bool = False
    sideways: bool = False

    @classmethod
    def of(cls, instance: Instance) -> "Sight":
        params = instance.params
        if params.get("radius") is not None:
            return cls(params["radius"] * (1 + TIE), by_length=True)
        return cls(float(params.get("hops") or 0), sideways=params.get("sight") == "network")

    def first_stops(self, network: Network, trip: Trip) -> Indices:
        """For each edge of the trip, the first stop that sees it."""
        if self.sideways:
            return _first_stops_sideways(network, trip.nodes, trip.edges, self.reach)
        steps = np.arange(len(trip.edges))
        marks = trip.arrivals(network.lengths)[:-1] if self.by_length else steps
        return np.searchsorted(marks, marks - self.reach).astype(np.int32)

    def outcomes(self, survey: Survey, trip: Trip) -> Outcomes:
        """For a traveller who turns off at the first stop that sees the failure."""
        if self.reach == 0 and not (self.by_length or self.sideways):
            return survey.outcomes(trip)
        stops, parent_edge = self.first_stops(survey.network, trip), survey.tree.parent_edge
        tops = np.full(len(stops), -1, np.int32)
        for ends in (trip.nodes[:-1], trip.nodes[1:]):
            matters = (parent_edge[ends] == trip.edges) & ~survey.network.safe[trip.edges]
            tops[matters] = ends[matters]
        return survey.outcomes_from(trip, stops, survey.early_detours(trip.nodes[stops], tops))

    def watchers(self, network: Network, edge: int) -> Indices:
        """The nodes that see the edge sideways, in rising order."""
        return np.flatnonzero(_within_hops(network, edge, self.reach)).astype(np.int32)


@kernel
def _within_hops(network: Network, edge: int, hops: float) -> Flags:
    offsets, tails, edges = network.backward
    away, queue = np.full(len(offsets) - 1, np.inf), np.empty(len(offsets) + 1, np.int32)
    taken = added = 0
    for end in (network.sources[edge], network.targets[edge]):
        for arc in range(offsets[end], offsets[end + 1]):
            if edges[arc] == edge:
                away[tails[arc]], queue[added], added = 0.0, tails[arc], added + 1
    while taken < added and away[queue[taken]] < hops:
        node, taken = queue[taken], taken + 1
        for tail in tails[offsets[node] : offsets[node + 1]]:
            if away[tail] == np.inf:
                away[tail], queue[added], added = away[node] + 1, tail, added + 1
    return away < np.inf


@kernel
def _first_stops_sideways(network: Network, nodes: Indices, edges: Indices, hops: float) -> Indices:
    """One search from all stops in turn. A node is passed again only when it has come nearer."""
    forward = network.forward
    nearest = np.full(len(forward.offsets) - 1, np.inf)
    seen_from = np.full(len(network.lengths), len(nodes), np.int32)
    queue = np.empty(len(nearest), np.int32)
    for stop in range(len(edges)):
        nearest[nodes[stop]], queue[0] = 0.0, nodes[stop]
        taken, added = 0, 1
        while taken < added:
            node, taken = queue[taken], taken + 1
            for arc in range(forward.offsets[node], forward.offsets[node + 1]):
                head, edge = forward.heads[arc], forward.edges[arc]
                seen_from[edge] = min(seen_from[edge], stop)
                if nearest[node] + 1 <= hops and nearest[node] + 1 < nearest[head]:
                    nearest[head], queue[added], added = nearest[node] + 1, head, added + 1
    stops = np.empty(len(edges), np.int32)
    for step in range(len(edges)):
        stops[step] = seen_from[edges[step]]
    return stops
