"""Which nodes, edges and routes are selected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from surefoot.arrays import Array, Wholes
from surefoot.errors import Elements
from surefoot.model.problem import Problem

Side = Literal["nodes", "edges", "routes"]
SIDES: tuple[Side, ...] = ("nodes", "edges", "routes")
Positions = Array | Sequence[int]


@dataclass(frozen=True, eq=False, init=False)
class Selection:
    """Positions in the problem, each side sorted and without repeats."""

    nodes: Wholes
    edges: Wholes
    routes: Wholes

    def __init__(self, nodes: Positions = (), edges: Positions = (), routes: Positions = ()):
        for side, positions in zip(SIDES, (nodes, edges, routes), strict=True):
            flags = np.bincount(np.asarray(positions, dtype=np.int64))
            object.__setattr__(self, side, np.flatnonzero(flags))

    @classmethod
    def of(cls, problem: Problem, elements: Elements) -> "Selection":
        """Those of `elements` that the problem has."""
        known, routes = problem.node_ids.positions, set(elements.routes)
        return cls(
            [known[node] for node in elements.nodes if node in known],
            [edge for edge in elements.edges if 0 <= edge < problem.edge_count],
            [at for at, route in enumerate(problem.routes) if route.id in routes],
        )

    @classmethod
    def everything(cls, problem: Problem) -> "Selection":
        return cls(np.arange(problem.node_count), np.arange(problem.edge_count))

    def on(self, side: Side) -> Wholes:
        return {"nodes": self.nodes, "edges": self.edges, "routes": self.routes}[side]

    def __len__(self) -> int:
        return len(self.nodes) + len(self.edges) + len(self.routes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Selection) and all(
            np.array_equal(self.on(side), other.on(side)) for side in SIDES
        )

    def __or__(self, other: "Selection") -> "Selection":
        return Selection(*(np.concatenate([self.on(side), other.on(side)]) for side in SIDES))

    def __xor__(self, other: "Selection") -> "Selection":
        return Selection(*(np.setxor1d(self.on(side), other.on(side)) for side in SIDES))

    def __contains__(self, other: "Selection") -> bool:
        return len(self | other) == len(self)


NOTHING = Selection()
