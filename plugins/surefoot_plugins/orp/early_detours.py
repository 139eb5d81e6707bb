"""Detours that begin before the failed edge is reached."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.orp.detours import Detours
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.tree import Tree


class Workspace(NamedTuple):
    """Room for one search after another. Between two, every label is infinite."""

    labels: Floats
    labelled: Indices
    keys: Floats
    items: Indices


def workspace_for(network: Network) -> Workspace:
    nodes, arcs = len(network.forward.offsets), len(network.forward.heads) + 1
    return Workspace(
        np.full(nodes, np.inf), np.empty(nodes, np.int32), np.empty(arcs), np.empty(arcs, np.int32)
    )


@kernel
def early_detour(
    network: Network,
    tree: Tree,
    detours: Detours,
    workspace: Workspace,
    start: int,
    top: int,
    best: float,
) -> float:
    """The excess of the best way from `start` round the tree edge above `top`, or `best` if less.

    Leaving a node by any edge but its tree edge costs at least that node's own detour, so most
    nodes need no more than that edge looked at.
    """
    offsets, heads, edges = network.forward
    labels, labelled, keys, items = workspace
    rank, first, end = tree.rank, tree.rank[top], tree.end[top]
    if not first <= rank[start] < end:
        return 0.0
    labels[start], labelled[0], count = 0.0, start, 1
    size = heap_push(keys, items, 0, 0.0, start)
    while size and keys[0] < best:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > labels[node]:
            continue
        turning_off = key + detours.excess[node]
        if turning_off < best and not first <= rank[detours.exit[node]] < end:
            best = turning_off
        for arc in range(offsets[node], offsets[node + 1]):
            head, edge = heads[arc], edges[arc]
            if edge == tree.parent_edge[top] or (turning_off >= best and head != tree.parent[node]):
                continue
            label = key + (network.lengths[edge] + tree.distance[head] - tree.distance[node])
            if not first <= rank[head] < end:
                best = min(best, label)
            elif label < min(best, labels[head]):
                if labels[head] == np.inf:
                    labelled[count], count = head, count + 1
                labels[head] = label
                size = heap_push(keys, items, size, label, head)
    for node in labelled[:count]:
        labels[node] = np.inf
    return best


@kernel
def early_detours(
    network: Network,
    tree: Tree,
    detours: Detours,
    workspace: Workspace,
    starts: Indices,
    tops: Indices,
    stop_flag: Flags,
) -> Floats:
    """`early_detour` for each pair; 0 where the top is -1."""
    excess = np.zeros(len(starts))
    for pair in range(len(starts)):
        if tops[pair] >= 0 and not should_stop(stop_flag):
            start, top = np.int64(starts[pair]), np.int64(tops[pair])
            excess[pair] = early_detour(network, tree, detours, workspace, start, top, np.inf)
    return excess
