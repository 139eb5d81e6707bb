"""Networks whose detours are long, or whose lengths tie or are negative.

Each has about `size` nodes, and a trip from its node 0.
"""

from collections.abc import Callable

import numpy as np

import surefoot
from surefoot.arrays import Array

Edges = tuple[Array, Array, Array | float]


def _problem(target: int, directed: bool, *groups: Edges) -> surefoot.Problem:
    sources, targets, lengths = map(
        np.concatenate, zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
    )
    return surefoot.Problem.from_arrays(
        map(str, range(max(sources.max(), targets.max()) + 1)),
        sources,
        targets,
        directed=directed,
        edges={"length": lengths},
        params={"source": "0", "target": str(target)},
    )


def _chain(nodes: Array, length: float = 1) -> Edges:
    return nodes[:-1], nodes[1:], length


def ring(size: int) -> surefoot.Problem:
    return _problem(size // 2, False, _chain(np.arange(size + 1) % size))


def one_way_ring(size: int) -> surefoot.Problem:
    return _problem(size - 1, True, _chain(np.arange(size + 1) % size))


def ring_of_one_way_pairs(size: int) -> surefoot.Problem:
    nodes = np.arange(size + 1) % size
    return _problem(size // 2, True, _chain(nodes), _chain(nodes[::-1], 1.5))


def chain_of_bridges(size: int) -> surefoot.Problem:
    nodes = np.arange(size)
    return _problem(size - 1, True, _chain(nodes), _chain(nodes[::-1]))


def doubled_chain(size: int) -> surefoot.Problem:
    nodes = np.arange(size)
    return _problem(size - 1, False, _chain(nodes), _chain(nodes, 3))


def ladder(size: int) -> surefoot.Problem:
    """The rungs get longer toward the target, so every detour first goes far back."""
    left, right = np.arange(size // 2 * 2).reshape(2, -1)
    rungs = (left, right, 1 + 5 * left)
    return _problem(
        int(left[-1]), False, _chain(left), _chain(right, 1.1), rungs, (right[-1:], left[-1:], 1)
    )


def dual_carriageway(size: int) -> surefoot.Problem:
    """A ring road with a carriageway each way, and a place to turn at every fifth node."""
    inner, outer = np.arange(size // 2 * 2).reshape(2, -1)
    one_way, other_way = _chain(np.append(inner, 0)), _chain(np.append(outer, outer[0])[::-1])
    turns = (inner[::5], outer[::5], 1), (outer[::5], inner[::5], 1)
    return _problem(size // 20 * 5, True, one_way, other_way, *turns)


def one_way_ladder(size: int) -> surefoot.Problem:
    """One rail leads to the target and the other away from it, so no failure has a detour."""
    there, back = np.arange(size // 2 * 2).reshape(2, -1)
    rungs = (there, back, 1), (back, there, 1)
    return _problem(int(there[-1]), True, _chain(there), _chain(back[::-1]), *rungs)


def one_way_fan(size: int) -> surefoot.Problem:
    """A two-way chain whose far end has a dear one-way edge to every other node."""
    nodes = np.arange(size)
    spokes = (nodes[:1], nodes[2:], 3 * nodes[2:])
    return _problem(size - 1, True, _chain(nodes), _chain(nodes[::-1]), spokes)


def fan(size: int) -> surefoot.Problem:
    nodes = np.arange(size)
    return _problem(size - 1, False, _chain(nodes), (nodes[:1], nodes[2:], 3 * nodes[2:]))


def chain_with_ways_back(size: int) -> surefoot.Problem:
    """A one-way chain, from each node of which an edge leads back to the start."""
    nodes = np.arange(size)
    bypass = (nodes[:1], nodes[-1:], 2.0 * size)
    return _problem(size - 1, True, _chain(nodes), (nodes[1:], nodes[:1], 1), bypass)


def mostly_zero_grid(size: int) -> surefoot.Problem:
    grid = surefoot.generate("grid", side=int(size**0.5), directed=True, max_length=5)
    lengths = (grid.edges["length"].values == 5).astype(float)
    return _problem(grid.node_count - 1, True, (grid.sources, grid.targets, lengths))


def negative_chain(size: int) -> surefoot.Problem:
    nodes = np.arange(size)
    return _problem(size - 1, True, _chain(nodes, -1), _chain(nodes, 2))


SHAPES: list[Callable[[int], surefoot.Problem]] = [
    ring,
    one_way_ring,
    ring_of_one_way_pairs,
    chain_of_bridges,
    doubled_chain,
    ladder,
    one_way_ladder,
    dual_carriageway,
    fan,
    one_way_fan,
    chain_with_ways_back,
    mostly_zero_grid,
    negative_chain,
]
