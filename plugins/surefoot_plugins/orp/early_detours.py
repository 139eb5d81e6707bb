"""One detour at a time, from any node before the failed edge, sped up by earlier answers.

Suppose the best way from w round the tree edge above u is known, and an edge further up fails.
A way from w either crosses u's edge, which the tree reaches for free, or costs at least that
known excess. Often it also ends where it needs to, and w need not be searched again.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.tree import Detours, Tree

# What is left of a detour is found by subtracting. Past this ratio it would lose too many digits.
_LEAST_SHARE = 1e-3


class Workspace(NamedTuple):
    """Room for one search after another. Between two, every label is infinite.

    `trail` holds the rest of the last detour through each node, and `trail_top` the node whose
    edge that detour went round, or -1.
    """

    labels: Floats
    labelled: Indices
    previous: Indices
    keys: Floats
    items: Indices
    trail: Detours
    trail_top: Indices


def workspace_for(network: Network) -> Workspace:
    nodes = len(network.forward.offsets) - 1
    room = nodes + len(network.forward.heads) + 1
    labelled, previous, exits = np.empty((3, nodes), np.int32)
    heap = np.empty(room), np.empty(room, np.int32)
    trail = Detours(np.empty(nodes), exits), np.full(nodes, -1, np.int32)
    return Workspace(np.full(nodes, np.inf), labelled, previous, *heap, *trail)


@kernel
def early_detour(
    network: Network,
    tree: Tree,
    detours: Detours,
    workspace: Workspace,
    start: int,
    top: int,
    best: float,
) -> tuple[float, int]:
    """The best way from `start` round the tree edge above `top`: its excess, and the node at
    which it leaves the subtree. `best` and -1 if no way is below that."""
    offsets, heads, edges = network.forward
    labels, labelled, previous, keys, items, trail, trail_top = workspace
    rank, first, end = tree.rank, tree.rank[top], tree.end[top]
    if not first <= rank[start] < end:
        return 0.0, start
    labels[start], labelled[0], previous[start], count = 0.0, start, -1, 1
    size, best_exit, last = heap_push(keys, items, 0, 0.0, start), -1, -1
    while size and keys[0] < best:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > labels[node]:
            continue
        lower, known = node, detours
        if trail_top[node] >= 0 and first <= rank[trail_top[node]] < end:
            lower, known = trail_top[node], trail
        turning_off = key + known.excess[node]
        if turning_off < best and not first <= rank[known.exit[node]] < end:
            best, best_exit, last = turning_off, known.exit[node], node
        is_spent = turning_off >= best
        for arc in range(offsets[node], offsets[node + 1]):
            head, edge = heads[arc], edges[arc]
            label = key + (network.lengths[edge] + tree.distance[head] - tree.distance[node])
            if is_spent:
                head, edge, label = tree.parent[lower], tree.parent_edge[lower], key
            if label < min(best, labels[head]) and edge != tree.parent_edge[top]:
                if first <= rank[head] < end:
                    if labels[head] == np.inf:
                        labelled[count], count = head, count + 1
                    labels[head], previous[head] = label, node
                    size = heap_push(keys, items, size, label, head)
                else:
                    best, best_exit, last = label, head, node
            if is_spent:
                break
    while last >= 0:
        if best - labels[last] >= _LEAST_SHARE * best:
            trail.excess[last], trail.exit[last] = best - labels[last], best_exit
            trail_top[last] = top
        last = previous[last]
    for node in labelled[:count]:
        labels[node] = np.inf
        if best == np.inf:
            trail.excess[node], trail_top[node] = np.inf, top
    return best, best_exit


@kernel
def early_detours(
    network: Network,
    tree: Tree,
    detours: Detours,
    workspace: Workspace,
    starts: Indices,
    tops: Indices,
    fill_in: bool,
    stop_flag: Flags,
) -> Floats:
    """The excess of `early_detour` for each pair; 0 where the top is -1.

    With `fill_in`, each start is its own top, children come first, and `detours` gets the answers.
    """
    excess = np.zeros(len(starts))
    for pair in range(len(starts)):
        start, top = np.int64(starts[pair]).item(), np.int64(tops[pair]).item()
        if top < 0 or should_stop(stop_flag):
            continue
        if fill_in:
            detours.excess[top], detours.exit[top] = 0.0, top
        excess[pair], way_out = early_detour(network, tree, detours, workspace, start, top, np.inf)
        if fill_in:
            detours.excess[top], detours.exit[top] = excess[pair], way_out
    return excess
