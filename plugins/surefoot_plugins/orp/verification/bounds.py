"""Two searches of the referee's own: within a bound on the worst case, and with fair warning."""

import math

import numpy as np

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import kernel
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot.plugin import require
from surefoot.text import number
from surefoot_plugins.orp.network import Network
from surefoot_plugins.orp.verification.distances import Intact
from surefoot_plugins.orp.verification.referee import TOLERANCE, Referee


def least_length(referee: Referee, bound: float) -> float:
    """The least length of a route whose robust length is finite and at most `bound`."""
    least = float(referee.distance[referee.source])
    if math.isinf(least):
        return least
    network, extra = referee.network, referee.known.extra
    return least + _least_extra(network, referee.intact, extra, referee.source, bound - least)


def require_least_robust_length(referee: Referee, claimed: object) -> None:
    amount = math.inf if claimed is None else claimed
    require(isinstance(amount, int | float), "The least robust length is not a number.")
    assert isinstance(amount, int | float)
    attained = math.isinf(amount) or least_length(referee, amount * (1 + TOLERANCE)) < math.inf
    beaten = amount > 0 and least_length(referee, amount * (1 - TOLERANCE)) < math.inf
    require(
        attained and not (beaten and referee.is_sure),
        f"The least robust length is not {number(amount)}.",
    )


def replacement_lengths(referee: Referee) -> Floats:
    """The distance from source to target without each edge in turn; a safe one stays."""
    network, source = referee.network, referee.source
    extra = np.zeros(len(network.lengths))
    _replace_in_turn(network, referee.intact, source, extra)
    return np.asarray(referee.distance[source] + np.where(network.safe, 0.0, extra))


@kernel
def _least_extra(
    network: Network, intact: Intact, extra: Floats, source: int, most: float
) -> float:
    """Coming to a node sooner never hurts, so one label a node will do."""
    offsets, heads, edges = network.forward
    done: Flags = np.full(len(extra), False)
    keys, nodes = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    waiting = heap_push(keys, nodes, 0, 0.0, source)
    while waiting and keys[0] <= most:
        so_far, here = keys[0], nodes[0]
        waiting = heap_pop(keys, nodes, waiting)
        if here == network.target:
            return so_far
        if done[here]:
            continue
        done[here] = True
        too_risky = so_far + extra[here] > most or extra[here] == np.inf
        for arc in range(offsets[here], offsets[here + 1]):
            there, edge = heads[arc], edges[arc]
            if too_risky and edge == intact.onward_edge[here] and not network.safe[edge]:
                continue
            if not done[there] and intact.distance[there] < np.inf:
                step = network.lengths[edge] + intact.distance[there] - intact.distance[here]
                waiting = heap_push(keys, nodes, waiting, so_far + step, there)
    return np.inf


@kernel
def _replace_in_turn(network: Network, intact: Intact, source: int, extra: Floats) -> None:
    """Put the shortest route's edges back one at a time, and go on with the same search."""
    offsets, heads, edges = network.forward
    spent = np.full(len(intact.place), np.inf)
    keys, nodes = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    waiting, cut = 0, source
    while intact.onward[cut] >= 0:
        spent[cut], gone = 0.0, intact.onward_edge[cut]
        waiting = heap_push(keys, nodes, waiting, 0.0, cut)
        while waiting and 0 <= intact.place[nodes[0]] - intact.place[cut] < intact.behind[cut]:
            so_far, here = keys[0], nodes[0]
            waiting = heap_pop(keys, nodes, waiting)
            if so_far > spent[here]:
                continue
            if waiting + offsets[here + 1] - offsets[here] + 1 >= len(keys):
                keys, nodes = _doubled(keys, nodes)
            for arc in range(offsets[here], offsets[here + 1]):
                there, edge = heads[arc], edges[arc]
                step = network.lengths[edge] + intact.distance[there] - intact.distance[here]
                if edge != gone and so_far + step < spent[there]:
                    spent[there] = so_far + step
                    waiting = heap_push(keys, nodes, waiting, spent[there], there)
        extra[gone] = keys[0] if waiting else np.inf
        cut = intact.onward[cut]
        if waiting + 1 >= len(keys):
            keys, nodes = _doubled(keys, nodes)


@kernel
def _doubled(keys: Floats, nodes: Indices) -> tuple[Floats, Indices]:
    more_keys, more_nodes = np.empty(2 * len(keys)), np.empty(2 * len(keys), np.int32)
    for slot in range(len(keys)):
        more_keys[slot], more_nodes[slot] = keys[slot], nodes[slot]
    return more_keys, more_nodes
