"""Builds a robust timetable in one pass, placing each event as early as its past allows.

Every arc opens a wave: the lateness that a chain of up to k delays from there could cause, for
each k. Such a chain may use k/σ of the limit, so any σ delays together keep it. An event is
planned late enough for each wave that reaches it to stay within its share. On a line with one
delay and a limit on events this is equation (11), the optimum.

One pass takes O(σ × Σ waves at an arc).
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.kernels import kernel
from surefoot_plugins.dynamic_timetable.task import Arcs, Rules, Task

_MOST_CELLS = 40_000_000


class Sweep(NamedTuple):
    """A task, with room for the pass."""

    arcs: Arcs
    rules: Rules
    incoming_offsets: Wholes
    incoming: Wholes
    shares: Floats
    """[k - 1]: the damage that a chain of k delays may do."""
    used: Floats
    """[arc, k - 1]: how much of that share the arc's wave has used."""
    first_row: Wholes
    """Rows `first_row[v]:first_row[v + 1]` hold the waves that leave event v late."""
    openers: Wholes
    lateness: Floats
    row_of: Wholes
    is_pressed: Flags
    """Whether an arc into the event has no slack. Its wave then covers those that open here."""
    most_waves: int


def sweep_of(task: Task) -> Sweep:
    rules, heads = task.rules, task.arcs.heads
    events, arc_count = len(task.events), len(heads)
    incoming = np.argsort(heads, kind="stable")
    shares = rules.limit * np.arange(1, rules.delays + 1) / rules.delays
    most_waves = max(1, min(arc_count, _MOST_CELLS // (events * rules.delays)))
    rows = events * most_waves + arc_count
    return Sweep(
        task.arcs,
        rules,
        np.searchsorted(heads[incoming], np.arange(events + 1)),
        incoming,
        np.floor(shares + 1e-9) if rules.counts_events else shares,
        np.empty((arc_count, rules.delays)),
        np.zeros(events + 1, np.int64),
        np.empty(rows, np.int64),
        np.empty((rows, rules.delays)),
        np.full(arc_count, -1, np.int64),
        np.empty(events, np.bool_),
        most_waves,
    )


def robust_shifts(sweep: Sweep, floor: Floats, padding: Floats) -> Floats:
    """A robust timetable, no earlier than `floor` and with at least `padding` on each arc."""
    shifts = np.empty(len(floor))
    place_events(sweep, floor, padding, shifts)
    return shifts


@kernel
def place_events(sweep: Sweep, floor: Floats, padding: Floats, shifts: Floats) -> None:
    _, tails, _, spare = sweep.arcs
    max_delay, levels, tolerance = sweep.rules.max_delay, sweep.rules.delays, sweep.rules.tolerance
    counts_events, shares, used = sweep.rules.counts_events, sweep.shares, sweep.used
    first_row, openers, lateness, row_of = (
        sweep.first_row,
        sweep.openers,
        sweep.lateness,
        sweep.row_of,
    )
    incoming, incoming_offsets, is_pressed = (
        sweep.incoming,
        sweep.incoming_offsets,
        sweep.is_pressed,
    )
    for event in range(len(shifts)):
        start = end = first_row[event]
        shift, unpadded = floor[event], -np.inf
        # Gather, for each wave, the shift at which the event would be on time.
        for index in range(incoming_offsets[event], incoming_offsets[event + 1]):
            arc = incoming[index]
            tail = tails[arc]
            ready = shifts[tail] - spare[arc]
            shift, unpadded = max(shift, ready + padding[arc]), max(unpadded, ready)
            for source in range(first_row[tail], first_row[tail + 1]):
                row = row_of[openers[source]]
                if row < 0:
                    row = row_of[openers[source]] = end
                    openers[row] = openers[source]
                    for level in range(levels):
                        lateness[row, level] = -np.inf
                    end += 1
                fewer = 0.0
                for level in range(levels):
                    late = lateness[source, level]
                    worst = max(late, fewer + max_delay) if fewer > 0.0 else late
                    if worst > 0.0:
                        lateness[row, level] = max(lateness[row, level], ready + worst)
                    fewer = late
            if not is_pressed[tail]:
                openers[end] = arc
                for level in range(levels):
                    lateness[end, level], used[arc, level] = ready + max_delay, 0.0
                end += 1
        for row in range(start, end):
            row_of[openers[row]] = -1
            for level in range(levels):
                left = shares[level] - used[openers[row], level]
                if row - start >= sweep.most_waves:
                    shift = max(shift, lateness[row, level])
                elif not counts_events:
                    shift = max(shift, lateness[row, level] - max(left, 0.0))
                elif left < 1.0 and lateness[row, level] > shift + tolerance / 2:
                    shift = lateness[row, level]
        shifts[event], is_pressed[event] = shift, shift <= unpadded
        kept = start
        for row in range(start, end):
            if lateness[row, levels - 1] - shift > tolerance / 2:
                openers[kept] = openers[row]
                for level in range(levels):
                    late = lateness[row, level] - shift
                    if late > tolerance / 2:
                        used[openers[kept], level] += 1.0 if counts_events else late
                    lateness[kept, level] = late if late > tolerance / 2 else 0.0
                kept += 1
        first_row[event + 1] = kept
