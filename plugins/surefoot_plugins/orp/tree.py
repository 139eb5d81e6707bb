"""The tree of shortest paths to the target, on which every search here is measured.

A way from u to the target is longer than u's shortest by its *excess*. That is the sum of its
arcs' excesses, length + distance(head) - distance(tail), which are 0 on the tree and never
negative. Searching by excess is A* with the best possible guide.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels import kernel, shortest_paths
from surefoot_plugins.orp.network import Network


class Tree(NamedTuple):
    """Node w lies in u's subtree when `rank[u] <= rank[w] < end[u]`.

    `preorder` lists the nodes that reach the target by rank, each just before its largest child.
    """

    distance: Floats
    parent: Indices
    parent_edge: Indices
    preorder: Indices
    rank: Indices
    end: Indices


class Detours(NamedTuple):
    """For each node: the excess of its best way round its own tree edge, safe or not, and the
    node at which that way leaves the subtree (-1 if there is no way)."""

    excess: Floats
    exit: Indices


def tree_of(network: Network) -> Tree:
    distance, parent, parent_edge, order = shortest_paths(
        network.backward, network.lengths, network.target
    )
    return Tree(distance, parent, parent_edge, *_number_in_preorder(parent, order))


@kernel
def _number_in_preorder(parent: Indices, order: Indices) -> tuple[Indices, Indices, Indices]:
    size = np.full(len(parent), 1, np.int32)
    largest_child = np.full(len(parent), -1, np.int32)
    for node in order[:0:-1]:
        above = parent[node]
        size[above] += size[node]
        if largest_child[above] < 0 or size[node] > size[largest_child[above]]:
            largest_child[above] = node
    rank, end = np.full(len(parent), -1, np.int32), np.full(len(parent), -1, np.int32)
    free_until, preorder = np.empty(len(parent), np.int32), np.empty(len(order), np.int32)
    for node in order:
        above = parent[node]
        if above < 0:
            rank[node] = 0
        elif node == largest_child[above]:
            rank[node] = rank[above] + 1
        else:
            free_until[above] -= size[node]
            rank[node] = free_until[above]
        end[node] = free_until[node] = rank[node] + size[node]
        preorder[rank[node]] = node
    return preorder, rank, end


@kernel
def follow(next_node: Indices, start: int) -> Indices:
    """The nodes from `start` on, up to one whose next is -1."""
    count, node = 1, start
    while next_node[node] >= 0:
        count, node = count + 1, next_node[node]
    nodes = np.full(count, start, np.int32)
    for stop in range(1, count):
        nodes[stop] = next_node[nodes[stop - 1]]
    return nodes
