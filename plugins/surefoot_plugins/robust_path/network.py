"""The problem as the searches see it: one-way arcs, and a row of numbers for each resource."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from surefoot.arrays import Array, Flags, Floats, Indices
from surefoot.kernels import Adjacency, build_adjacency
from surefoot.plugin import Instance
from surefoot_plugins.robust_path.budget import Budget
from surefoot_plugins.robust_path.resources import Resource, is_plain_sum
from surefoot_plugins.robust_path.trips import worst_amounts


@dataclass(frozen=True, eq=False)
class Network:
    """`use` and `deviation` have a column for each arc, `opens` and `closes` for each node."""

    source: int
    target: int
    tails: Indices
    heads: Indices
    edges: Indices
    """The problem's edge that each arc runs along."""
    origins: Indices
    """Each arc's position in the whole network, of which this one may be a part."""
    cost: Floats
    use: Floats
    deviation: Floats
    opens: Floats
    closes: Floats
    budget: Budget

    @classmethod
    def of(cls, instance: Instance, resources: Sequence[Resource], budget: Budget) -> "Network":
        problem, source = instance.problem, instance.params["source"]
        two_way = np.flatnonzero(~problem.edge_directed)
        edges = np.concatenate([np.arange(problem.edge_count), two_way]).astype(np.int32)

        def rows(values: list[Floats], width: int) -> Floats:
            return np.array(values, dtype=np.float64).reshape(len(resources), width)

        use = rows([resource.use[edges] for resource in resources], len(edges))
        deviation = rows([resource.deviation[edges] for resource in resources], len(edges))
        if budget.covers_every_edge(problem.node_count - 1):
            use, budget = use + deviation, Budget.fixed(0)
        return cls(
            source=source,
            target=instance.params["target"],
            tails=np.concatenate([problem.sources, problem.targets[two_way]]),
            heads=np.concatenate([problem.targets, problem.sources[two_way]]),
            edges=edges,
            origins=np.arange(len(edges), dtype=np.int32),
            cost=instance.edges["cost"][edges],
            use=use,
            deviation=deviation if budget.largest else np.zeros_like(deviation),
            opens=rows([resource.opens for resource in resources], problem.node_count),
            closes=rows([resource.allowed(source) for resource in resources], problem.node_count),
            budget=budget if deviation.any() else Budget.fixed(0),
        )

    @property
    def node_count(self) -> int:
        return int(self.opens.shape[1])

    @property
    def resource_count(self) -> int:
        return len(self.use)

    @property
    def has_windows(self) -> bool:
        """Whether the first resource is time with windows along the way. No other can be."""
        if self.resource_count == 0:
            return False
        return not is_plain_sum(self.opens[0], self.closes[0], self.source, self.target)

    @cached_property
    def forward(self) -> Adjacency:
        one_way = np.ones(len(self.tails), dtype=bool)
        return build_adjacency(self.node_count, self.tails, self.heads, one_way)

    @cached_property
    def backward(self) -> Adjacency:
        one_way = np.ones(len(self.tails), dtype=bool)
        return build_adjacency(self.node_count, self.heads, self.tails, one_way)

    def part(self, arcs: Array) -> "Network":
        """Only these arcs, with their nodes renumbered."""
        tails, heads = self.tails[arcs], self.heads[arcs]
        kept = np.zeros(self.node_count, dtype=bool)
        kept[tails] = kept[heads] = kept[self.source] = kept[self.target] = True
        nodes, renumbered = np.flatnonzero(kept), kept.cumsum(dtype=np.int32) - 1
        return replace(
            self,
            source=int(renumbered[self.source]),
            target=int(renumbered[self.target]),
            tails=renumbered[tails],
            heads=renumbered[heads],
            edges=self.edges[arcs],
            origins=self.origins[arcs],
            cost=self.cost[arcs],
            use=self.use.take(arcs, axis=1),
            deviation=self.deviation.take(arcs, axis=1),
            opens=self.opens.take(nodes, axis=1),
            closes=self.closes.take(nodes, axis=1),
        )

    def closing(self, closed: Flags) -> "Network":
        """With the same numbering, but an infinite cost on the `closed` arcs."""
        return replace(self, cost=np.where(closed, np.inf, self.cost))

    def costed_by_use(self) -> "Network":
        """With costs that favour the arcs that use least of every resource."""
        peaks = self.use + self.deviation / 2
        totals = peaks.sum(axis=1, keepdims=True)
        return replace(self, cost=(peaks / np.where(totals > 0, totals, 1)).sum(axis=0))

    def nodes_along(self, arcs: Array) -> Array:
        return np.append(self.source, self.heads[arcs])

    def keeps_limits(self, arcs: Array) -> bool:
        nodes = self.nodes_along(arcs)
        for use, deviation, opens, closes in zip(
            self.use, self.deviation, self.opens, self.closes, strict=True
        ):
            worst, _ = worst_amounts(use[arcs], deviation[arcs], opens[nodes], self.budget)
            if (worst > closes[nodes]).any():
                return False
        return True
