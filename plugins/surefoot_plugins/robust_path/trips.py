"""What one resource comes to along one path: usually, at worst, and in which scenario."""

from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Array, Floats, Wholes
from surefoot.kernels import kernel
from surefoot_plugins.robust_path.budget import Budget
from surefoot_plugins.robust_path.resources import ROUNDING, Resource


@dataclass(frozen=True, eq=False)
class Trip:
    """One resource along one path. Stop i comes after i edges, so step i leads to stop i + 1."""

    resource: Resource
    nodes: Array
    edges: Array
    budget: Budget
    usual: Floats
    worst: Floats
    last_wait: Wholes
    """For each stop's worst case, the stop before which deviations make no difference."""

    @classmethod
    def along(cls, resource: Resource, nodes: Array, edges: Array, budget: Budget) -> "Trip":
        use, opens = resource.use[edges], resource.opens[nodes]
        worst, last_wait = worst_amounts(use, resource.deviation[edges], opens, budget)
        return cls(resource, nodes, edges, budget, amounts(use, opens), worst, last_wait)

    @property
    def has_amounts(self) -> bool:
        """False for time in a problem that has only capacities."""
        resource = self.resource
        return resource.is_limited or bool(self.usual.any() or resource.deviation.any())

    def breaks(self, reached: Floats) -> Array:
        """At which stops these amounts, from the source on, pass the limit."""
        allowed = self.resource.allowed(self.nodes[0], 2 * ROUNDING)
        return reached > allowed[self.nodes[: len(reached)]]

    @property
    def tightest_stop(self) -> int:
        """The last of the stops with the least to spare, among those that deviations reach."""
        spare = self.resource.closes[self.nodes] - self.worst
        deviating = np.append(0, (self.resource.deviation[self.edges] > 0).cumsum())
        spare[(deviating == deviating[self.last_wait]) | (self.budget.largest == 0)] = np.inf
        return len(spare) - 1 - int(np.argmin(spare[::-1]))

    def worst_shares(self, stop: int) -> Floats:
        """The share of its deviation that each step adds in the worst case for `stop`."""
        steps = self.steps_by_harm(stop)
        shares = np.zeros(len(self.edges))
        shares[steps] = np.clip(self.budget.after(stop) - np.arange(len(steps)), 0, 1)
        return shares

    def steps_by_harm(self, stop: int) -> Array:
        """The steps that can make `stop` worse, largest deviation first."""
        deviation = self.resource.deviation[self.edges]
        steps = np.arange(self.last_wait[stop], stop)
        steps = steps[deviation[steps] > 0]
        return np.asarray(steps[np.argsort(-deviation[steps], kind="stable")])


def amounts(use: Floats, opens: Floats) -> Floats:
    """The amount at each stop, after any waiting. `use` may hold one trip a row.

    >>> amounts(np.array([2.0, 3.0]), np.array([0.0, 5.0, 0.0])).tolist()
    [0.0, 5.0, 8.0]
    """
    travelled = np.zeros((*use.shape[:-1], len(opens)))
    np.cumsum(use, axis=-1, out=travelled[..., 1:])
    return np.maximum(travelled + np.maximum.accumulate(opens - travelled, axis=-1), opens)


def worst_amounts(
    use: Floats, deviation: Floats, opens: Floats, budget: Budget
) -> tuple[Floats, Wholes]:
    """The worst amount at each stop of a path, and where that scenario last waited. O(kΓ)."""
    if budget.covers_every_edge(len(use)):
        use, budget = use + deviation, Budget.fixed(0)
    useful = np.minimum(budget.along(len(use)), np.count_nonzero(deviation))
    return _worst_amounts(use, deviation, opens, budget.levels(useful), budget.fraction)


@kernel
def _worst_amounts(
    use: Floats, deviation: Floats, opens: Floats, levels: Wholes, fraction: float
) -> tuple[Floats, Wholes]:
    stride = 2 if fraction else 1
    amount, since = np.full(levels[-1] + 1, opens[0]), np.zeros(levels[-1] + 1, np.int64)
    worst, last_wait = np.full(len(opens), opens[0]), np.zeros(len(opens), np.int64)
    for step in range(len(use)):
        for level in range(len(amount) - 1, -1, -1):
            before, lower = amount[level], level
            if level >= stride and amount[level - stride] + deviation[step] > before:
                before, lower = amount[level - stride] + deviation[step], level - stride
            if level % stride and amount[level - 1] + fraction * deviation[step] > before:
                before, lower = amount[level - 1] + fraction * deviation[step], level - 1
            amount[level], since[level] = before + use[step], since[lower]
            if amount[level] <= opens[step + 1]:
                amount[level], since[level] = opens[step + 1], step + 1
        worst[step + 1], last_wait[step + 1] = amount[levels[step + 1]], since[levels[step + 1]]
    return worst, last_wait
