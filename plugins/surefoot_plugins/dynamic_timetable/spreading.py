"""How the delays of one scenario spread through a timetable."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices, Wholes
from surefoot.kernels import kernel
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.dynamic_timetable.task import Arcs, Rules, Task


class Spread(NamedTuple):
    """A timetable's slack, with room to follow a scenario through it."""

    arcs: Arcs
    rules: Rules
    slack: Floats
    is_delayed: Flags
    lateness: Floats
    """[v, j]: how late event v is; for j > 0, how late j further delays could make it."""
    origin: Wholes
    """The event, itself on time, from which an event's lateness comes."""
    runs: Wholes
    """One cell, which counts the scenarios followed."""
    late_in: Wholes
    """The last of those runs in which the event was late."""
    is_queued: Flags
    visited: Wholes
    keys: Floats
    queue: Indices


def spread_of(task: Task, shifts: Floats) -> Spread:
    events = len(shifts)
    return Spread(
        task.arcs,
        task.rules,
        task.slack(shifts),
        np.zeros(len(task.activities), np.bool_),
        np.empty((events, task.rules.delays)),
        np.empty(events, np.int64),
        np.zeros(1, np.int64),
        np.zeros(events, np.int64),
        np.zeros(events, np.bool_),
        np.empty(events, np.int64),
        np.empty(events + 1),
        np.empty(events + 1, np.int32),
    )


@kernel
def follow(spread: Spread, scenario: Wholes, damage: Floats, enough: float) -> int:
    """Delay the arcs of `scenario`, which rise, and return how many events were `visited`.

    `damage[0]` becomes the damage, counted only until it passes `enough`. `damage[j]` bounds the
    damage if j more delays strike late trains on later arcs: every path may place its own j.
    """
    offsets, tails, heads, _ = spread.arcs
    rules, lateness, keys, queue = spread.rules, spread.lateness, spread.keys, spread.queue
    is_queued, is_delayed, origin = spread.is_queued, spread.is_delayed, spread.origin
    levels, waiting, visited = len(damage), 0, 0
    spread.runs[0] += 1
    for level in range(levels):
        damage[level] = 0.0
    for arc in scenario:
        is_delayed[arc] = True
        head, late = heads[arc], rules.max_delay - spread.slack[arc]
        if late > rules.tolerance and (not is_queued[head] or late > lateness[head, 0]):
            origin[head] = tails[arc]
            for level in range(levels):
                lateness[head, level] = late
            if not is_queued[head]:
                is_queued[head] = True
                waiting = heap_push(keys, queue, waiting, float(head), head)
    while waiting:
        event = queue[0]
        waiting = heap_pop(keys, queue, waiting)
        is_queued[event] = False
        if damage[0] > enough:
            continue
        spread.visited[visited] = event
        visited += 1
        if lateness[event, 0] > 0.0:
            spread.late_in[event] = spread.runs[0]
        for level in range(levels):
            late = lateness[event, level]
            damage[level] += min(np.ceil(late), 1.0) if rules.counts_events else late
        for arc in range(offsets[event], offsets[event + 1]):
            head = heads[arc]
            change = rules.max_delay * is_delayed[arc] - spread.slack[arc]
            for level in range(levels - 1, -1, -1):
                late = lateness[event, level]
                if level and arc > scenario[-1] and lateness[event, level - 1] > 0.0:
                    late = max(late, lateness[event, level - 1] + rules.max_delay)
                late += change
                if late <= rules.tolerance:
                    break
                if not is_queued[head]:
                    is_queued[head] = True
                    for other in range(levels):
                        lateness[head, other] = 0.0
                    waiting = heap_push(keys, queue, waiting, float(head), head)
                if late > lateness[head, level]:
                    lateness[head, level] = late
                    if level == 0:
                        origin[head] = origin[event]
    for arc in scenario:
        is_delayed[arc] = False
    return visited


@kernel
def trace(spread: Spread, scenarios: Wholes, enough: float) -> list[tuple[Wholes, Floats, Wholes]]:
    """For each row of arcs, padded with -1: the late events, their lateness and their origins."""
    traces = []
    damage = np.zeros(1)
    for row in range(len(scenarios)):
        size = 0
        while size < scenarios.shape[1] and scenarios[row, size] >= 0:
            size += 1
        visited = follow(spread, scenarios[row, :size], damage, enough)
        events, origins = np.empty(visited, np.int64), np.empty(visited, np.int64)
        lateness, late = np.empty(visited), 0
        for event in spread.visited[:visited]:
            if spread.lateness[event, 0] > 0.0:
                events[late], origins[late] = event, spread.origin[event]
                lateness[late] = spread.lateness[event, 0]
                late += 1
        traces.append((events[:late], lateness[:late], origins[:late]))
    return traces
