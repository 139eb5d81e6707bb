"""Branch and bound over simple paths, for the problems in which a longer way round can pay.

The search allows loops, so that labels can dominate each other, and what it finds is a bound.
When its best walk has a loop, the nodes on and next to that loop learn to *remember* the node
that was repeated, and the search runs again (Martinelli, Pecin and Poggi, "Efficient elementary
and restricted non-elementary route pricing"). All amounts are excesses (see `tree`).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surefoot.arrays import Flags, Floats, Indices
from surefoot.kernels import Adjacency, kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.orp.survey import OutOfRoom, Survey, Trip

Bits = NDArray[np.uint64]
_FIRST_ROOM, _MOST_BYTES = 1 << 12, 1 << 30
_FOUND, _NONE, _STOPPED, _FULL = range(4)
_LOOP_CHECK = 64


class Costs(NamedTuple):
    """A walk starts with weight 1. An arc lowers the weight by its `chance`, though not below
    `least_weight`, and then costs its `step` times the weight, plus its `toll`. `onward` is a
    bound on the cost from each node to the target."""

    step: Floats
    chance: Floats
    toll: Floats
    least_weight: float
    onward: Floats


class Gates(NamedTuple):
    """Arcs that are shut until the walk passes a node that opens them, early enough.

    Gate g holds bit `bit[g]`, and stands at a node `distance[g]` from the target. Node u opens
    the bits `opens[offsets[u]:offsets[u + 1]]` if the cost so far plus `price` is below the limit.
    """

    bit_of_arc: Indices
    bit: Indices
    distance: Floats
    offsets: Indices
    opens: Indices
    price: Floats


class Found(NamedTuple):
    """A walk to the target, or None if none is below the limit. No simple path costs less than
    `bound`."""

    walk: Trip | None
    bound: float


class WalkSearch:
    """Keeps what the nodes remember, and the gates, from one search to the next."""

    def __init__(self, survey: Survey, source: int) -> None:
        self._survey, self._source = survey, source
        nodes, arcs = len(survey.tree.parent), len(survey.network.forward.heads)
        self._memory: Bits = np.zeros((nodes, 1), np.uint64)
        self._bit_of_node = np.full(nodes, -1, np.int32)
        self._bit_count, self._room = 0, _FIRST_ROOM
        none = np.empty(0, np.int32)
        offsets = np.zeros(nodes + 1, np.int32)
        self._gates = Gates(
            np.full(arcs, -1, np.int32), none, np.empty(0), offsets, none, np.empty(0)
        )

    def cheapest(self, costs: Costs, limit: float) -> Found:
        survey, network = self._survey, self._survey.network
        while True:
            outcome, nodes, arcs, bound = _cheapest_walk(
                network.forward,
                survey.tree.distance,
                costs,
                self._gates,
                self._memory,
                self._bit_of_node,
                self._source,
                network.target,
                limit,
                self._room,
                survey.stop_flag,
            )
            survey.check_stop()
            if outcome == _NONE:
                return Found(None, bound)
            if outcome == _FULL:
                self._make_room()
                continue
            walk = Trip(nodes, network.forward.edges[arcs])
            if nodes[-1] == network.target:
                return Found(walk, bound)
            self.forbid_loops(walk)

    def _make_room(self) -> None:
        self._room *= 8
        if self._room * (48 + 8 * self._memory.shape[1]) > _MOST_BYTES:
            raise OutOfRoom

    def forbid_loops(self, walk: Trip) -> bool:
        """Keep later searches from the loops of this walk. False if it has none."""
        offsets, heads, _ = self._survey.network.forward
        visited_at: dict[int, int] = {}
        for stop, node in enumerate(walk.nodes.tolist()):
            if node in visited_at:
                if self._bit_of_node[node] < 0:
                    self._bit_of_node[node] = self._new_bit()
                loop = walk.nodes[visited_at[node] : stop]
                near = [heads[offsets[stay] : offsets[stay + 1]] for stay in loop]
                self._remember(np.concatenate([loop, *near]), int(self._bit_of_node[node]))
            visited_at[node] = stop
        return len(visited_at) < len(walk.nodes)

    def add_gate(self, tail: int, edge: int, openers: Indices, prices: Floats) -> None:
        """Shut the arc from `tail` along `edge`. `openers` must be in rising order."""
        forward, gates, bit = self._survey.network.forward, self._gates, self._new_bit()
        arcs = np.arange(forward.offsets[tail], forward.offsets[tail + 1])
        gates.bit_of_arc[arcs[forward.edges[arcs] == edge]] = bit
        self._remember(slice(None), bit)
        places = gates.offsets[openers]
        added_before = np.searchsorted(openers, np.arange(len(gates.offsets)))
        self._gates = gates._replace(
            bit=np.append(gates.bit, np.int32(bit)),
            distance=np.append(gates.distance, self._survey.distance(tail)),
            offsets=(gates.offsets + added_before).astype(np.int32),
            opens=np.insert(gates.opens, places, bit),
            price=np.insert(gates.price, places, prices),
        )

    def _new_bit(self) -> int:
        if self._bit_count == 64 * self._memory.shape[1]:
            self._memory = np.pad(self._memory, ((0, 0), (0, 1)))
        self._bit_count += 1
        return self._bit_count - 1

    def _remember(self, nodes: Indices | slice, bit: int) -> None:
        self._memory[nodes, bit // 64] |= np.uint64(1 << bit % 64)


@kernel
def _cheapest_walk(
    forward: Adjacency,
    distance: Floats,
    costs: Costs,
    gates: Gates,
    memory: Bits,
    bit_of_node: Indices,
    source: int,
    target: int,
    limit: float,
    room: int,
    stop_flag: Flags,
) -> tuple[int, Indices, Indices, float]:
    """Best first. A label's `barred` bits are the nodes it remembers and the gates still shut."""
    offsets, heads, _ = forward
    node_of, arc_of = np.empty(room, np.int32), np.empty(room, np.int32)
    previous, depth = np.empty(room, np.int32), np.empty(room, np.int32)
    cost, weight = np.empty(room), np.empty(room)
    barred = np.empty((room, memory.shape[1]), np.uint64)
    kept_before, last_kept = np.empty(room, np.int32), np.full(len(distance), -1, np.int32)
    keys, items = np.empty(room), np.empty(room, np.int32)
    visits = np.zeros(len(distance), np.int32)
    node_of[0], previous[0], depth[0], cost[0], weight[0] = source, -1, 0, 0.0, 1.0
    for word in range(memory.shape[1]):
        barred[0, word] = 0
    for bit in gates.bit:
        barred[0, bit >> 6] |= _mask(bit)
    size, count = heap_push(keys, items, 0, costs.onward[source], 0), 1
    while size and keys[0] < limit:
        if should_stop(stop_flag):
            return _STOPPED, node_of[:0], arc_of[:0], keys[0]
        key, label = keys[0], items[0]
        size = heap_pop(keys, items, size)
        node = node_of[label]
        _arrive(barred[label], node, cost[label], distance, gates, memory, bit_of_node, limit)
        # A rival of greater weight pays that much more on a rest that is at most this long.
        rest = (limit - cost[label]) / costs.least_weight if costs.least_weight > 0 else np.inf
        rival = last_kept[node]
        while rival >= 0:
            heavier = weight[rival] - weight[label]
            dominates = heavier <= 0 or cost[rival] + heavier * rest <= cost[label]
            for word in range(memory.shape[1]):
                dominates = dominates and not barred[rival, word] & ~barred[label, word]
            if dominates:
                break
            rival = kept_before[rival]
        if rival >= 0:
            continue
        kept_before[label], last_kept[node] = last_kept[node], label
        # A free loop can lower the weight a little at each of ever so many rounds.
        is_due = depth[label] % _LOOP_CHECK == _LOOP_CHECK - 1
        if node == target or (is_due and _circles(label, previous, node_of, visits)):
            nodes, arcs = np.empty(depth[label] + 1, np.int32), np.empty(depth[label] + 1, np.int32)
            for stop in range(depth[label], -1, -1):
                nodes[stop], arcs[stop], label = node_of[label], arc_of[label], previous[label]
            return _FOUND, nodes, arcs[1:], key
        for arc in range(offsets[node], offsets[node + 1]):
            head, lighter = heads[arc], max(costs.least_weight, weight[label] - costs.chance[arc])
            if head in (np.int32(node), np.int32(source)) or math.isinf(costs.step[arc]):
                continue
            if _has(barred[label], bit_of_node[head]) or _has(barred[label], gates.bit_of_arc[arc]):
                continue
            total = cost[label] + costs.step[arc] * lighter + costs.toll[arc]
            if total + costs.onward[head] >= limit:
                continue
            if count == room:
                return _FULL, node_of[:0], arc_of[:0], key
            node_of[count], arc_of[count], previous[count] = head, arc, label
            depth[count], cost[count], weight[count] = depth[label] + 1, total, lighter
            for word in range(memory.shape[1]):
                barred[count, word] = barred[label, word]
            size = heap_push(keys, items, size, total + costs.onward[head], count)
            count += 1
    return _NONE, node_of[:0], arc_of[:0], limit


@kernel
def _arrive(
    barred: Bits,
    node: int,
    cost: float,
    distance: Floats,
    gates: Gates,
    memory: Bits,
    bit_of_node: Indices,
    limit: float,
) -> None:
    """Forget and remember nodes, and open gates, on coming to `node`."""
    for word in range(len(barred)):
        barred[word] &= memory[node, word]
    if bit_of_node[node] >= 0:
        barred[bit_of_node[node] >> 6] |= _mask(bit_of_node[node])
    for entry in range(gates.offsets[node], gates.offsets[node + 1]):
        if cost + gates.price[entry] < limit:
            barred[gates.opens[entry] >> 6] &= ~_mask(gates.opens[entry])
    # Gates too far behind to return to count as shut, so that labels differ in fewer bits.
    for gate in range(len(gates.bit)):
        if cost + (gates.distance[gate] - distance[node]) >= limit:
            barred[gates.bit[gate] >> 6] |= _mask(gates.bit[gate])


@kernel
def _circles(label: int, previous: Indices, node_of: Indices, visits: Indices) -> bool:
    """Whether the label's walk passes some node three times. Leaves `visits` all 0."""
    most = 0
    for change in (1, -1):
        earlier = label
        while earlier >= 0:
            visits[node_of[earlier]] += change
            most, earlier = max(most, visits[node_of[earlier]]), previous[earlier]
    return most >= 3


@kernel
def _mask(bit: int) -> np.uint64:
    return np.uint64(1) << np.uint64(bit & 63)


@kernel
def _has(bits: Bits, bit: int) -> bool:
    return bit >= 0 and bits[bit >> 6] & _mask(bit) != 0
