"""A lower bound under a limit on events, from a linear program.

A tree of Δ + 1 arcs that hangs from its first arc needs a whole delay of slack in all, or
delaying that arc moves all its events. With σ delays, at most σ - 1 disjoint trees of
h = ⌈(Δ + 1) / σ⌉ arcs may lack that slack. Every other such tree then meets one of their
(σ - 1)h events, which the program may exempt.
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
_STALLED = 1e-3


def raise_bound(standing: Standing, seconds: float) -> Floats | None:
    """Add violated trees until the bound stalls. Returns the last timetable, seldom robust."""
    task, context, rules = standing.task, standing.context, standing.task.rules
    deadline = context.seconds + seconds
    program = LinearProgram(task, context)
    events, whole = len(task.events), int(rules.limit) + 1
    small = -(-whole // rules.delays)
    exemptions = []
    if small < whole:
        exemptions = [program.add_variable() for _ in range(events)]
        program.add_row([(variable, -1.0) for variable in exemptions], (1 - rules.delays) * small)
    shifts, solved, exempt, cost = np.zeros(events), None, np.zeros(events), -np.inf
    while not standing.is_over:
        slack = task.slack(shifts) / program.unit
        added = _add_trees(program, slack, whole, [], context.stop_flag)
        if exemptions:
            lengths = slack + exempt[task.arcs.heads]
            added += _add_trees(program, lengths, small, exemptions, context.stop_flag)
        latest = program.solve(deadline - context.seconds) if added else None
        if latest is None:
            break
        shifts = solved = latest
        exempt, gain, cost = program.values[events:], task.cost(shifts) - cost, task.cost(shifts)
        standing.raise_bound(cost, "Bounding")
        if gain < _STALLED * (standing.cost - cost):
            break
    return solved


def _add_trees(
    program: LinearProgram, lengths: Floats, size: int, exemptions: list[int], stop_flag: Flags
) -> int:
    _, tails, heads, spare = arcs = program.task.arcs
    trees = _short_trees(
        arcs, lengths, size, min(len(tails), _MOST_ARCS_A_ROUND // size), stop_flag
    )
    for tree in trees:
        if stop_flag[0]:
            break
        factors = Counter(heads[tree].tolist())
        terms = [(exemptions[event], 1.0) for event in factors] if exemptions else []
        factors.subtract(tails[tree].tolist())
        terms += [(event, factor) for event, factor in factors.items() if factor]
        program.add_row(terms, 1.0 - spare[tree].sum() / program.unit)
    return len(trees)


@kernel
def _short_trees(arcs: Arcs, lengths: Floats, size: int, most: int, stop_flag: Flags) -> Wholes:
    """Trees of `size` arcs shorter than 1 in all, grown from each arc by Prim's method."""
    offsets, _, heads, _ = arcs
    trees = np.empty((most, size), np.int64)
    joined_by = np.full(len(offsets), -1, np.int64)
    keys, queue = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    found = 0
    for first in range(len(heads)):
        if found == most or should_stop(stop_flag):
            break
        waiting = heap_push(keys, queue, np.int64(0), 0.0, first)
        grown, length = 0, 0.0
        while waiting and grown < size and length < 1 - 1e-6:
            arc = queue[0]
            waiting = heap_pop(keys, queue, waiting)
            if joined_by[heads[arc]] != first:
                joined_by[heads[arc]], trees[found, grown] = first, arc
                grown, length = grown + 1, length + lengths[arc]
                for onward in range(offsets[heads[arc]], offsets[heads[arc] + 1]):
                    waiting = heap_push(keys, queue, waiting, lengths[onward], onward)
        if grown == size and length < 1 - 1e-6:
            found += 1
    return trees[:found]
