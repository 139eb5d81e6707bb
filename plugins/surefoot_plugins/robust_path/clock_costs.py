"""A lower bound on the cost still to come, for each node and time of day.

Prices say little about windows along the way. This bound respects them all: it solves the problem
without deviations backward, on a clock with whole ticks. Times are rounded down to ticks, so the
bound is always valid, and it is exact where times are whole and the table is small enough.
"""

import math
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.kernels import Adjacency, kernel, shortest_paths, should_stop
from surefoot_plugins.robust_path.network import Network

_MOST_CELLS = 8_000_000
_MOST_TICKS_A_NODE = 512
_MOST_VISITS_A_CELL = 6


class ClockCosts(NamedTuple):
    """Node v has `costs[starts[v]:starts[v + 1]]`, for the ticks from `first_ticks[v]` on."""

    tick: float
    first_ticks: Wholes
    starts: Wholes
    costs: Floats


NO_CLOCK_COSTS = ClockCosts(1.0, np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


def clock_costs(
    network: Network, earliest: Floats, latest: Floats, known: ClockCosts, stop_flag: Flags
) -> ClockCosts:
    """For trips whose time at each node lies between `earliest` and `latest`.

    No cost falls below the node's least in the `known` table, which may be for other times.
    """
    closes, use = network.closes[0], network.use[0]
    horizon = closes[np.isfinite(closes)].max(initial=earliest[network.source])
    first = np.minimum(earliest, horizon)
    last = np.clip(latest, first, horizon)
    span = float((last - first).sum())
    if not 0 < span < 1e200:
        return NO_CLOCK_COSTS
    # Dividing by a power of two is exact, so rounding down is never off by one.
    cells = min(_MOST_CELLS, _MOST_TICKS_A_NODE * network.node_count)
    tick = 2.0 ** math.ceil(
        math.log2(max(span / cells, 2.0**-40 * np.abs([first, last]).max(), 1e-200))
    )
    if (use == np.floor(use)).all():
        tick = max(tick, 1.0)
    first_ticks, last_ticks = np.floor(np.array([first, last]) / tick).astype(np.int64)
    starts = np.append(0, (last_ticks - first_ticks + 1).cumsum())
    costs = np.full(starts[-1], np.inf)
    costs[starts[network.target] : starts[network.target + 1]] = 0
    # Past the last window that closes, time no longer matters: one cell stands for all of it.
    is_open_ended = latest > horizon
    timeless = shortest_paths(network.backward, network.cost, network.target).distance
    costs[starts[1:][is_open_ended] - 1] = timeless[is_open_ended]
    table = ClockCosts(tick, first_ticks, starts, costs)
    graph = network.forward
    heads, ticks = graph.heads, np.minimum(use[graph.edges] / tick, 2.0**50).astype(np.int64)
    last_cells = starts[1:][heads] - 1
    steps = _Steps(
        shift=starts[heads] - first_ticks[heads] + ticks,
        first_cell=starts[heads],
        last_cell=last_cells,
        too_late=np.where(is_open_ended[heads], np.iinfo(np.int64).max, last_cells + 1),
        cost=network.cost[graph.edges],
    )
    is_instant = np.zeros(network.node_count, dtype=bool)
    is_instant[network.tails[use < tick]] = True
    order = np.argsort(-last_ticks, kind="stable")
    floors = known.costs[known.starts[:-1]] if len(known.costs) else timeless
    filled = _fill(table, graph, steps, floors, order, last_ticks, is_instant, stop_flag)
    return table if filled else NO_CLOCK_COSTS


class _Steps(NamedTuple):
    """For each arc: leaving at tick t leads to cell t + `shift`, kept within its head's cells."""

    shift: Wholes
    first_cell: Wholes
    last_cell: Wholes
    too_late: Wholes
    cost: Floats


@kernel
def _fill(
    table: ClockCosts,
    graph: Adjacency,
    steps: _Steps,
    floors: Floats,
    order: Wholes,
    last_ticks: Wholes,
    is_instant: Flags,
    stop_flag: Flags,
) -> bool:
    """Fill the table from the last tick back. False if it gave up, leaving costs too high.

    Nodes with an arc shorter than a tick depend on each other, so are redone until none changes.
    """
    _, first_ticks, starts, costs = table
    shift, first_cell, last_cell, too_late, cost = steps
    offsets, visits_left = graph.offsets, _MOST_VISITS_A_CELL * len(costs)
    active, redone = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
    active_count = entered = now = 0
    while active_count or entered < len(order):
        now = now - 1 if active_count else last_ticks[order[entered]]
        while entered < len(order) and last_ticks[order[entered]] == now:
            active[active_count] = order[entered]
            active_count, entered = active_count + 1, entered + 1
        due = active[:active_count]
        while len(due):
            visits_left -= len(due)
            if visits_left < 0 or should_stop(stop_flag):
                return False
            redo_count, changed = 0, False
            for node in due:
                own = starts[node] + now - first_ticks[node]
                least = costs[own]
                for slot in range(offsets[node], offsets[node + 1]):
                    cell = now + shift[slot]
                    if cell < too_late[slot]:
                        cell = min(max(cell, first_cell[slot]), last_cell[slot])
                        least = min(least, cost[slot] + costs[cell])
                least = max(least, floors[node])
                changed |= least < costs[own]
                costs[own], redone[redo_count] = least, node
                redo_count += is_instant[node]
            due = redone[: redo_count if changed else 0]
        staying = 0
        for node in active[:active_count]:
            active[staying] = node
            staying += first_ticks[node] < now
        active_count = staying
    return True
