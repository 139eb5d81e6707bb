"""Dijkstra's algorithm."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels.adjacency import Adjacency
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot.kernels.jit import kernel


class ShortestPaths(NamedTuple):
    """A shortest-path tree. `parent` and `parent_edge` are -1 at the origin and out of reach."""

    distance: Floats
    parent: Indices
    parent_edge: Indices
    order: Indices
    """The nodes reached, nearest first."""


@kernel
def shortest_paths(graph: Adjacency, lengths: Floats, origin: int) -> ShortestPaths:
    """Distances from `origin` by the edges' `lengths` (≥ 0; infinite closes an edge).

    O(m log m). On the reversed graph they are distances to `origin`.
    """
    offsets, heads, edges = graph
    node_count = len(offsets) - 1
    distance = np.full(node_count, np.inf)
    parent = np.full(node_count, -1, np.int32)
    parent_edge = np.full(node_count, -1, np.int32)
    order = np.empty(node_count, np.int32)
    keys = np.empty(len(heads) + 1)
    items = np.empty(len(heads) + 1, np.int32)
    distance[origin] = 0.0
    size = heap_push(keys, items, 0, 0.0, origin)
    reached = 0
    while size:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > distance[node]:
            continue
        order[reached] = node
        reached += 1
        for arc in range(offsets[node], offsets[node + 1]):
            head, through = heads[arc], key + lengths[edges[arc]]
            if through < distance[head]:
                distance[head], parent[head], parent_edge[head] = through, node, edges[arc]
                size = heap_push(keys, items, size, through, head)
    return ShortestPaths(distance, parent, parent_edge, order[:reached])
