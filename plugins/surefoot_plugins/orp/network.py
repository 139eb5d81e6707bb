"""The graph as the kernels read it."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import Adjacency, build_adjacency
from surefoot.plugin import Instance
from surefoot_plugins.orp.negative_lengths import heights_of


class Network(NamedTuple):
    """`lengths` are never negative: see `height_above_target`. Infinity closes an edge."""

    forward: Adjacency
    backward: Adjacency
    sources: Indices
    targets: Indices
    lengths: Floats
    safe: Flags
    target: int


def network_of(instance: Instance) -> Network:
    """Use it through `Instance.derived`."""
    problem, lengths = instance.problem, instance.edges["length"]
    sources, targets, directed = problem.sources, problem.targets, problem.edge_directed
    forward = backward = build_adjacency(problem.node_count, sources, targets, directed)
    if directed.any():
        backward = build_adjacency(problem.node_count, targets, sources, directed)
    heights = instance.derived(heights_of)
    if heights is not None:
        lengths = (lengths + heights[targets] - heights[sources]).clip(min=0)
    safe, target = instance.edges["safe"], instance.params["target"]
    return Network(forward, backward, sources, targets, lengths, safe, target)


def height_above_target(instance: Instance, nodes: int | Indices | slice) -> float | Floats:
    """What to add to a length in the `Network`, from a node to the target, to get the true one."""
    heights = instance.derived(heights_of)
    return 0.0 if heights is None else heights[nodes] - heights[instance.params["target"]]


def without(network: Network, edges: frozenset[int]) -> Network:
    """The network with these edges closed."""
    if not edges:
        return network
    lengths = network.lengths.copy()
    lengths[list(edges)] = np.inf
    return network._replace(lengths=lengths)


def ways_of(network: Network, tails: Indices, edges: Indices) -> Indices:
    """Edge e has the way 2e from its source, and the way 2e + 1 from its target."""
    return np.asarray(2 * edges + (network.sources[edges] != tails), np.int32)


def arc_ways(network: Network) -> tuple[Indices, Indices]:
    """The tail and the way of each forward arc."""
    offsets, _, edges = network.forward
    tails = np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
    return tails, ways_of(network, tails, edges)
