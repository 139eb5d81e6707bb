"""Heights of nodes that turn negative lengths into others, or the cycle that prevents it."""

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels import Adjacency, build_adjacency, kernel
from surefoot.plugin import Instance, InvalidProblem
from surefoot.text import listing, number

# A cycle of 0.1, 0.2 and -0.3 is not negative, whatever rounding makes of it.
_ROUNDING = 1e-13


def heights_of(instance: Instance) -> Floats | None:
    """Heights h with length + h(head) - h(tail) ≥ 0 on every edge; None if no length is negative.

    All ways from one node to the target change by the same amount, so the best stays the best
    (Johnson, "Efficient algorithms for shortest paths in sparse networks").
    """
    problem, lengths = instance.problem, instance.edges["length"]
    negative = lengths < 0
    if not negative.any():
        return None
    two_way = np.flatnonzero(negative & ~problem.edge_directed)
    if len(two_way):
        edge = int(two_way[0])
        raise InvalidProblem(
            f"The undirected {problem.describe_edge(edge)} has the length {number(lengths[edge])}: "
            "going back and forth on it is a negative cycle. Only directed edges may be negative.",
            "edges.length",
            edges=two_way[:1000],
        )
    backward = build_adjacency(
        problem.node_count, problem.targets, problem.sources, problem.edge_directed
    )
    heights, parent, parent_edge, on_cycle = _lower_heights(backward, lengths)
    if on_cycle < 0:
        return heights
    cycle = [on_cycle]
    while parent[cycle[-1]] != on_cycle:
        cycle.append(int(parent[cycle[-1]]))
    ids, edges = problem.ids_of(cycle), parent_edge[cycle]
    raise InvalidProblem(
        f"There is a negative cycle, of length {number(lengths[edges].sum())}, through "
        f"{listing(ids)}. Going round it again and again makes any trip as short as one likes.",
        "edges.length",
        nodes=ids,
        edges=edges,
    )


@kernel
def _lower_heights(backward: Adjacency, lengths: Floats) -> tuple[Floats, Indices, Indices, int]:
    """Bellman-Ford with Tarjan's subtree disassembly, O(nm). Also a node on a cycle, or -1.

    The tree of parents is a ring of nodes in preorder, through an extra root. Depth 0 marks a
    node that was taken out because an ancestor got lower: it will get lower itself.
    """
    offsets, heads, edges = backward
    root = len(offsets) - 1
    heights = np.zeros(root)
    parent, parent_edge = np.full(root, -1, np.int32), np.full(root, -1, np.int32)
    after, before = np.empty(root + 1, np.int32), np.empty(root + 1, np.int32)
    depth, queue = np.empty(root + 1, np.int32), np.empty(root + 1, np.int32)
    for node in range(root + 1):
        after[node], before[(node + 1) % (root + 1)] = (node + 1) % (root + 1), node
        depth[node], queue[node] = node != root, node
    queued = np.full(root, True)
    taken, added = 0, root
    while taken < added:
        node = queue[taken % root]
        taken += 1
        queued[node] = False
        if depth[node] == 0:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            tail, length = heads[arc], lengths[edges[arc]]
            lower = heights[node] + length
            if lower + _ROUNDING * (abs(length) - heights[node]) >= heights[tail]:
                continue
            heights[tail], parent[tail], parent_edge[tail] = lower, node, edges[arc]
            if depth[tail]:
                following = after[tail]
                while depth[following] > depth[tail]:
                    depth[following] = 0
                    following = after[following]
                if tail == node or depth[node] == 0:
                    return heights, parent, parent_edge, tail
                after[before[tail]], before[following] = following, before[tail]
            after[tail], before[tail], depth[tail] = after[node], node, depth[node] + 1
            before[after[node]] = tail
            after[node] = tail
            if not queued[tail]:
                queued[tail], queue[added % root] = True, tail
                added += 1
    return heights, parent, parent_edge, -1
