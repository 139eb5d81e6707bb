"""Improves the sweep on large networks, by putting slack where little weight depends on it.

An arc's load is the weight of the events that move if the arc gets longer. Where an arc carries
a small part of the load of the line that it branches from, slack on it is cheap, and leaves the
limit to the main line. Slack changes the loads, so they are averaged over repeated sweeps, and
the rule's thresholds are drawn at random.
"""

import numpy as np

from surefoot.arrays import Floats
from surefoot.kernels import kernel
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import Sweep, robust_shifts

_RULES = 100
_SWEEPS_A_RULE = 40
_MEMORY = 10


def pad_side_branches(
    standing: Standing, sweep: Sweep, main_padding: float, seconds: float, seed: int
) -> Floats:
    """Offer the timetables found, and return the padding of the best. For event weights only."""
    task, context = standing.task, standing.context
    max_delay, floor = task.rules.max_delay, np.zeros(len(task.events))
    random, deadline = np.random.default_rng(seed), context.seconds + seconds
    best_padding = plain = np.full(len(task.activities), main_padding)
    for _ in range(_RULES):
        blur, threshold = max_delay * random.uniform(0.1, 0.7), random.uniform(0.05, 0.45)
        fading, least = random.choice([0.0, 0.5, 0.8]), main_padding * random.uniform(0.7, 1.1)
        padding, loads = plain, np.zeros(len(plain))
        for done in range(_SWEEPS_A_RULE):
            if standing.is_over or context.seconds > deadline:
                return best_padding
            shifts = robust_shifts(sweep, floor, padding)
            if standing.offer(shifts, "Padding side branches"):
                best_padding = padding
            latest = _loads(sweep, task.costs, task.slack(shifts) - padding, blur)
            loads += (latest - loads) / min(done + 1, _MEMORY)
            parts = _parts_of_main_line(sweep, loads, fading)
            if task.rules.counts_events:
                padding = np.where(parts < threshold, max_delay, 0.0)
            else:
                padding = np.minimum(least / parts ** (2 * threshold), max_delay)
    return best_padding


@kernel
def _loads(sweep: Sweep, weights: Floats, room: Floats, blur: float) -> Floats:
    """An event's load goes back along the arcs that hold it, or are within `blur` of doing so."""
    carried, loads = weights.copy(), np.zeros(len(room))
    for event in range(len(carried) - 1, -1, -1):
        arcs = sweep.incoming[sweep.incoming_offsets[event] : sweep.incoming_offsets[event + 1]]
        tightest, total = np.inf, 0.0
        for arc in arcs:
            tightest = min(tightest, room[arc])
        for arc in arcs:
            loads[arc] = np.exp((tightest - room[arc]) / blur)
            total += loads[arc]
        # An event with room for a whole delay on every arc waits for its own earliest time.
        held = np.exp(-max(tightest - sweep.rules.max_delay, 0.0) / blur)
        for arc in arcs:
            loads[arc] *= held * carried[event] / total
            carried[sweep.arcs.tails[arc]] += loads[arc]
    return loads


@kernel
def _parts_of_main_line(sweep: Sweep, loads: Floats, fading: float) -> Floats:
    """Each arc's load over the heaviest before it, which fades with every arc; in (0, 1]."""
    _, tails, heads, _ = sweep.arcs
    heaviest, parts = np.zeros(len(sweep.is_pressed)), np.empty(len(loads))
    for arc in range(len(loads)):
        before = heaviest[tails[arc]]
        heaviest[heads[arc]] = max(heaviest[heads[arc]], loads[arc], fading * before)
        parts[arc] = max(loads[arc] / before, 1e-9) if loads[arc] < before else 1.0
    return parts
