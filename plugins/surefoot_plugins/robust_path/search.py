"""What the stages of one search share: the best path, the bound, and the effort left."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from surefoot.arrays import Indices
from surefoot.plugin import Context
from surefoot_plugins.robust_path.network import Network

_GAP = 1e-9
_LARGEST_EXACT_SUM = 1e11


@dataclass(eq=False)
class Search:
    """A search for the cheapest path of `network`, or with `any_path`, for the first."""

    network: Network
    context: Context
    max_labels: int
    """The most labels in memory at once."""
    effort: float = math.inf
    """The most labels in all."""
    any_path: bool = False
    on_change: Callable[["Search", bool], None] | None = None
    """Hears of a better bound or, with True, a better path."""
    arcs: Indices | None = field(default=None, init=False)
    cost: float = field(default=math.inf, init=False)
    bound: float = field(default=0.0, init=False)
    labels: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        costs = self.network.cost
        total = float(costs.sum())
        self._has_whole_costs = total < _LARGEST_EXACT_SUM and (costs == np.floor(costs)).all()
        self.cutoff = total * (1 + _GAP)
        """Only a path that costs at most this is still of interest."""

    @property
    def is_proved(self) -> bool:
        return self.bound > self.cutoff

    @property
    def is_over(self) -> bool:
        return self.is_proved or self.context.stopped or self.labels >= self.effort

    @contextmanager
    def at_most(self, labels: int) -> Iterator[None]:
        """Within the block, the search is over after this many more labels."""
        effort, self.effort = self.effort, min(self.effort, self.labels + labels)
        try:
            yield
        finally:
            self.effort = effort

    def offer(self, part: Network, arcs: Indices) -> None:
        """Take a path of a `part` of the network if it is better, and keeps every limit."""
        is_better = part.cost[arcs].sum() <= self.cutoff
        if is_better and self.network.keeps_limits(part.origins[arcs]):
            self.take(part, arcs)

    def take(self, part: Network, arcs: Indices) -> None:
        """Take a path that is known to be better, and to keep every limit."""
        self.arcs, self.cost = part.origins[arcs], float(part.cost[arcs].sum())
        step = 0.999 if self._has_whole_costs else max(_GAP * self.cost, math.ulp(0.0))
        self.cutoff = -math.inf if self.any_path else self.cost - step
        if self.on_change is not None:
            self.on_change(self, True)

    def raise_bound(self, bound: float) -> None:
        """Record that no path within the cutoff costs less than `bound`."""
        if bound > self.bound:
            self.bound = bound
            if self.on_change is not None:
                self.on_change(self, False)
