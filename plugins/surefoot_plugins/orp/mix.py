"""Drawing a route at random."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Floats
from surefoot_plugins.orp.survey import Outcomes


@dataclass(frozen=True)
class Mix:
    """The traveller's mixed strategy: routes, the likeliest first, with their probabilities."""

    routes: Sequence[Outcomes]
    probabilities: Floats

    @property
    def length(self) -> float:
        """The expected length if nothing fails."""
        return float(self.probabilities @ [route.length for route in self.routes])

    def if_failed(self, edge_count: int) -> Floats:
        """The expected length under each edge's failure."""
        lengths = np.full(edge_count, self.length)
        for route, probability in zip(self.routes, self.probabilities, strict=True):
            lengths[route.trip.edges] += probability * np.nan_to_num(route.if_failed - route.length)
        return lengths

    def worst(self, edge_count: int) -> float:
        return float(self.if_failed(edge_count).max(initial=self.length))
