"""What a route is worth, from the definition, and the checks that all eight solvers need."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surefoot.arrays import Array, Flags, Floats, Indices
from surefoot.plugin import Instance, Path, Solution, numeric_column, require, require_equal
from surefoot.text import number, quoted
from surefoot_plugins.orp.network import height_above_target, network_of, without
from surefoot_plugins.orp.verification.distances import (
    Known,
    intact_ways,
    reaches,
    swap_edges,
    ways_round,
)

TOLERANCE = 1e-6
# Arcs that the detour searches may look at, so that no shape of graph makes verifying slow.
_EFFORT, _EFFORT_PER_EDGE = 100_000_000, 50


@dataclass(frozen=True)
class Route:
    """A simple path to the target. `arrivals` is the length travelled at each of its nodes."""

    nodes: Indices
    edges: Indices
    arrivals: Floats

    @property
    def length(self) -> float:
        return float(self.arrivals[-1])

    def worst(self, if_failed: Floats) -> float:
        return float(np.fmax.reduce(if_failed, initial=self.length))


class Referee:
    """Distances in the network without the `closed` edges. `safe` replaces the attribute."""

    def __init__(
        self, instance: Instance, closed: frozenset[int] = frozenset(), safe: Flags | None = None
    ) -> None:
        self.instance, self.problem = instance, instance.problem
        self.source: int = instance.params["source"]
        network = without(instance.derived(network_of), closed)
        self.network = network if safe is None else network._replace(safe=safe)
        self.intact = intact_ways(network.backward, network.lengths, network.target)
        self.distance = self.intact.distance + height_above_target(instance, slice(None))
        self._effort = np.array([_EFFORT + _EFFORT_PER_EDGE * self.problem.edge_count])
        self.is_sure = True
        """Whether every detour asked for was worked out."""

    def without(self, failed: frozenset[int]) -> "Referee":
        return Referee(self.instance, failed) if failed else self

    @property
    def remark(self) -> str | None:
        """What was not established."""
        return None if self.is_sure else "Some detours were too costly to work out again."

    @cached_property
    def known(self) -> Known:
        network, intact, count = self.network, self.intact, self.problem.node_count
        known = Known(np.full(count, np.nan), np.full(count, -1, np.int32))
        farthest_first = intact.by_place[:0:-1].copy()
        searching = self.problem.edge_directed.any()
        # Searches are quicker on most undirected networks too, but only swaps have a bound.
        effort = self._effort if searching else np.array([10 * self.problem.edge_count])
        ways_round(
            network.forward, network.lengths, intact, known, farthest_first, farthest_first, effort
        )
        if effort[0] <= 0 and searching:
            self.is_sure = False
        elif effort[0] <= 0:
            self._swap_edges(known)
        return known

    def _swap_edges(self, known: Known) -> None:
        network, intact = self.network, self.intact
        trips = network.lengths + intact.distance[network.sources]
        trips += intact.distance[network.targets]
        trips[intact.onward_edge[intact.by_place[1:]]] = np.inf
        edges = np.argsort(trips)[: np.isfinite(trips).sum()]
        swap_edges(intact, known, network.sources[edges], network.targets[edges], trips[edges])

    def distances_without(self, starts: Indices, edges: Indices) -> Floats:
        """The distance from each start with its edge gone. NaN if that was too costly to find."""
        network, intact = self.network, self.intact
        ends = network.sources[edges]
        ends = np.where(intact.onward_edge[ends] == edges, ends, network.targets[edges])
        on_tree = intact.onward_edge[ends] == edges
        extra = np.where(on_tree, self.known.extra[starts], 0.0)
        ahead = on_tree & (ends != starts)
        if ahead.any():
            extra[ahead] = ways_round(
                network.forward,
                network.lengths,
                intact,
                self.known,
                starts[ahead],
                ends[ahead],
                self._effort,
            )
            self.is_sure &= not np.isnan(extra).any()
        return np.asarray(self.distance[starts] + extra)

    def route(
        self, path: Path, start: int | None = None, failed: frozenset[int] = frozenset()
    ) -> Route:
        """The path, which must be simple and lead from `start` (the source) to the target."""
        ids, start = self.problem.node_ids, self.source if start is None else start
        ends = ids[start], ids[self.network.target]
        require(
            (path.nodes[0], path.nodes[-1]) == ends,
            f"Path {quoted(path.id)} does not lead from {quoted(ends[0])} to {quoted(ends[1])}.",
        )
        require(len(set(path.nodes)) == len(path.nodes), f"Path {quoted(path.id)} has a loop.")
        nodes = np.fromiter(map(ids.positions.__getitem__, path.nodes), np.int32)
        edges = np.array(path.edges, np.int32)
        require(failed.isdisjoint(path.edges), f"Path {quoted(path.id)} takes a failed edge.")
        return Route(nodes, edges, np.cumsum(np.append(0.0, self.instance.edges["length"][edges])))

    def plan(self, solution: Solution) -> Route:
        require(solution.paths, "The solution has no path.")
        return self.route(solution.paths[0])

    def shortest(self, solution: Solution) -> Route:
        """The path named `shortest`, or else the plan, which must then be a shortest one."""
        named = [path for path in solution.paths if path.id == "shortest"]
        route = self.route((named or solution.paths)[0])
        self.require_length("The shortest route's length", route.length, self.distance[self.source])
        return route

    def if_failed(self, route: Route, stops: Indices | None = None) -> Floats:
        """The trip's length when each edge fails and is seen from its stop (or on reaching it).

        NaN for a safe edge, and for a detour that was too costly to work out.
        """
        at = slice(-1) if stops is None else stops
        lengths = route.arrivals[at] + self.distances_without(route.nodes[at], route.edges)
        return np.where(self.network.safe[route.edges], np.nan, lengths)

    def survives(self) -> bool:
        """Whether there is surely a route on which no one failure strands the traveller."""
        backward, intact = self.network.backward, self.intact
        fatal = intact.onward_edge[backward.heads] == backward.edges
        fatal &= ~self.network.safe[backward.edges] & ~np.isfinite(self.known.extra[backward.heads])
        return bool(reaches(backward, ~fatal, self.network.target)[self.source])

    @cached_property
    def rounding(self) -> float:
        """How far sums can be off where negative lengths cancel positive ones."""
        return 1e-9 + 1e-11 * float(np.abs(height_above_target(self.instance, slice(None))).max())

    def agree(self, claimed: Floats | float, actual: Floats | float) -> Flags:
        return np.isclose(claimed, actual, rtol=TOLERANCE, atol=self.rounding)

    def require_length(self, what: str, claimed: object, actual: float) -> None:
        if not (isinstance(claimed, float) and self.agree(claimed, actual)):
            require_equal(what, claimed, float(actual))

    def require_worst(self, what: str, claimed: object, actual: float) -> None:
        """For a maximum over failures, of which some may not have been worked out."""
        amount = math.inf if claimed is None else claimed
        if self.is_sure or not (isinstance(amount, int | float) and amount >= actual):
            self.require_length(what, claimed, actual)

    def check_metrics(self, solution: Solution, **actual: float) -> None:
        """A solution from elsewhere may leave metrics out. Those it gives must be true."""
        for name, value in actual.items():
            if name in solution.metrics:
                is_worst = name.endswith("robust_length")
                check = self.require_worst if is_worst else self.require_length
                check(f"The metric {name}", solution.metrics[name], value)

    def check_price(self, solution: Solution) -> None:
        least = float(self.distance[self.source])
        self.check_metrics(solution, nominal_objective=least)
        price = solution.metrics.get("price_of_robustness")
        if abs(least) > self.rounding and "price_of_robustness" in solution.metrics:
            require_equal("The price of robustness", price, (solution.objective or 0) / least)
        elif least == 0 and self.instance.edges["length"].min(initial=0) >= 0:
            require(price is None, "There is no price of robustness when the shortest length is 0.")

    def check_route_claims(self, solution: Solution, plan: Route, if_failed: Floats) -> None:
        """The metrics and the table of detours of an answer whose plan is one route."""
        worst = plan.worst(if_failed)
        self.check_metrics(solution, nominal_length=plan.length, robust_length=worst)
        self.check_price(solution)
        if "critical_edge" in solution.metrics and self.is_sure:
            edge = solution.metrics["critical_edge"]
            lengths = np.array([plan.length]) if edge is None else if_failed[plan.edges == edge]
            require(
                self.agree(lengths, worst).any(),
                f"The critical edge is given as {quoted(edge)}, but that is not the worst failure.",
            )
        if "detours" in solution.tables:
            self.check_detours(solution, plan, if_failed)

    def check_detours(self, solution: Solution, plan: Route, if_failed: Floats) -> None:
        table, may_fail = solution.tables["detours"], ~self.network.safe[plan.edges]
        edges, actual = plan.edges[may_fail], if_failed[may_fail]
        listed = numeric_column(table.columns, "edge") if len(table) else np.empty(0)
        require(
            np.array_equal(listed, edges),
            "The table of detours must list the plan's edges that can fail, in order.",
        )
        claimed = lengths_in(table.columns, "length")
        wrong = np.flatnonzero(~self.agree(claimed, actual) & ~np.isnan(actual))
        for row in wrong[:1]:
            what = f"The trip's length when {self.problem.describe_edge(int(edges[row]))} fails"
            require(False, f"{what} is {number(actual[row])}, not {number(claimed[row])}.")


def lengths_in(columns: Mapping[str, Array], name: str) -> Floats:
    """A column of lengths. JSON cannot tell that one of nothing but infinities holds numbers."""
    values = columns.get(name, np.empty(0))
    if len(values) == 0 or (values.dtype == object and all(value is None for value in values)):
        return np.full(len(values), np.inf)
    return numeric_column(columns, name)
