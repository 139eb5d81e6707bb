"""Judges a solution of `dynamic-timetable` from the definition."""

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Instance, Solution, numeric_column, require
from surefoot_plugins.dynamic_timetable.declaration import NOMINAL_COLUMN, WORST_TABLE
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.promise import promise_of
from surefoot_plugins.timetables.recovery import full_delays, recovery_metrics
from surefoot_plugins.timetables.results import minimizes_activities
from surefoot_plugins.timetables.verification import check_metrics, check_timetable, feasible_times


def verify(instance: Instance, solution: Solution) -> str | None:
    network = instance.derived(network_of)
    times = feasible_times(instance, solution)
    remarks = []
    if not minimizes_activities(instance):
        nominal_times: Floats | None = network.soonest
    elif NOMINAL_COLUMN in solution.nodes:
        nominal_times = feasible_times(instance, solution, NOMINAL_COLUMN)
        remarks.append("The nominal timetable is valid too; it was not proved best.")
    else:
        nominal_times = None
        remarks.append("There is no nominal timetable to check the price against.")
    remarks.append(check_timetable(instance, solution, times, nominal_times))
    _check_worst_scenario(instance, solution, times)
    _check_method_metrics(instance, solution, times)
    return " ".join(filter(None, remarks)) or None


def _check_worst_scenario(instance: Instance, solution: Solution, times: Floats) -> None:
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    table = solution.tables.get(WORST_TABLE)
    edges = numeric_column(table.columns, "edge") if table else np.zeros(0)
    require(
        np.all((edges >= 0) & (edges < len(network.sources)) & (edges == np.floor(edges)))
        and len(np.unique(edges)) == len(edges) <= promise.delays,
        f"The worst scenario must list different edges of the graph, {promise.delays} at most.",
    )
    require(
        not table or np.allclose(numeric_column(table.columns, "delay"), promise.max_delay),
        "Each delay of the worst scenario must be 'max_delay'.",
    )
    delays = full_delays(edges.astype(np.int64), promise)
    check_metrics(solution, recovery_metrics(network, promise, times, delays))


def _check_method_metrics(instance: Instance, solution: Solution, times: Floats) -> None:
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    shortest = float(network.durations.min(initial=np.inf))
    check_metrics(solution, {"scale": 1 + promise.max_delay / shortest if shortest else None})
    if "uniform_slack" in solution.metrics:
        least = float(network.slack(times).min(initial=np.inf))
        require(
            0 <= solution.metrics["uniform_slack"] <= least + 10 * promise.tolerance,
            "Some activity has less slack than the metric 'uniform_slack' says.",
        )
