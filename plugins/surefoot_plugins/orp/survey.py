"""What all eight solvers first find out about a network, and the trips they judge with it."""

import copy
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import shortest_paths
from surefoot_plugins.orp.detours import all_detours, detours_from_start
from surefoot_plugins.orp.early_detours import Workspace, early_detours, workspace_for
from surefoot_plugins.orp.network import Network, arc_ways, ways_of
from surefoot_plugins.orp.robust_lengths import RobustTree, robust_tree, shortest_within
from surefoot_plugins.orp.tree import Detours, follow, tree_of

TIE = 1e-9
"""Lengths that differ by less than this share are equal."""


class Stopped(Exception):
    """The solver was stopped in the middle of something that is of no use half done."""


class OutOfRoom(Stopped):
    """A search would take more memory than is allowed."""


@dataclass(frozen=True, eq=False)
class Trip:
    """A walk by positions: `edges[i]` leads from `nodes[i]` to `nodes[i + 1]`."""

    nodes: Indices
    edges: Indices

    def __post_init__(self) -> None:
        for name in ("nodes", "edges"):
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), np.int32))

    def is_same(self, other: "Trip") -> bool:
        return np.array_equal(self.edges, other.edges)

    def arrivals(self, lengths: Floats) -> Floats:
        """The length travelled at each stop."""
        return np.concatenate([[0.0], np.cumsum(lengths[self.edges])])

    def without_loops(self) -> "Trip":
        """
        >>> Trip(np.array([0, 1, 2, 1, 3]), np.array([7, 8, 8, 9])).without_loops().edges.tolist()
        [7, 9]
        """
        nodes = self.nodes.tolist()
        last_visit = {node: stop for stop, node in enumerate(nodes)}
        stops = [last_visit[nodes[0]]]
        while stops[-1] < len(self.edges):
            stops.append(last_visit[nodes[stops[-1] + 1]])
        return Trip(self.nodes[stops], self.edges[stops[:-1]])


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A trip, its `length`, and how long it gets `if_failed` at each edge (NaN for a safe one)."""

    trip: Trip
    length: float
    if_failed: Floats

    @cached_property
    def worst(self) -> float:
        """The robust length."""
        return float(np.fmax.reduce(self.if_failed, initial=self.length))

    @property
    def critical_step(self) -> int | None:
        """The first step whose failure is the worst case; None if no failure lengthens the trip."""
        if math.isclose(self.worst, self.length, rel_tol=TIE):
            return None
        return int(np.nanargmax(self.if_failed))

    def steps_worst_first(self) -> list[int]:
        """The steps that can fail."""
        count = np.count_nonzero(~np.isnan(self.if_failed))
        return list(np.argsort(-self.if_failed, kind="stable")[:count].tolist())

    def shifted(self, amount: float) -> "Outcomes":
        return Outcomes(self.trip, self.length + amount, self.if_failed + amount)


def trip_along(next_node: Indices, next_edge: Indices, start: int) -> Trip:
    nodes = follow(next_node, start)
    return Trip(nodes, next_edge[nodes[:-1]])


class Survey:
    """Shortest paths, detours and robust lengths to the target, each found when first needed."""

    def __init__(self, network: Network, stop_flag: Flags | None = None) -> None:
        self.network = network
        self.stop_flag = np.zeros(1, np.bool_) if stop_flag is None else stop_flag
        self.tree = tree_of(network)

    def with_safe(self, safe: Flags | np.bool_) -> "Survey":
        """The survey if these edges were safe too. Distances and detours stay the same."""
        other = copy.copy(self)
        other.network = self.network._replace(safe=self.network.safe | safe)
        for stale in ("robust", "floors"):
            vars(other).pop(stale, None)
        return other

    def check_stop(self) -> None:
        if self.stop_flag[0]:
            raise Stopped

    @cached_property
    def detours(self) -> Detours:
        found = all_detours(self.network, self.tree, self.stop_flag)
        self.check_stop()
        return found

    @cached_property
    def robust(self) -> RobustTree:
        return robust_tree(self.network, self.tree, self.detours.excess)

    @cached_property
    def floors(self) -> Floats:
        """For each way along an edge (see `ways_of`), the excess of the detour if it fails."""
        nodes = self.tree.preorder[1:]
        edges = self.tree.parent_edge[nodes]
        floors = np.zeros(2 * len(self.network.lengths))
        excess = np.where(self.network.safe[edges], 0.0, self.detours.excess[nodes])
        floors[ways_of(self.network, nodes, edges)] = excess
        return floors

    @cached_property
    def arc_excess(self) -> Floats:
        """The excess of each forward arc; infinite if the target is out of reach from its head."""
        _, heads, edges = self.network.forward
        distance, (tails, _) = self.tree.distance, arc_ways(self.network)
        here = np.nan_to_num(distance, posinf=0.0)[tails]
        return np.asarray(self.network.lengths[edges] + distance[heads] - here)

    @cached_property
    def workspace(self) -> Workspace:
        return workspace_for(self.network)

    def approach(self, source: int) -> Floats:
        """For each node, the least excess of a way from `source` through it."""
        there = shortest_paths(self.network.forward, self.network.lengths, source).distance
        return np.asarray(there + self.tree.distance - self.distance(source)).clip(min=0)

    def distance(self, node: int) -> float:
        return float(self.tree.distance[node])

    def robust_length(self, node: int) -> float:
        return self.distance(node) + float(self.robust.excess[node])

    def shortest_trip(self, source: int) -> Trip:
        """The target must be within reach."""
        return trip_along(self.tree.parent, self.tree.parent_edge, source)

    def shortest_within(self, source: int, bound: float) -> Trip | None:
        """A shortest trip among those whose robust length is at most `bound`."""
        least = self.robust_length(source)
        if math.isinf(least) or least > bound * (1 + TIE):
            return None
        bound = max(bound, least) * (1 + TIE)
        return self.shortest_above(self.floors, self.robust.excess, source, bound)

    def shortest_above(self, floors: Floats, robust: Floats, source: int, bound: float) -> Trip:
        """The same for other `floors`. Some trip must be within `bound`, with room for rounding."""
        network, distance = self.network, self.tree.distance
        previous = shortest_within(
            network, distance, floors, robust, source, bound - distance[source]
        )
        back = trip_along(*previous, network.target)
        return Trip(back.nodes[::-1], back.edges[::-1])

    def safest_trip(self, source: int) -> Trip | None:
        """The shortest of the trips of least robust length, if that is finite."""
        return self.shortest_within(source, self.robust_length(source))

    def outcomes(self, trip: Trip) -> Outcomes:
        """For a traveller who learns of a failure on reaching the edge."""
        tails = trip.nodes[:-1]
        on_tree = self.tree.parent_edge[tails] == trip.edges
        excess = np.where(on_tree, self.detours.excess[tails], 0.0)
        return self.outcomes_from(trip, np.arange(len(tails), dtype=np.int32), excess)

    def forewarned(self, source: int) -> Outcomes:
        """The shortest trip, for a traveller who learns of a failure before setting out."""
        trip = self.shortest_trip(source)
        excess = detours_from_start(self.network, self.tree, trip.nodes, self.stop_flag)
        self.check_stop()
        return self.outcomes_from(trip, np.zeros_like(trip.edges), excess)

    def outcomes_from(self, trip: Trip, stops: Indices, excess: Floats) -> Outcomes:
        """For one who turns off at `stops`, on detours of this `excess`."""
        arrivals = trip.arrivals(self.network.lengths)
        lengths = arrivals[stops] + self.tree.distance[trip.nodes[stops]] + excess
        if_failed = np.where(self.network.safe[trip.edges], np.nan, lengths)
        return Outcomes(trip, float(arrivals[-1]), if_failed)

    def early_detours(self, starts: Indices, tops: Indices) -> Floats:
        """The excess of the way from each start round the tree edge above its top, if not -1."""
        excess = early_detours(
            self.network,
            self.tree,
            self.detours,
            self.workspace,
            starts,
            tops,
            False,
            self.stop_flag,
        )
        self.check_stop()
        return excess
