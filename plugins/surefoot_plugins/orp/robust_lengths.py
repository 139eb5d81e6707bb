"""The least robust length of every node, and shortest paths within a bound on it."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels import kernel
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.tree import Tree


class RobustTree(NamedTuple):
    """Each node's least robust length less its distance, and the step that attains it (or -1)."""

    excess: Floats
    next_node: Indices
    next_edge: Indices


@kernel
def robust_tree(network: Network, tree: Tree, detour: Floats) -> RobustTree:
    """Solve y(u) = min over arcs (u, v) of max(length + y(v), u's detour round that arc).

    Algorithm 1 of Senatore's "Robust Path Planning", by excess: a tree edge whose detour is no
    worse than what lies ahead passes the label on unchanged, so whole subtrees are settled
    without the heap. O(m log m).
    """
    offsets, tails, edges = network.backward
    distance, count = tree.distance, len(tree.distance)
    excess, settled = np.full(count, np.inf), np.full(count, False)
    next_node, next_edge = np.full(count, -1, np.int32), np.full(count, -1, np.int32)
    keys, items = np.empty(len(tails) + 1), np.empty(len(tails) + 1, np.int32)
    batch = np.empty(count, np.int32)
    excess[network.target] = 0.0
    size = heap_push(keys, items, 0, 0.0, network.target)
    while size:
        key, top = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if settled[top]:
            continue
        settled[top], batch[0], batch_size = True, top, 1
        place = tree.rank[top] + 1
        while place < tree.end[top]:
            node = tree.preorder[place]
            edge = tree.parent_edge[node]
            if settled[node] or (detour[node] > key and not network.safe[edge]):
                place = tree.end[node]
                continue
            excess[node], next_node[node], next_edge[node] = key, tree.parent[node], edge
            settled[node], batch[batch_size] = True, node
            batch_size, place = batch_size + 1, place + 1
        for node in batch[:batch_size]:
            for arc in range(offsets[node], offsets[node + 1]):
                tail, edge = tails[arc], edges[arc]
                if settled[tail] or network.lengths[edge] == np.inf:
                    continue
                label = key + (network.lengths[edge] + distance[node] - distance[tail])
                on_tree = edge == tree.parent_edge[tail]
                if on_tree:
                    label = detour[tail]
                if label < excess[tail] or (on_tree and label == excess[tail] < np.inf):
                    excess[tail], next_node[tail], next_edge[tail] = label, node, edge
                    size = heap_push(keys, items, size, label, tail)
    return RobustTree(excess, next_node, next_edge)


@kernel
def robust_tree_above(network: Network, distance: Floats, floors: Floats) -> RobustTree:
    """Algorithm 1 for any detours: taking a way (see `ways_of`) costs at least its floor."""
    offsets, tails, edges = network.backward
    excess = np.full(len(distance), np.inf)
    next_node, next_edge = np.full(len(excess), -1, np.int32), np.full(len(excess), -1, np.int32)
    keys, items = np.empty(len(tails) + 1), np.empty(len(tails) + 1, np.int32)
    excess[network.target] = 0.0
    size = heap_push(keys, items, 0, 0.0, network.target)
    while size:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > excess[node]:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            tail, edge = tails[arc], edges[arc]
            if network.lengths[edge] < np.inf:
                label = key + (network.lengths[edge] + distance[node] - distance[tail])
                label = max(label, floors[2 * edge + (network.sources[edge] != tail)])
                if label < excess[tail]:
                    excess[tail], next_node[tail], next_edge[tail] = label, node, edge
                    size = heap_push(keys, items, size, label, tail)
    return RobustTree(excess, next_node, next_edge)


@kernel
def shortest_within(
    network: Network, distance: Floats, floors: Floats, robust: Floats, source: int, limit: float
) -> tuple[Indices, Indices]:
    """Previous nodes and edges on a shortest path whose robust excess is at most `limit`.

    Algorithm 3 of the same thesis. It enters only nodes from which the target can still be
    reached within the limit, which also holds the finished path's own length against it.
    `robust` belongs to the `floors`, and `robust[source] <= limit < ∞`. O(m log m).
    """
    offsets, heads, edges = network.forward
    count = len(distance)
    labels = np.full(count, np.inf)
    previous, previous_edge = np.full(count, -1, np.int32), np.full(count, -1, np.int32)
    keys, items = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    labels[source] = 0.0
    size = heap_push(keys, items, 0, 0.0, source)
    while size and keys[0] < labels[network.target]:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > labels[node]:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            head, edge = heads[arc], edges[arc]
            if key + floors[2 * edge + (network.sources[edge] != node)] > limit:
                continue
            label = key + (network.lengths[edge] + distance[head] - distance[node])
            if label < labels[head] and label + robust[head] <= limit:
                labels[head], previous[head], previous_edge[head] = label, node, edge
                size = heap_push(keys, items, size, label, head)
    return previous, previous_edge
