"""The way a route takes when it gives only its two ends."""

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels import Adjacency, kernel, shortest_paths


@kernel
def quickest_tree(graph: Adjacency, times: Floats, source: int) -> tuple[Indices, Indices]:
    """Each node's parent and parent edge on its quickest path from `source`; -1 if it has none.

    Of equally quick paths the one with the fewest edges wins, then the one whose edges, read
    from the source, come first in the file. A breadth-first search over the arcs of quickest
    paths meets them in just that order. O(m log m).
    """
    distance = shortest_paths(graph, times, source).distance
    parent = np.full(len(distance), -1, np.int32)
    parent_edge = np.full(len(distance), -1, np.int32)
    queue = np.empty(len(distance), np.int32)
    queue[0] = source
    done, size = 0, 1
    while done < size:
        node = queue[done]
        done += 1
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            head, edge = graph.heads[arc], graph.edges[arc]
            is_new = head != source and parent[head] < 0
            if is_new and distance[node] + times[edge] == distance[head]:
                parent[head], parent_edge[head] = node, edge
                queue[size] = head
                size += 1
    return parent, parent_edge
