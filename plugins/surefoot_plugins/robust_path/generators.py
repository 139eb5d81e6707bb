"""Square grids like those of the paper's section 6.1."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.kernels import ShortestPaths, build_adjacency, shortest_paths
from surefoot.plugin import Problem

_MOST_COST = 100
_MOST_USE = 10


def window_grid(options: Mapping[str, Any]) -> Problem:
    """Windows by the paper's rule (25), which the quickest path at peak times always keeps."""
    grid = _Grid(options)
    time, deviation = grid.draw_use()
    usual, peak = grid.tree(time).distance, grid.tree(time + deviation)
    follows_peak = grid.random.random(grid.node_count) < 0.5
    follows_peak[grid.nodes_to_corner(peak)] = True
    width = options["width"]
    return grid.problem(
        nodes={
            # The trip starts at 0, so a window that opens before then opens at 0.
            "earliest": np.where(follows_peak, np.maximum(peak.distance - width, 0), usual),
            "latest": np.where(follows_peak, peak.distance, usual + width),
        },
        edges={"time": time, "time_deviation": deviation},
    )


def capacity_grid(options: Mapping[str, Any]) -> Problem:
    """Each limit lies between the worst-case uses of a frugal path and of the cheapest path."""
    grid = _Grid(options)
    drawn = [grid.draw_use() for _ in range(options["capacities"])]
    frugal, cheapest = (
        tree.parent_edge[grid.nodes_to_corner(tree)[:-1]]
        for tree in (grid.tree(np.sum([use for use, _ in drawn], axis=0)), grid.tree(grid.cost))
    )
    edges, limits = dict[str, Floats](), dict[str, int]()
    for position, (use, deviation) in enumerate(drawn, 1):
        name = "load" if position == 1 else f"load_{position}"
        low, high = (
            use[path].sum() + np.sort(deviation[path])[::-1][: options["gamma"]].sum()
            for path in (frugal, cheapest)
        )
        edges |= {name: use, f"{name}_deviation": deviation}
        limits[name] = int(np.ceil(low + options["room"] * max(high - low, 0)))
    return grid.problem(nodes={}, edges=edges).with_params({"limits": limits})


class _Grid:
    """Neighbours are joined both ways. The trip runs between opposite corners."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._options, side = options, options["side"]
        self.random = np.random.default_rng(options["seed"])
        self.node_count = side * side
        cells = np.arange(self.node_count, dtype=np.int32).reshape(side, side)
        first = np.append(cells[:, :-1], cells[:-1])
        second = np.append(cells[:, 1:], cells[1:])
        self._tails, self._heads = np.append(first, second), np.append(second, first)
        one_way = np.ones(len(self._tails), dtype=bool)
        self._graph = build_adjacency(self.node_count, self._tails, self._heads, one_way)
        self.cost = self._draw(_MOST_COST)

    def draw_use(self) -> tuple[Floats, Floats]:
        use = self._draw(_MOST_USE)
        return use, (use * self._options["deviation_ratio"]).round(6)

    def tree(self, lengths: Floats) -> ShortestPaths:
        return shortest_paths(self._graph, lengths, 0)

    def nodes_to_corner(self, tree: ShortestPaths) -> list[int]:
        """The tree's path to the target, from the target back."""
        nodes = [self.node_count - 1]
        while nodes[-1]:
            nodes.append(int(tree.parent[nodes[-1]]))
        return nodes

    def problem(self, nodes: dict[str, Floats], edges: dict[str, Floats]) -> Problem:
        rows, columns = np.divmod(np.arange(self.node_count), self._options["side"])
        return Problem.from_arrays(
            (f"n{node}" for node in range(self.node_count)),
            self._tails,
            self._heads,
            nodes={"x": columns, "y": -rows, **nodes},
            edges={"cost": self.cost, **edges},
            solver="robust-path",
            params={
                "source": "n0",
                "target": f"n{self.node_count - 1}",
                "gamma": self._options["gamma"],
            },
        )

    def _draw(self, most: int) -> Floats:
        return self.random.integers(1, most + 1, len(self._tails)).astype(np.float64)
