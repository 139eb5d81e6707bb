"""A timetable as a solution: its objective, metrics, columns and table of changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.plugin import Instance, Solution, Status, Table
from surefoot.values import SECONDS_IN
from surefoot_plugins.timetables.fields import CHANGES_TABLE
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.promise import describe_promise, span


def minimizes_activities(instance: Instance) -> bool:
    return instance.params.get("minimize") == "activities"


def weights_of(instance: Instance) -> Floats:
    """The weights that the objective uses."""
    return (instance.edges if minimizes_activities(instance) else instance.nodes)["weight"]


def objective_of(instance: Instance, times: Floats) -> float:
    problem = instance.problem
    if minimizes_activities(instance):
        return float(
            np.sum(weights_of(instance) * (times[problem.targets] - times[problem.sources]))
        )
    return float(np.sum(weights_of(instance) * times))


def price_metrics(
    instance: Instance, objective: float, nominal_times: Floats | None
) -> dict[str, float | None]:
    """Empty if the best timetable without delays is not known."""
    if nominal_times is None:
        return {}
    nominal = objective_of(instance, nominal_times)
    total_weight = float(weights_of(instance).sum())
    return {
        "nominal_objective": nominal,
        "price_of_robustness": objective / nominal if nominal else None,
        "mean_added_time": (objective - nominal) / total_weight if total_weight else 0.0,
    }


def timetable_solution(
    instance: Instance,
    times: Floats,
    nominal_times: Floats | None,
    bound: float | None,
    metrics: Mapping[str, Any],
    tables: Mapping[str, Table],
) -> Solution:
    """The solution for a robust timetable. A `bound` of None says that it is proved best."""
    objective = objective_of(instance, times)
    prices = price_metrics(instance, objective, nominal_times)
    message = describe_promise(instance)
    if prices and instance.params["max_delay"] > 0:
        each = "an activity" if minimizes_activities(instance) else "an event"
        added = span(instance, prices["mean_added_time"] or 0.0)
        message += f" That adds {added} to {each} on average."
    changes = changes_table(instance, times)
    return Solution(
        status=Status.OPTIMAL if bound is None else Status.FEASIBLE,
        objective=objective,
        bound=objective if bound is None else min(bound, objective),
        message=message,
        metrics={**prices, **metrics},
        nodes={"time": times},
        edges={"slack": np.maximum(instance.derived(network_of).slack(times), 0.0)},
        tables={**({} if changes is None else {CHANGES_TABLE: changes}), **tables},
    )


def changes_table(instance: Instance, times: Floats) -> Table | None:
    """Old and new times of the events that have a published time; None if none has."""
    problem = instance.problem
    events = np.flatnonzero(~np.isnan(instance.nodes["published"]))
    if not len(events):
        return None
    old, new = instance.nodes["published"][events], times[events]
    columns: dict[str, Any] = {"event": problem.ids_of(events)}
    for name in ("trip", "station", "kind"):
        if name in problem.nodes:
            columns[name] = labels(instance, name)[events]
    columns.update(published=old, time=new, shift=new - old)
    if problem.time_unit in SECONDS_IN:
        seconds = SECONDS_IN[problem.time_unit]
        columns.update(published_clock=_clock(old * seconds), clock=_clock(new * seconds))
    return Table(columns)


def labels(instance: Instance, name: str) -> Array:
    """A text attribute of the events, empty where an event has none."""
    column = instance.problem.nodes.get(name)
    if column is None:
        return np.full(instance.problem.node_count, "", dtype=object)
    return np.where(column.mask, instance.nodes[name], "")


def _clock(seconds: Floats) -> Array:
    """HH:MM:SS, with hours past 24 as in GTFS."""
    distinct, position = np.unique(np.round(seconds), return_inverse=True)
    texts = []
    for amount in distinct.tolist():
        minutes, second = divmod(abs(int(amount)), 60)
        texts.append(f"{'-' * (amount < 0)}{minutes // 60:02}:{minutes % 60:02}:{second:02}")
    return np.array(texts, dtype=object)[position]
