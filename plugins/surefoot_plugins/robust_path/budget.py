"""How many edges may deviate among the first k of a path."""

import math
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.kernels import kernel
from surefoot.plugin import Instance
from surefoot_plugins.robust_path.resources import limited_resources

EVEN_ODDS = 0.5
UNPROTECTED_RISK = 0.75
"""From this risk on, no path needs a budget. Between the two, only long paths need none."""
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Budget:
    """`by_length[k]` is the paper's γ(k), and its last entry holds for all longer paths.

    It never falls. Only a fixed budget, which has one entry, may be fractional.
    """

    by_length: Floats

    @classmethod
    def fixed(cls, gamma: float) -> "Budget":
        return cls(np.array([gamma], dtype=np.float64))

    @property
    def is_fixed(self) -> bool:
        return len(self.by_length) == 1

    @property
    def largest(self) -> float:
        return float(self.by_length[-1])

    @property
    def fraction(self) -> float:
        return self.largest % 1

    def after(self, edge_count: int) -> float:
        return float(self.by_length[min(edge_count, len(self.by_length) - 1)])

    def along(self, edge_count: int) -> Floats:
        """The budget at each stop of a path, from its source."""
        return self.by_length.take(np.arange(edge_count + 1), mode="clip")

    def covers_every_edge(self, longest: int) -> bool:
        """Whether all edges may deviate, on every path of up to `longest` that the table lists."""
        if self.is_fixed:
            return self.largest >= longest
        return bool((self.by_length >= np.arange(len(self.by_length))).all())

    def levels(self, budgets: Floats) -> Array:
        """Where budgets stand in a label's list: 0, 1, 2, … or, with a fraction f, 0, f, 1, …"""
        whole = np.minimum(budgets, 2**30).astype(np.int64)
        return 2 * whole + 1 if self.fraction else whole


def read_budget(instance: Instance) -> Budget:
    """The budget that the parameters describe. Use it through `instance.derived`."""
    params = instance.params
    if params["risk"] is not None:
        budgets = budgets_for_risk(params["risk"], instance.derived(edge_bound))
        return Budget(budgets[-1:] if params["budget"] == "fixed" else budgets)
    if params["gamma_per_edge"] is None:
        return Budget.fixed(params["gamma"])
    lengths = np.arange(instance.derived(edge_bound) + 1 if params["gamma_per_edge"] else 1)
    unrounded = params["gamma"] + params["gamma_per_edge"] * lengths
    # 0.1 × 30 must not be rounded up to 4.
    return Budget(np.ceil(np.asarray(unrounded, dtype=np.float64) * (1 - 1e-14)))


def edge_bound(instance: Instance) -> int:
    """No path that keeps its limits has more edges than this (the paper's Remark 3).

    A path leaves each node once at most, and uses at least that node's least outgoing use. So
    count how many of these, smallest first, fit in each capacity and before the target's latest.
    """
    problem, source, target = instance.problem, instance.params["source"], instance.params["target"]
    bound, two_way = problem.node_count - 1, ~problem.edge_directed
    for resource in limited_resources(instance):
        least = np.full(problem.node_count, np.inf)
        np.minimum.at(least, problem.sources, resource.use)
        np.minimum.at(least, problem.targets[two_way], resource.use[two_way])
        room = resource.allowed(source)[target] - resource.opens[source]
        bound = min(bound, int(np.searchsorted(np.sort(least).cumsum(), room, side="right")))
    return bound


def budgets_for_risk(risk: float, longest: int) -> Floats:
    """For k from 0 to `longest`, the least whole Γ ≤ k whose `risk_bound` is within `risk`, or k.

    >>> budgets_for_risk(0.1, 143)[[1, 5, 143]].tolist()
    [1.0, 5.0, 17.0]
    """
    if risk >= UNPROTECTED_RISK:
        return np.zeros(1)
    if risk == 0:
        return np.arange(longest + 1.0)
    return _least_budgets(risk * (1 + _ROUNDING), longest)


@kernel
def _least_budgets(risk: float, longest: int) -> Floats:
    budgets = np.zeros(longest + 1)
    gamma = covered = 0
    while covered < longest:
        gamma += 1
        # The bound rises with the length, so bisect for the last length that gamma covers.
        low, high = max(covered, gamma), longest
        while low < high:
            middle = (low + high + 1) // 2
            if risk_bound(gamma, middle) <= risk:
                low = middle
            else:
                high = middle - 1
        budgets[covered + 1 : low + 1] = gamma
        covered = low
    return budgets


@kernel
def risk_bound(gamma: int, edge_count: int) -> float:
    """Bertsimas and Sim's bound on the chance of breaking one linear limit: the paper's (26)."""
    first = (gamma + edge_count) // 2
    ways = (
        math.lgamma(edge_count + 1) - math.lgamma(first + 1) - math.lgamma(edge_count - first + 1)
    )
    term = math.exp(ways - edge_count * math.log(2))
    total = term / 2 if (gamma + edge_count) % 2 else term
    for high in range(first, edge_count):
        term *= (edge_count - high) / (high + 1)
        total += term
        if term <= total * 1e-17:
            break
    return total
