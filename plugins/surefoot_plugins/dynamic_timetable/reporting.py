"""Turns a robust timetable into a solution, with the worst scenario found."""

from dataclasses import replace

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Instance, Solution, Status, Table
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.declaration import NOMINAL_COLUMN, WORST_TABLE
from surefoot_plugins.dynamic_timetable.task import task_of
from surefoot_plugins.timetables.promise import promise_of
from surefoot_plugins.timetables.recovery import full_delays, recovery_metrics
from surefoot_plugins.timetables.results import timetable_solution


def report(
    instance: Instance, nominal: Floats | None, shifts: Floats, bound: float | None
) -> Solution:
    """`bound` leaves out `Task.base`; None says that the timetable is proved best."""
    task, promise = instance.derived(task_of), instance.derived(promise_of)
    times = task.times(shifts)
    nominal_times = None if nominal is None else task.times(nominal)
    worst = Adversary(task, shifts).worst()
    edges = task.activities[worst.scenario]
    is_exact = worst.bound <= worst.damage * (1 + 1e-9)
    metrics = {
        **recovery_metrics(task.network, promise, times, full_delays(edges, promise)),
        "robustness_proof": "exact" if is_exact else "upper bound",
    }
    table = Table({"edge": edges, "delay": np.full(len(edges), promise.max_delay)})
    solution = timetable_solution(
        instance,
        times,
        nominal_times,
        None if bound is None else task.base + bound,
        metrics,
        {WORST_TABLE: table},
    )
    sentences = [solution.message]
    if promise.delays > 1 and promise.max_delay > 0:
        sentences.append(f"Robustness is proved {'exactly' if is_exact else 'by a safe bound'}.")
    if solution.status is Status.FEASIBLE and nominal is not None and bound is not None:
        added, excess = task.cost(shifts - nominal), task.cost(shifts) - bound
        if 0 < excess < 0.999 * added:
            sentences.append(f"At most {excess / added:.1%} of the added time could be saved.")
    nodes = dict(solution.nodes)
    if task.minimizes_activities and nominal_times is not None:
        nodes[NOMINAL_COLUMN] = nominal_times
    return replace(solution, message=" ".join(sentences), nodes=nodes)
