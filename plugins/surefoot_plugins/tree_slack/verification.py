"""Judges a solution of `tree-slack` from the definition."""

import numpy as np

from surefoot.plugin import (
    Instance,
    Solution,
    Status,
    Table,
    numeric_column,
    require,
    require_equal,
)
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.results import objective_of
from surefoot_plugins.timetables.verification import check_timetable, feasible_times
from surefoot_plugins.tree_slack.declaration import CURVE_TABLE


def verify(instance: Instance, solution: Solution) -> str | None:
    times = feasible_times(instance, solution)
    check_timetable(instance, solution, times, instance.derived(network_of).soonest)
    curve = solution.tables.get(CURVE_TABLE)
    if not curve:
        return None
    _check_curve(instance, solution, curve)
    return "The price curve is consistent with it; its other points come with no plan to check."


def _check_curve(instance: Instance, solution: Solution, curve: Table) -> None:
    network = instance.derived(network_of)
    limits, objectives, prices = (
        numeric_column(curve.columns, name)
        for name in ("max_affected", "objective", "price_of_robustness")
    )
    nominal = objective_of(instance, network.soonest)
    require(np.array_equal(limits, np.arange(len(limits))), "The price curve must count up from 0.")
    require(
        np.all(np.diff(objectives, append=nominal) <= 1e-9 * np.abs(objectives)),
        "The price curve must fall as the limit rises, and not below the nominal objective.",
    )
    require(
        np.allclose(prices, objectives / nominal if nominal else np.inf, rtol=1e-6),
        "The prices on the curve are not its objectives over the nominal objective.",
    )
    strict = network.schedule(network.durations + instance.params["max_delay"])
    require_equal("The curve's first objective", objectives[0], objective_of(instance, strict))
    own = instance.params["max_affected"]
    if solution.status is Status.OPTIMAL and own is not None and own < len(limits):
        require_equal(f"The curve's objective at {own}", objectives[own], solution.objective or 0.0)
