"""Plays a solution of `dynamic-timetable`."""

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import (
    Disruption,
    Instance,
    InvalidProblem,
    Playback,
    Scenario,
    Solution,
    numeric_column,
)
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.declaration import NOMINAL_COLUMN
from surefoot_plugins.dynamic_timetable.task import task_of
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.playback import play
from surefoot_plugins.timetables.promise import promise_of
from surefoot_plugins.timetables.recovery import full_delays
from surefoot_plugins.timetables.results import minimizes_activities


def simulate(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    if scenario.nominal:
        times = _nominal_times(instance, solution)
    else:
        times = numeric_column(solution.nodes, "time")
    disruptions = _worst_delays(instance, times) if scenario.worst_case else scenario.disruptions
    return play(instance, times, disruptions, scenario.nominal)


def _nominal_times(instance: Instance, solution: Solution) -> Floats:
    if not minimizes_activities(instance):
        return instance.derived(network_of).soonest
    if NOMINAL_COLUMN not in solution.nodes:
        raise InvalidProblem(
            "This solution holds no timetable without slack to compare with. Solve again, "
            "with more time if it was stopped.",
            "nominal",
        )
    return numeric_column(solution.nodes, NOMINAL_COLUMN)


def _worst_delays(instance: Instance, times: Floats) -> list[Disruption]:
    """In the order in which they happen. If slack absorbs every delay, one that shows it."""
    task, promise = instance.derived(task_of), instance.derived(promise_of)
    if promise.max_delay == 0:
        return []
    arcs = Adversary(task, task.shifts(times)).worst().scenario
    edges = task.activities[arcs] if len(arcs) else task.activities[:1]
    starts = times[task.network.sources[edges]]
    return full_delays(edges[np.argsort(starts, kind="stable")], promise)
