"""Which edges a route takes."""

import warnings

import numpy as np

from surefoot.arrays import Array, Floats, Wholes
from surefoot.model.problem import Problem, Route


class EdgeFinder:
    """Finds the first edge that leads from one node to another."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        edges, tails, heads = _steps(problem)
        keys = self._keys(tails, heads)
        order = np.lexsort((edges, keys))
        self._sorted_keys = np.append(keys[order], np.iinfo(np.int64).max)
        self._edges = np.append(edges[order], -1)

    def between(self, tails: Array, heads: Array) -> Wholes:
        """An edge for each pair of nodes, or -1 where there is none."""
        keys = self._keys(tails, heads)
        found = np.searchsorted(self._sorted_keys, keys)
        return np.where(self._sorted_keys[found] == keys, self._edges[found], -1)

    def along(self, route: Route) -> Wholes:
        """An edge for each step of the route, or -1 where there is none."""
        if route.edges:
            return np.array(route.edges, dtype=np.int64)
        nodes = np.array([self._problem.node_ids.positions[n] for n in route.nodes], dtype=int)
        return self.between(nodes[:-1], nodes[1:])

    def _keys(self, tails: Array, heads: Array) -> Wholes:
        return tails.astype(np.int64) * self._problem.node_count + heads


def stops_of(route: Route) -> tuple[str, ...]:
    """The nodes that the route names, in order."""
    return route.nodes or tuple(end for end in (route.source, route.target) if end is not None)


def shortest_way(problem: Problem, points: Floats, start: int, end: int) -> list[int]:
    """The edges of the way that is shortest on the map; none if there is no way."""
    import igraph

    edges, tails, heads = _steps(problem)
    graph = igraph.Graph(problem.node_count, np.column_stack([tails, heads]), directed=True)
    lengths = np.hypot(*(points[tails] - points[heads]).T)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        steps = graph.get_shortest_path(start, end, weights=lengths, output="epath")
    return list(edges[steps].tolist())


def _steps(problem: Problem) -> tuple[Array, Array, Array]:
    """Each edge in each direction that it allows: its position, tail and head."""
    two_way = np.flatnonzero(~problem.edge_directed)
    return (
        np.concatenate([np.arange(problem.edge_count), two_way]),
        np.concatenate([problem.sources, problem.targets[two_way]]),
        np.concatenate([problem.targets, problem.sources[two_way]]),
    )
