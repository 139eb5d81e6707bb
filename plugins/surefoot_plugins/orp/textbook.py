"""Algorithms 1, 2 and 4 of Senatore's "Robust Path Planning" as printed, to compare with."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from surefoot.kernels import shortest_paths
from surefoot_plugins.orp.network import arc_ways, without
from surefoot_plugins.orp.robust_lengths import RobustTree, robust_tree_above
from surefoot_plugins.orp.survey import Outcomes, Survey, Trip
from surefoot_plugins.orp.tree import Detours, follow


class LabelSetting(Survey):
    """Algorithm 1, with a whole shortest-path run for each edge of the tree. O(nm log n)."""

    @cached_property
    def detours(self) -> Detours:
        network, tree = self.network, self.tree
        excess = np.full(len(tree.parent), np.inf)
        for node in tree.preorder[1:].tolist():
            self.check_stop()
            lengths = without(network, frozenset([int(tree.parent_edge[node])])).lengths
            distance = shortest_paths(network.backward, lengths, network.target).distance
            excess[node] = distance[node] - tree.distance[node]
        return Detours(excess, np.full(len(excess), -1, np.int32))

    @cached_property
    def robust(self) -> RobustTree:
        return robust_tree_above(self.network, self.tree.distance, self.floors)


class LabelCorrecting(LabelSetting):
    """Algorithm 2, which corrects all arcs in rounds, as Bellman-Ford does: at most n rounds."""

    @cached_property
    def robust(self) -> RobustTree:
        forward, count = self.network.forward, len(self.tree.parent)
        tails, ways = arc_ways(self.network)
        steps, floors = self.arc_excess, self.floors[ways]
        excess = np.full(count, np.inf)
        next_node, next_edge = np.full(count, -1, np.int32), np.full(count, -1, np.int32)
        excess[self.network.target] = 0.0
        while True:
            self.check_stop()
            offers = np.maximum(steps + excess[forward.heads], floors)
            better = np.flatnonzero(offers < excess[tails])
            if len(better) == 0:
                return RobustTree(excess, next_node, next_edge)
            better = better[np.argsort(offers[better])]
            nodes, first = np.unique(tails[better], return_index=True)
            best = better[first]
            excess[nodes] = offers[best]
            next_node[nodes], next_edge[nodes] = forward.heads[best], forward.edges[best]


def routes_by_edge_removal(survey: Survey, source: int) -> Iterator[Outcomes]:
    """Algorithm 4: take a shortest route, close its critical edge in that direction, and again."""
    network = survey.network
    by_arc = network.forward._replace(edges=np.arange(len(network.forward.edges), dtype=np.int32))
    lengths = network.lengths[network.forward.edges]
    while True:
        distance, previous, previous_arc, _ = shortest_paths(by_arc, lengths, source)
        if math.isinf(distance[network.target]):
            return
        nodes = follow(previous, network.target)[::-1]
        arcs = previous_arc[nodes[1:]]
        route = survey.outcomes(Trip(nodes, network.forward.edges[arcs]))
        yield route
        if route.critical_step is None:
            return
        lengths[arcs[route.critical_step]] = np.inf
