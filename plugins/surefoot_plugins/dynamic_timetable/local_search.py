"""Improves a timetable under a limit on events, by simulated annealing over the sweep.

The sweep alone spends a wave's share on whichever events come first. Here some arcs are made to
absorb a whole delay, which saves the share for others. A move adds, drops or shifts one such arc.
"""

import numpy as np

from surefoot.arrays import Flags, Floats
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import Sweep, place_events

_STAGES = 20
_FIRST_BATCH = 50
_MOVES_AN_ARC = 100
_HOTTEST = 0.4


def anneal(
    standing: Standing, sweep: Sweep, floor: Floats, padding: Floats, seconds: float, seed: int
) -> None:
    """Start from `padding`, and cool down over a number of moves or, if sooner, `seconds`."""
    task, context = standing.task, standing.context
    padding, moves = padding.copy(), _MOVES_AN_ARC * len(padding)
    random = np.random.default_rng(seed)
    hottest = _HOTTEST * task.rules.max_delay * float(np.abs(task.costs).mean())
    started, done, batch = context.seconds, 0, _FIRST_BATCH
    while not standing.is_over:
        progress = max(done / moves, (context.seconds - started) / max(seconds, 1e-9))
        if progress >= 1:
            break
        draws = random.random((batch, 3))
        temperature = hottest * (1 - progress)
        best = _anneal(sweep, task.costs, floor, padding, draws, temperature, context.stop_flag)
        standing.offer(best, "Moving slack")
        done += batch
        pace = done / max(context.seconds - started, 1e-9)
        batch = max(_FIRST_BATCH, int(min(moves, pace * seconds) / _STAGES))


@kernel
def _anneal(
    sweep: Sweep,
    costs: Floats,
    floor: Floats,
    padding: Floats,
    draws: Floats,
    temperature: float,
    stop_flag: Flags,
) -> Floats:
    """One move for each row of `draws`. Changes `padding`, and returns the best timetable seen."""
    offsets, tails, heads, spare = sweep.arcs
    max_delay = sweep.rules.max_delay
    current, trial = np.empty(len(floor)), np.empty(len(floor))
    cost = least = _cost_of_sweep(sweep, costs, floor, padding, current)
    best = current.copy()
    for move in range(len(draws)):
        if should_stop(stop_flag):
            break
        arc = other = int(draws[move, 0] * len(padding))
        slack = current[heads[arc]] - current[tails[arc]] + spare[arc]
        if padding[arc] == 0.0 and slack >= max_delay:
            continue
        if padding[arc] > 0.0:
            # Drop it, or hand it to an arc just before or after.
            first_in, first_out = sweep.incoming_offsets[tails[arc]], offsets[heads[arc]]
            before = sweep.incoming_offsets[tails[arc] + 1] - first_in
            after = offsets[heads[arc] + 1] - first_out
            pick = int(draws[move, 1] * (before + after + 1))
            if pick < before:
                other = sweep.incoming[first_in + pick]
            elif pick < before + after:
                other = first_out + pick - before
        was, other_was = padding[arc], padding[other]
        padding[other] = max_delay
        padding[arc] = max_delay - was
        new_cost = _cost_of_sweep(sweep, costs, floor, padding, trial)
        if new_cost <= cost - temperature * np.log1p(-draws[move, 2]):
            current, trial, cost = trial, current, new_cost
            if cost < least:
                best, least = current.copy(), cost
        else:
            padding[arc], padding[other] = was, other_was
    return best


@kernel
def _cost_of_sweep(
    sweep: Sweep, costs: Floats, floor: Floats, padding: Floats, shifts: Floats
) -> float:
    place_events(sweep, floor, padding, shifts)
    cost = 0.0
    for event in range(len(shifts)):
        cost += costs[event] * shifts[event]
    return cost
