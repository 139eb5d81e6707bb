"""The checks that a solution of either timetable solver must pass."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.plugin import (
    Instance,
    InvalidSolution,
    Solution,
    numeric_column,
    require,
    require_equal,
)
from surefoot.text import count, listing, number, quoted
from surefoot_plugins.timetables.fields import CHANGES_TABLE
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.promise import promise_of, span
from surefoot_plugins.timetables.recovery import full_delays, lateness_after
from surefoot_plugins.timetables.results import changes_table, objective_of, price_metrics
from surefoot_plugins.timetables.robustness import Undecided, breaking_scenario


def feasible_times(instance: Instance, solution: Solution, column: str = "time") -> Floats:
    """The times in a node column, which must respect earliest times and least durations."""
    require(solution.has_plan, "Enough slack makes any timetable robust, so one exists.")
    problem, network = instance.problem, instance.derived(network_of)
    tolerance = instance.derived(promise_of).tolerance + 1e-9
    times = numeric_column(solution.nodes, column)
    require(np.isfinite(times).all(), f"Every event needs a finite {column!r}.")
    event = int(np.argmin(times - network.earliest))
    if times[event] < network.earliest[event] - tolerance:
        raise InvalidSolution(
            f"The {column} of {quoted(problem.node_ids[event])} is {number(times[event])}, "
            f"before its earliest time of {number(network.earliest[event])}."
        )
    slack = network.slack(times)
    if slack.min(initial=0.0) < -tolerance:
        edge = int(np.argmin(slack))
        duration = network.durations[edge]
        raise InvalidSolution(
            f"The column {column!r} leaves {number(duration + slack[edge])} for "
            f"{problem.describe_edge(edge)}, which takes at least {number(duration)}."
        )
    return times


def check_timetable(
    instance: Instance, solution: Solution, times: Floats, nominal_times: Floats | None
) -> str:
    """Check robustness, the objective, and whatever shared columns and metrics are claimed.

    Returns a sentence on what was left open, if anything was.
    """
    promise = instance.derived(promise_of)
    slack = np.maximum(instance.derived(network_of).slack(times), 0.0)
    remark = _check_promise(instance, times, slack)
    objective = objective_of(instance, times)
    require_equal("The objective", solution.objective, objective)
    if "slack" in solution.edges:
        claimed = numeric_column(solution.edges, "slack")
        wrong = ~(np.abs(claimed - slack) <= 1e-6 * slack + promise.tolerance + 1e-9)
        if wrong.any():
            edge = int(np.argmax(wrong))
            raise InvalidSolution(
                f"The slack of {instance.problem.describe_edge(edge)} is given as "
                f"{number(claimed[edge])}, but is {number(slack[edge])}."
            )
    check_metrics(solution, price_metrics(instance, objective, nominal_times))
    if CHANGES_TABLE in solution.tables:
        expected = changes_table(instance, times)
        claimed_columns = solution.tables[CHANGES_TABLE].columns
        for name, values in (expected.columns if expected else {}).items():
            require(
                name in claimed_columns and _agree(claimed_columns[name], values),
                f"The column {name!r} of the table {CHANGES_TABLE!r} does not match the times.",
            )
    return remark


def check_metrics(solution: Solution, actual: Mapping[str, Any]) -> None:
    """Each of these metrics that the solution claims has its actual value."""
    for name, value in actual.items():
        if name in solution.metrics:
            claimed = solution.metrics[name]
            require_equal(f"The metric {name!r}", claimed, np.inf if value is None else value)


def _check_promise(instance: Instance, times: Floats, slack: Floats) -> str:
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    try:
        scenario = breaking_scenario(network, slack, promise)
    except Undecided:
        return "No scenario that was tried breaks the limit, but there are too many to try all."
    if scenario is None:
        return ""
    damage = promise.damage(lateness_after(network, times, full_delays(scenario, promise)))
    if promise.counts_events:
        effect = f"moves {count(damage, 'event')}, and the limit is {number(promise.limit)}"
    else:
        effect = (
            f"moves events by {number(damage)} in all, and the limit is {number(promise.limit)}"
        )
    raise InvalidSolution(
        f"The timetable is not robust: a delay of {span(instance, promise.max_delay)} on "
        f"{listing(map(instance.problem.describe_edge, scenario))} {effect}."
    )


def _agree(claimed: Array, actual: Array) -> bool:
    if claimed.shape != actual.shape:
        return False
    if actual.dtype == object:
        return bool(np.all(claimed == actual))
    return bool(np.allclose(claimed, actual, rtol=1e-9, atol=1e-6))
