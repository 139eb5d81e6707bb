"""The best route for a traveller who sees failures some way ahead along the route.

Routes grow backward from the target. A label holds the route's *settled* worst case, over no
failure and the failures out of sight of its first stop, and the *pending* failures: those in
sight that would cost more. Seen from a stop further back, a pending failure may cost less, so
two routes that tie at a node can differ later. That is what Algorithm 6 of Senatore's "Robust
Path Planning" overlooks, and why a node keeps every label that no other dominates. A route with
a loop is dominated by the one without. All amounts are excesses (see `tree`).
"""

import heapq
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.orp.early_detours import Workspace, early_detour
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.tree import Detours, Tree

MOST_LABELS = 20_000_000
"""Labels and pending failures together, about 1 GB."""


class Label(NamedTuple):
    """A route from `node` by `edge` and on as label `rest`, with `pending[first:end]`."""

    node: int
    edge: int
    rest: int
    settled: float
    worst: float
    first: int
    end: int


class Pending(NamedTuple):
    """The tree edge above `top`, which lies `gap` ahead, and what its failure would cost."""

    top: int
    gap: float
    cost: float


@kernel
def search_backward(
    network: Network,
    tree: Tree,
    detours: Detours,
    workspace: Workspace,
    gaps: Floats,
    reach: float,
    source: int,
    approach: Floats,
    limit: float,
    rounding: float,
    one_label: bool,
    stop_flag: Flags,
) -> tuple[Indices, Indices, float]:
    """The best route below `limit` (no nodes if there is none), and a bound on all routes.

    Each edge takes up `gaps[edge]` of the `reach`. `approach` is the least excess from the source
    to each node. With `one_label` this is Algorithm 6, which proves no bound.
    """
    offsets, tails, edges = network.backward
    labels = [Label(network.target, -1, -1, 0.0, 0.0, 0, 0)]
    pending = [Pending(0, 0.0, 0.0)]
    kept_before, last_kept = [-1], np.full(len(approach), -1)
    least_worst = np.full(len(approach), np.inf)
    heap, best, bound = [(0.0, 0)], -1, np.inf
    while heap and (one_label or heap[0][0] < limit):
        if should_stop(stop_flag) or len(labels) + len(pending) > MOST_LABELS:
            bound = heap[0][0]
            break
        index = heapq.heappop(heap)[1]
        label, rival = labels[index], last_kept[labels[index].node]
        while rival >= 0 and not (one_label or _dominates(labels[rival], label, pending, rounding)):
            rival = kept_before[rival]
        if rival >= 0:
            continue
        kept_before[index], last_kept[label.node] = last_kept[label.node], index
        least_worst[label.node] = min(least_worst[label.node], label.worst)
        if label.node == source:
            if label.worst < limit:
                best, limit = index, label.worst
            if one_label:
                break
            continue
        for arc in range(offsets[label.node], offsets[label.node + 1]):
            tail, edge = np.int64(tails[arc]).item(), np.int64(edges[arc]).item()
            step = network.lengths[edge] + tree.distance[label.node] - tree.distance[tail]
            settled = label.settled
            for place in range(label.first, label.end):
                if pending[place].gap + gaps[edge] > reach:
                    settled = max(settled, pending[place].cost)
            settled += step
            hopeless = settled >= min(least_worst[tail], limit - approach[tail])
            if last_kept[tail] >= 0 if one_label else hopeless:
                continue
            first, worst = len(pending), settled
            may_fail = edge == tree.parent_edge[tail] and not network.safe[edge]
            if may_fail and detours.excess[tail] > settled:
                worst = detours.excess[tail]
                pending.append(Pending(tail, 0.0, worst))
            for place in range(label.first, label.end):
                top, gap, cost = pending[place]
                cost += step
                if cost > settled:
                    cost, _ = early_detour(network, tree, detours, workspace, tail, top, cost)
                    if cost > settled:
                        worst = max(worst, cost)
                        pending.append(Pending(top, gap + gaps[edge], cost))
            key = settled + approach[tail]
            if one_label:
                # Property 3.1.6: a route whose worst failure is in sight cannot be beaten.
                key = -1.0 if worst > settled else worst
            heapq.heappush(heap, (key, len(labels)))
            labels.append(Label(tail, edge, index, settled, worst, first, len(pending)))
            kept_before.append(-1)
    nodes, steps = _unwind(labels, best)
    return nodes, steps, 0.0 if one_label else min(bound, limit)


@kernel
def _dominates(label: Label, other: Label, pending: list[Pending], rounding: float) -> bool:
    """Whether each failure that `label` has pending is as bad for `other`, and no nearer."""
    if label.settled > other.settled + rounding:
        return False
    for place in range(label.first, label.end):
        own = pending[place]
        matched = own.cost <= other.settled + rounding
        for rival in range(other.first, other.end):
            top, gap, cost = pending[rival]
            if matched or (top == own.top and gap >= own.gap and cost + rounding >= own.cost):
                matched = True
                break
        if not matched:
            return False
    return True


@kernel
def _unwind(labels: list[Label], last: int) -> tuple[Indices, Indices]:
    count, index = 0, last
    while index >= 0:
        count, index = count + 1, labels[index].rest
    nodes, edges = np.empty(count, np.int32), np.empty(count, np.int32)
    for stop in range(count):
        nodes[stop], edges[stop], last = labels[last].node, labels[last].edge, labels[last].rest
    return nodes, edges[:-1]
