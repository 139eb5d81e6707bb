"""The compiled core of label setting: robust labels, their extension and their dominance.

A label is a path from the source. While it waits in the queue it is only a parent and an arc.
Once settled it is a record in one pool of numbers: a header, then for each resource a count and
that many amounts, the worst with 0, 1, 2, … deviations. Amounts that repeat the last are left
out, so a label is only as long as its path needs. Each node lists a short digest of its records
side by side, so that testing dominance mostly reads memory in order.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices, Wholes
from surefoot.kernels import Adjacency, kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.robust_path.clock_costs import ClockCosts

_COST, _EDGE_COUNT, _LABEL, HEADER = range(4)
_, _USUAL, _WORST, _RECORD, DIGEST = range(5)
MADE, QUEUED, TIED, FILLED = range(4)
PAUSED, EXHAUSTED, FULL = -1, -2, -3
_TIE = 1 + 1e-12
_FIRST_ROOM = 2
_RECENT = 3


class Rules(NamedTuple):
    """A network's arrays, with the level of a label that counts after each number of edges."""

    graph: Adjacency
    tails: Indices
    heads: Indices
    cost: Floats
    use: Floats
    deviation: Floats
    opens: Floats
    levels: Wholes
    fraction: float
    target: int
    longest_record: int


class Guide(NamedTuple):
    """What is known of the way on from each node.

    For each row i of `prices`, a label's cost, plus its amounts at those prices, plus
    `to_go[node, i]`, is a lower bound on every path that extends it.
    """

    latest: Floats
    prices: Floats
    to_go: Floats
    by_usual_time: ClockCosts
    by_worst_time: ClockCosts


class Store(NamedTuple):
    """A search between two calls of `advance`."""

    parents: Wholes
    arcs: Indices
    keys: Floats
    queue: Indices
    tied: Indices
    """Labels whose bound equals the current one. Taking them depth first crosses a plateau fast."""
    pool: Floats
    digests: Wholes
    """Where in the pool each node's digests start. They move when their room doubles."""
    settled: Indices
    most_per_node: int
    counts: Wholes
    bound: Floats


def new_store(
    starts: Floats, source: int, node_count: int, labels: int, numbers: int, per_node: int
) -> Store:
    """Room for this many `labels` and `numbers`, holding the empty path at the source."""
    store = Store(
        parents=np.empty(labels, np.int64),
        arcs=np.empty(labels, np.int32),
        keys=np.empty(labels),
        queue=np.empty(labels, np.int32),
        tied=np.empty(labels, np.int32),
        pool=np.empty(numbers),
        digests=np.zeros(node_count, np.int64),
        settled=np.zeros(node_count, np.int32),
        most_per_node=per_node,
        counts=np.array([1, 0, 1, 0], np.int64),
        bound=np.zeros(1),
    )
    store.parents[0], store.arcs[0], store.tied[0] = -1, source, 0
    record = store.pool[: HEADER + 2 * len(starts)]
    record[:HEADER], record[HEADER::2], record[HEADER + 1 :: 2] = 0, 1, starts
    return store


@kernel
def advance(
    rules: Rules, guide: Guide, store: Store, cutoff: float, steps: int, stop_flag: Flags
) -> int:
    """Settle up to `steps` labels, least bound first, dropping those whose bound passes `cutoff`.

    Returns the label of the cheapest path to the target, or PAUSED, EXHAUSTED or FULL.
    """
    offsets, _, out_arcs = rules.graph
    tails, heads, cost, levels = rules.tails, rules.heads, rules.cost, rules.levels
    use, deviation, opens, fraction = rules.use, rules.deviation, rules.opens, rules.fraction
    latest, prices, to_go, by_usual_time, by_worst_time = guide
    parents, arcs, keys, queue, tied, pool, digests, settled, most_per_node, counts, bound = store
    resource_count, width, stride = len(use), levels[-1] + 1, 2 if fraction else 1
    worst, length_counts = np.empty(resource_count), len(levels) > 1
    for _ in range(steps):
        if should_stop(stop_flag):
            break
        if counts[TIED]:
            counts[TIED] -= 1
            label = tied[counts[TIED]]
        elif counts[QUEUED] and keys[0] <= cutoff:
            bound[0], label = keys[0], queue[0]
            counts[QUEUED] = heap_pop(keys, queue, counts[QUEUED])
        else:
            return EXHAUSTED
        record, arc = counts[FILLED], arcs[label]
        node, came_from = (arc, -1) if label == 0 else (heads[arc], tails[arc])
        if node == rules.target:
            return int(label)
        known = settled[node]
        if known == most_per_node:
            continue
        room = max(2 * known, _FIRST_ROOM) if known & (known - 1) == 0 and known != 1 else 0
        if record + 2 * rules.longest_record + DIGEST * room > len(pool):
            return FULL
        end = HEADER + 2 * resource_count
        if label:
            pool[record + _COST] = pool[parents[label] + _COST] + cost[arc]
            end = _extend(
                pool, parents[label], record, use, deviation, opens, arc, node, width, fraction
            )
        if _is_dominated(pool, record, digests[node], known, resource_count, length_counts):
            continue
        if room:
            for at in range(DIGEST * known):
                pool[end + at] = pool[digests[node] + at]
            digests[node], end = end, end + DIGEST * room
        digest = digests[node] + DIGEST * known
        pool[digest + _USUAL], pool[digest + _WORST] = _totals(pool, record, resource_count)
        pool[digest + _COST], pool[digest + _RECORD] = pool[record + _COST], record
        pool[record + _LABEL], settled[node], counts[FILLED] = label, known + 1, end

        level = levels[min(int(pool[record + _EDGE_COUNT]) + 1, len(levels) - 1)]
        for slot in range(offsets[node], offsets[node + 1]):
            arc = out_arcs[slot]
            head, spent = heads[arc], pool[record + _COST] + cost[arc]
            if head == came_from or spent + to_go[head, 0] > cutoff:
                continue
            _extend(pool, record, end, use, deviation, opens, arc, head, width, fraction)
            if not _can_finish(pool, end, latest, head, level, stride, worst):
                continue
            key = spent + _least_to_go(prices, to_go, head, worst)
            if len(by_usual_time.costs):
                key = max(key, spent + _cost_at(by_usual_time, head, pool[end + HEADER + 1]))
            if len(by_worst_time.costs):
                key = max(key, spent + _cost_at(by_worst_time, head, worst[0]))
            if key > cutoff:
                continue
            # Most labels lose to a recent one. The full test can wait until this one is due.
            recent, pool[end + _COST] = min(settled[head], _RECENT), spent
            first = digests[head] + DIGEST * (settled[head] - recent)
            if _is_dominated(pool, end, first, recent, resource_count, length_counts):
                continue
            child = counts[MADE]
            if child == len(parents):
                return FULL
            parents[child], arcs[child], counts[MADE] = record, arc, child + 1
            if key <= bound[0] * _TIE:
                tied[counts[TIED]] = child
                counts[TIED] += 1
            else:
                counts[QUEUED] = heap_push(keys, queue, counts[QUEUED], key, child)
    return PAUSED


def arcs_of(store: Store, label: int) -> Indices:
    """A label's path, from the source."""
    arcs = []
    while label:
        arcs.append(store.arcs[label])
        label = int(store.pool[store.parents[label] + _LABEL])
    return np.array(arcs[::-1], dtype=np.int32)


@kernel
def _extend(
    pool: Floats,
    old: int,
    new: int,
    use: Floats,
    deviation: Floats,
    opens: Floats,
    arc: int,
    head: int,
    width: int,
    fraction: float,
) -> int:
    """Write at `new` the amounts of record `old` one arc on: the paper's (24). Returns the end."""
    pool[new + _EDGE_COUNT] = pool[old + _EDGE_COUNT] + 1
    stride = 2 if fraction else 1
    old, new = old + HEADER, new + HEADER
    for row in range(len(use)):
        usual, extra, opening = use[row, arc], deviation[row, arc], opens[row, head]
        last = int(pool[old]) - 1
        count = min(last + 1 + stride, width)
        old, new = old + 1, new + 1
        for level in range(count):
            before = pool[old + min(level, last)]
            if level >= stride:
                before = max(before, pool[old + level - stride] + extra)
            if stride == 2 and level & 1:
                before = max(before, pool[old + min(level - 1, last)] + fraction * extra)
            pool[new + level] = max(before + usual, opening)
        while count > 1 and pool[new + count - 1] == pool[new + count - 2]:
            count -= 1
        pool[new - 1] = count
        old, new = old + last + 1, new + count
    return new


@kernel
def _totals(pool: Floats, record: int, resource_count: int) -> tuple[float, float]:
    """A record's usual amounts and its worst ones, each summed over the resources."""
    at, usual, worst = record + HEADER, 0.0, 0.0
    for _ in range(resource_count):
        count = int(pool[at])
        usual, worst, at = usual + pool[at + 1], worst + pool[at + count], at + count + 1
    return usual, worst


@kernel
def _is_dominated(
    pool: Floats, record: int, first: int, rivals: int, resource_count: int, length_counts: bool
) -> bool:
    """Whether a record with a digest from `first` on is no worse in any way: Lemmas 3 and 4."""
    cost, edge_count = pool[record + _COST], pool[record + _EDGE_COUNT]
    usual, worst = _totals(pool, record, resource_count)
    for digest in range(first + DIGEST * (rivals - 1), first - 1, -DIGEST):
        no_worse = (pool[digest + _COST] <= cost) & (pool[digest + _USUAL] <= usual)
        if not no_worse & (pool[digest + _WORST] <= worst):
            continue
        rival = int(pool[digest + _RECORD])
        no_worse = not length_counts or pool[rival + _EDGE_COUNT] <= edge_count
        mine, theirs, row = record + HEADER, rival + HEADER, 0
        while no_worse and row < resource_count:
            my_count, level = int(pool[mine]), int(pool[theirs])
            following = theirs + level + 1
            while level and pool[theirs + level] <= pool[mine + min(level, my_count)]:
                level -= 1
            no_worse = level == 0
            mine, theirs, row = mine + my_count + 1, following, row + 1
        if no_worse:
            return True
    return False


@kernel
def _can_finish(
    pool: Floats, record: int, latest: Floats, node: int, budget: int, stride: int, worst: Floats
) -> bool:
    """Whether each amount leaves room for the rest of the budget. Fills in the `worst` amounts."""
    at, deepest = record + HEADER, latest.shape[2] - 1
    for row in range(len(worst)):
        count = int(pool[at])
        top = min(budget, count - 1)
        for level in range(top, -1, -1):
            deviations_left = (budget - level) >> (stride - 1)
            if pool[at + 1 + level] > latest[node, row, min(deviations_left, deepest)]:
                return False
            if deviations_left >= deepest:
                break
        worst[row] = pool[at + 1 + top]
        at += count + 1
    return True


@kernel
def _cost_at(table: ClockCosts, node: int, time: float) -> float:
    ticks = max(np.floor(time / table.tick) - table.first_ticks[node], 0.0)
    return float(table.costs[int(min(table.starts[node] + ticks, table.starts[node + 1] - 1))])


@kernel
def _least_to_go(prices: Floats, to_go: Floats, node: int, worst: Floats) -> float:
    least = to_go[node, 0]
    for pricing in range(1, len(prices)):
        priced = to_go[node, pricing]
        for row in range(len(worst)):
            priced += prices[pricing, row] * worst[row]
        least = max(least, priced)
    return float(least)
