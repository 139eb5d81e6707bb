"""Lower bounds from putting a price on each resource in place of its limit."""

from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from surefoot.arrays import Floats, Indices
from surefoot.kernels import ShortestPaths, shortest_paths
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.search import Search

_MOST_ROUNDS = 60
_CLOSE_ENOUGH = 1e-5
_HIGHEST_PRICE = 1e6
_ROUNDING = 1e-13


class Pricing(NamedTuple):
    """Prices for the resources, and the lower bound that they give."""

    prices: Floats
    bound: float


def best_pricing(network: Network, search: Search, start: Floats | None = None) -> Pricing:
    """Maximise the Lagrangian bound by Kelley's cutting planes, one Dijkstra run a round.

    Deviations and waiting are left out, so any prices give a valid bound. Each path met on the
    way is offered to `search`.
    """
    room = _room(network)
    prices = np.zeros(network.resource_count) if start is None else start
    best, model = Pricing(prices, -np.inf), None
    for _ in range(_MOST_ROUNDS):
        tree = _tree_to_target(network, prices)
        bound = float(tree.distance[network.source] - prices @ room)
        if bound > best.bound:
            best = Pricing(prices, bound)
        if bound > search.cutoff:
            break
        arcs = _path_from_source(network, tree)
        search.offer(network, arcs)
        if best.bound > search.cutoff or search.is_over:
            break
        cost = float(network.cost[arcs].sum())
        model = model or _PriceModel(room, max(cost, float(network.cost.mean())) or 1.0)
        proposal = model.with_path(cost, network.use[:, arcs].sum(axis=1))
        if proposal is None or proposal.bound - best.bound <= _CLOSE_ENOUGH * abs(best.bound):
            break
        prices = proposal.prices
    return best


def affordable_part(network: Network, prices: Floats, cutoff: float) -> Network:
    """Without the arcs through which every path's bound passes `cutoff`."""
    lengths = _priced(network, prices)
    before = shortest_paths(network.forward, lengths, network.source).distance
    after = _tree_to_target(network, prices).distance
    through = before[network.tails] + lengths + after[network.heads]
    return network.part(np.flatnonzero(through <= cutoff + prices @ _room(network)))


def costs_to_go(network: Network, pricings: Floats) -> Floats:
    """`[node, i]`: the priced distance to the target, less the price of the limits."""
    limits = _room(network) + network.opens[:, network.source]
    columns = [_tree_to_target(network, prices).distance - prices @ limits for prices in pricings]
    return np.ascontiguousarray(np.transpose(columns))


def _room(network: Network) -> Floats:
    """How much of each resource a path may use; 0 where only stops on the way limit it."""
    starts = network.opens[:, network.source]
    room = network.closes[:, network.target] - starts
    return np.where(np.isfinite(room), room + _ROUNDING * np.abs(starts), 0.0)


def _priced(network: Network, prices: Floats) -> Floats:
    lengths = network.cost
    for row in np.flatnonzero(prices):
        lengths = lengths + prices[row] * network.use[row]
    return lengths


def _tree_to_target(network: Network, prices: Floats) -> ShortestPaths:
    return shortest_paths(network.backward, _priced(network, prices), network.target)


def _path_from_source(network: Network, tree: ShortestPaths) -> Indices:
    arcs, node = [], network.source
    while node != network.target:
        arcs.append(tree.parent_edge[node])
        node = tree.parent[node]
    return np.array(arcs, dtype=np.int32)


class _PriceModel:
    """The prices that are best against the paths seen so far: a small LP, scaled to near 1."""

    def __init__(self, room: Floats, usual_cost: float) -> None:
        self._lp = pywraplp.Solver.CreateSolver("GLOP")
        self._lp.SetSolverSpecificParametersAsString("max_number_of_iterations: 2000")
        self._usual_cost = usual_cost
        self._shares = np.divide(1, room, out=np.zeros_like(room), where=room > 1e-100)
        self._prices = [self._lp.NumVar(0, _HIGHEST_PRICE * (s > 0), "") for s in self._shares]
        self._bound = self._lp.NumVar(-np.inf, np.inf, "")
        self._lp.Maximize(self._bound)

    def with_path(self, cost: float, use: Floats) -> Pricing | None:
        """The next prices to try, with the most that any prices could give."""
        plane = self._lp.Constraint(-np.inf, cost / self._usual_cost)
        plane.SetCoefficient(self._bound, 1)
        for price, spare in zip(self._prices, (1 - use * self._shares).tolist(), strict=True):
            plane.SetCoefficient(price, spare)
        if self._lp.Solve() != pywraplp.Solver.OPTIMAL:
            return None
        prices = np.maximum([price.solution_value() for price in self._prices], 0) * self._shares
        return Pricing(prices * self._usual_cost, self._bound.solution_value() * self._usual_cost)
