"""Narrows each node's window to what a path from the source to the target can use."""

import numpy as np

from surefoot.arrays import Flags, Floats
from surefoot.kernels import Adjacency, kernel, shortest_paths
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.robust_path.network import Network


def usable_part(network: Network) -> Network:
    """Without the arcs on which some resource is bound to miss a limit. O(m log m) a resource."""
    usable = (network.heads != network.source) & (network.tails != network.target)
    usable &= network.tails != network.heads
    share = min(network.budget.after(1), 1.0)
    for row in range(network.resource_count):
        use, opens, closes = network.use[row], network.opens[row], network.closes[row]
        unknown = np.full(network.node_count, -np.inf)
        earliest = _earliest(network.forward, use, use, opens, closes, network.source, unknown)
        latest = -_earliest(network.backward, use, use, -closes, -earliest, network.target, unknown)
        arrival = earliest[network.tails] + use + share * network.deviation[row]
        usable &= (arrival <= latest[network.heads]) & (arrival < np.inf)
    return network.part(np.flatnonzero(usable))


def robust_arcs(network: Network, latest: Floats) -> tuple[Flags, Floats, Floats]:
    """Which arcs can keep the first resource's limits, however the budget is split around them.

    `latest` comes from `latest_amounts`. Also returns the least and the greatest usual amount
    at each node.
    """
    use, opens, tails, heads = network.use[0], network.opens[0], network.tails, network.heads
    peak, deepest = use + network.deviation[0], latest.shape[2] - 1
    fewest_edges = shortest_paths(network.forward, np.ones(len(use)), network.source).distance
    lengths = np.minimum(fewest_edges, len(network.budget.by_length) - 1).astype(np.int64)
    budgets = np.minimum(network.budget.by_length[lengths], 2**30).astype(np.int64)
    nodes, usable = np.arange(network.node_count), np.ones(len(use), dtype=bool)
    fewer = np.full(network.node_count, -np.inf)
    for spent in range(deepest + 1):
        left = budgets - spent
        closes = np.where(left >= 0, latest[nodes, 0, np.clip(left, 0, deepest)], np.inf)
        reached = _earliest(network.forward, use, peak, opens, closes, network.source, fewer)
        usable &= np.maximum(reached[tails] + use, fewer[tails] + peak) <= closes[heads]
        usable &= reached[heads] < np.inf
        if spent == 0:
            earliest_usual, latest_usual = reached, closes
        fewer = reached
    return usable, earliest_usual, latest_usual


def latest_amounts(network: Network, most_deviations: int) -> Floats:
    """`[node, resource, h]`: above this amount, h more deviations break a limit on every way on.

    The traveller is allowed to change course after each deviation, which makes this a relaxation
    that one backward Dijkstra run for each h can solve.
    """
    depth = int(min(network.budget.largest, most_deviations)) + 1
    latest = np.empty((network.node_count, network.resource_count, depth))
    for row in range(network.resource_count):
        use, peak = network.use[row], network.use[row] + network.deviation[row]
        opens, closes = -network.closes[row], -network.opens[row]
        fewer = np.full(network.node_count, -np.inf)
        for deviations in range(depth):
            reached = _earliest(network.backward, use, peak, opens, closes, network.target, fewer)
            latest[:, row, deviations:] = -reached[:, np.newaxis]
            if np.array_equal(reached, fewer):
                break
            fewer = reached
    return latest


@kernel
def _earliest(
    graph: Adjacency,
    use: Floats,
    peak: Floats,
    opens: Floats,
    closes: Floats,
    origin: int,
    fewer: Floats,
) -> Floats:
    """The least amount at each node, given those with one deviation `fewer`; infinite if none fits.

    On the reversed graph, with windows negated and swapped, it is the negated greatest amount.
    """
    offsets, heads, arcs = graph
    reached = np.full(len(opens), np.inf)
    keys, items = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    reached[origin] = opens[origin]
    size = heap_push(keys, items, 0, opens[origin], origin)
    while size:
        amount, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if amount > reached[node]:
            continue
        for slot in range(offsets[node], offsets[node + 1]):
            head, arc = heads[slot], arcs[slot]
            through = max(amount + use[arc], fewer[node] + peak[arc], opens[head])
            if through < reached[head] and through <= closes[head]:
                reached[head] = through
                size = heap_push(keys, items, size, through, head)
    return reached
