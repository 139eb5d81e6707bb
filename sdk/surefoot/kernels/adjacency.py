"""A graph's arcs, grouped by the node they leave."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Indices
from surefoot.kernels.jit import kernel


class Adjacency(NamedTuple):
    """Arcs `offsets[u]:offsets[u + 1]` leave node u, in the order of their edges.

    Arc a leads to `heads[a]` along edge `edges[a]`. An undirected edge gives two arcs.
    """

    offsets: Indices
    heads: Indices
    edges: Indices


def build_adjacency(
    node_count: int, sources: Indices, targets: Indices, directed: Flags
) -> Adjacency:
    """Group arcs in O(n + m). Swap `sources` and `targets` for the reversed graph."""
    return Adjacency(*_group_arcs(node_count, sources, targets, directed))


@kernel
def _group_arcs(
    node_count: int, sources: Indices, targets: Indices, directed: Flags
) -> tuple[Indices, Indices, Indices]:
    offsets = np.zeros(node_count + 1, np.int32)
    for edge in range(len(sources)):
        offsets[sources[edge] + 1] += 1
        if not directed[edge]:
            offsets[targets[edge] + 1] += 1
    for node in range(node_count):
        offsets[node + 1] += offsets[node]
    free = offsets[:-1].copy()
    heads = np.empty(offsets[-1], np.int32)
    edges = np.empty(offsets[-1], np.int32)
    for edge in range(len(sources)):
        source, target = sources[edge], targets[edge]
        heads[free[source]], edges[free[source]] = target, edge
        free[source] += 1
        if not directed[edge]:
            heads[free[target]], edges[free[target]] = source, edge
            free[target] += 1
    return offsets, heads, edges
