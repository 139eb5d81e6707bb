"""A lower bound under a limit on events, from a linear program.

A tree of Δ + 1 arcs that hangs from its first arc needs a whole delay of slack in all, or
delaying that arc moves all its events. With σ delays, at most σ - 1 disjoint trees of
h = ⌈(Δ + 1) / σ⌉ arcs may lack that slack. Every other such tree then meets one of their
(σ - 1)h events, which the program may exempt.

With two delays, a tree of Δ + 1 arcs whose first two form a path needs twice the slack. Either
delaying those two moves all its events, or the first absorbs a delay and the rest hold h arcs.
"""

from collections import Counter

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.kernels import kernel, should_stop
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.dynamic_timetable.linear_program import LinearProgram
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.task import Arcs

_MOST_ARCS_A_ROUND = 2_000_000
_STALLED = 2e-3
_PATIENCE = 3
_STEP = 0.5


def raise_bound(standing: Standing, seconds: float) -> None:
    """Add the trees that lack slack, again and again, until the bound stalls."""
    task, context, rules = standing.task, standing.context, standing.task.rules
    deadline = context.seconds + seconds
    program = LinearProgram(task, context)
    events, whole = len(task.events), int(rules.limit) + 1
    small = -(-whole // rules.delays)
    exemptions = []
    if small < whole:
        exemptions = [program.add_variable() for _ in range(events)]
        program.add_row([(variable, -1.0) for variable in exemptions], (1 - rules.delays) * small)
    centre, exempt, cost = standing.shifts / 2, np.zeros(events), -np.inf
    stalled = 0
    while stalled < _PATIENCE and not standing.is_over:
        lengths = task.slack(centre) / program.unit + exempt[task.arcs.heads]
        _add_trees(program, lengths, small, 1, exemptions, context.stop_flag)
        if exemptions and rules.delays == 2:
            _add_trees(program, lengths, whole, 2, exemptions, context.stop_flag)
        shifts = program.solve(deadline - context.seconds)
        if shifts is None:
            return
        # The optimum so far swings widely. Trees found at a steadier point last longer.
        centre = centre + _STEP * (shifts - centre)
        if exemptions:
            exempt = exempt + _STEP * (program.values[events:] - exempt)
        gain, cost = task.cost(shifts) - cost, task.cost(shifts)
        standing.raise_bound(cost, "Bounding")
        stalled = stalled + 1 if gain < _STALLED * (standing.cost - cost) else 0


def _add_trees(
    program: LinearProgram,
    lengths: Floats,
    size: int,
    need: int,
    exemptions: list[int],
    stop_flag: Flags,
) -> None:
    """Rows that ask `need` delays of slack of trees of `size` arcs."""
    _, tails, heads, spare = arcs = program.task.arcs
    most = min(len(tails), _MOST_ARCS_A_ROUND // size)
    for tree in _short_trees(arcs, lengths, size, need, most, stop_flag):
        if stop_flag[0]:
            return
        factors = Counter(heads[tree].tolist())
        terms = [(exemptions[event], 1) for event in factors] if exemptions else []
        factors.subtract(tails[tree].tolist())
        terms += [(event, factor) for event, factor in factors.items() if factor]
        program.add_row(terms, need - spare[tree].sum() / program.unit)


@kernel
def _short_trees(
    arcs: Arcs, lengths: Floats, size: int, need: int, most: int, stop_flag: Flags
) -> Wholes:
    """Trees of `size` arcs shorter than `need` in all, whose first `need` arcs form a path.

    One is grown from each arc, by Prim's method.
    """
    offsets, _, heads, _ = arcs
    trees = np.empty((most, size), np.int64)
    joined_by = np.full(len(offsets), -1, np.int64)
    keys, queue = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    found = 0
    for first in range(len(heads)):
        if found == most or should_stop(stop_flag):
            break
        waiting = heap_push(keys, queue, 0, 0.0, first)
        grown, length = 0, 0.0
        while waiting and grown < size and length < need - 1e-6:
            arc = queue[0]
            waiting = heap_pop(keys, queue, waiting) if grown >= need else 0
            if joined_by[heads[arc]] != first:
                joined_by[heads[arc]], trees[found, grown] = first, arc
                grown, length = grown + 1, length + lengths[arc]
                for onward in range(offsets[heads[arc]], offsets[heads[arc] + 1]):
                    waiting = heap_push(keys, queue, waiting, lengths[onward], onward)
        if grown == size and length < need - 1e-6:
            found += 1
    return trees[:found]
