"""What it costs to reach the target when an edge of the shortest-path tree has failed.

The edge above node u matters only to u's subtree, and from any node outside it the tree leads on
unharmed. So a search by excess (see `tree`) may end as soon as it leaves that subtree.
"""

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.orp.early_detours import early_detours, workspace_for
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.tree import Detours, Tree

# Labels that a search inherits are shifted. Past this ratio the shift would eat their digits.
_LARGEST_SHIFT = 2.0**20
_MOST_SEARCHES_A_NODE = 32


def all_detours(network: Network, tree: Tree, stop_flag: Flags) -> Detours:
    """π_u^{-(u,v)} of Senatore's "Robust Path Planning", less u's distance, for all tree edges.

    Each node takes over the search of its largest child. Where edges are as long one way as the
    other, a node is then searched at most log n times, which gives O(m log² n). Where that fails,
    as on a dual carriageway, `early_detours` does the rest: O(nm log n) at worst.
    """
    tops = tree.preorder[:0:-1].copy()
    detours, done = _search_in_turn(network, tree, tops, False, stop_flag)
    if done < len(tops):
        rest, workspace = tops[done:], workspace_for(network)
        early_detours(network, tree, detours, workspace, rest, rest, True, stop_flag)
    return detours


def detours_from_start(network: Network, tree: Tree, path: Indices, stop_flag: Flags) -> Floats:
    """For each edge of a path up the tree, the excess of the best way round it from `path[0]`."""
    detours, _ = _search_in_turn(network, tree, path[:-1].copy(), True, stop_flag)
    return detours.excess[path[:-1]]


@kernel
def _search_in_turn(
    network: Network, tree: Tree, tops: Indices, from_start: bool, stop_flag: Flags
) -> tuple[Detours, int]:
    """One Dijkstra search that goes on as its origin moves from a child up to the parent.

    The parent gets a label lower than the child's by the excess of stepping down into the
    child's subtree, so all labels stay valid. With `from_start` that step is free.
    Also returns how many of the `tops` were done before the search took too long.
    """
    offsets, heads, edges = network.forward
    lengths, distance, rank = network.lengths, tree.distance, tree.rank
    excess, exits = np.full(len(rank), np.inf), np.full(len(rank), -1, np.int32)
    labels, labelled_in = np.empty(len(rank)), np.full(len(rank), -1, np.int32)
    room = 2 * len(heads) + 3 * len(rank)
    keys, items = np.empty(room), np.empty(room, np.int32)
    size, search, origin, child = 0, -1, 0.0, -1
    allowance = _MOST_SEARCHES_A_NODE * len(rank)
    for done, top in enumerate(tops):
        if should_stop(stop_flag) or (allowance < 0 and not from_start):
            return Detours(excess, exits), done
        first, end, failed = rank[top], tree.end[top], tree.parent_edge[top]
        child_end = tree.end[child] if child >= 0 and tree.parent[child] == top else first
        best, best_exit, cheapest, step_down = np.inf, -1, np.inf, np.inf
        for arc in range(offsets[top], offsets[top + 1]):
            head = heads[arc]
            if edges[arc] == failed or head == top:
                continue
            step = lengths[edges[arc]] + distance[head] - distance[top]
            cheapest = min(cheapest, step)
            if first < rank[head] < child_end:
                step_down = min(step_down, step)
            elif step < best and not first < rank[head] < end:
                best, best_exit = step, head
        if from_start and child >= 0:
            step_down = cheapest = 0.0
        origin, child = origin - step_down, top
        if origin == -np.inf or -origin > _LARGEST_SHIFT * (distance[top] + cheapest):
            size, search, origin = 0, search + 1, 0.0
        labels[top], labelled_in[top] = origin, search
        size = heap_push(keys, items, size, origin, top)
        settled = best <= cheapest
        best += origin
        while size and keys[0] < best and not settled:
            key, node = keys[0], items[0]
            if not first <= rank[node] < end:
                best, best_exit = key, node
                break
            size = heap_pop(keys, items, size)
            if key > labels[node]:
                continue
            allowance -= 1
            if size + offsets[node + 1] - offsets[node] + len(rank) > room:
                size = _drop_stale(keys, items, size, labels)
            for arc in range(offsets[node], offsets[node + 1]):
                head = heads[arc]
                label = key + (lengths[edges[arc]] + distance[head] - distance[node])
                known = labels[head] if labelled_in[head] == search else np.inf
                if label < known and edges[arc] != failed:
                    labels[head], labelled_in[head] = label, search
                    size = heap_push(keys, items, size, label, head)
                    if label < best and not first <= rank[head] < end:
                        best, best_exit = label, head
        excess[top], exits[top] = best - origin, best_exit
    return Detours(excess, exits), len(tops)


@kernel
def _drop_stale(keys: Floats, items: Indices, size: int, labels: Floats) -> int:
    kept = 0
    for slot in range(size):
        if keys[slot] <= labels[items[slot]]:
            kept = heap_push(keys, items, kept, keys[slot], items[slot])
    return kept
