"""Finds the cheapest robust path and the nominal one, and words the answer."""

import math
from functools import partial
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.plugin import Context, Instance, Path, Solution, Status, Stop, Table
from surefoot.text import count, number
from surefoot_plugins.robust_path import methods
from surefoot_plugins.robust_path.budget import Budget, edge_bound, read_budget
from surefoot_plugins.robust_path.diagnosis import explain_infeasible
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.reporting import limits_table, scenario_table, stops_table
from surefoot_plugins.robust_path.resources import limited_resources, read_resources
from surefoot_plugins.robust_path.sampling import break_rates
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.trips import Trip

Walk = tuple[Array, Array]
"""A path's nodes and edges."""

_FIRST_NOMINAL_EFFORT = 100_000
"""The nominal path comes first, as a bound, but must not use up the time for the robust one."""


def solve(instance: Instance, context: Context) -> Solution:
    params, resources = instance.params, limited_resources(instance)
    method, max_labels = params["method"], params["max_labels"]
    network = Network.of(instance, resources, instance.derived(read_budget))
    robust = Search(network, context, max_labels, on_change=partial(_report, instance))
    if instance.derived(read_budget).largest and any(r.deviation.any() for r in resources):
        undisturbed = Network.of(instance, resources, Budget.fixed(0))
        nominal = Search(undisturbed, context, max_labels)
        with nominal.at_most(_FIRST_NOMINAL_EFFORT + len(network.cost)):
            methods.run(nominal, "auto")
        if nominal.arcs is not None:
            robust.offer(undisturbed, nominal.arcs)
        robust.raise_bound(min(nominal.bound, nominal.cost))
    else:
        nominal = robust
    if not robust.is_proved:
        methods.run(robust, method)
    if robust.arcs is None and not robust.is_proved:
        message = f"Found no path that keeps the limits, and no proof that none does.{_cap(robust)}"
        return Solution(
            status=Status.UNKNOWN, bound=robust.bound, message=message, stopped=_stop(robust)
        )
    if robust.arcs is None:
        return explain_infeasible(instance, context, nominal)
    if nominal is not robust and not nominal.is_proved:
        nominal.offer(network, robust.arcs)
        methods.run(nominal, "auto")
    return _answer(instance, robust, nominal)


def _report(instance: Instance, search: Search, has_new_path: bool) -> None:
    bound = min(search.bound, search.cost)
    search.context.progress(objective=search.cost, bound=bound)
    if has_new_path:
        walk, cost = _walk_of(search), search.cost
        search.context.improve(
            lambda: Solution(
                status=Status.FEASIBLE, objective=cost, bound=bound, **_describe(instance, walk)
            )
        )


def _answer(instance: Instance, robust: Search, nominal: Search) -> Solution:
    walks = [_walk_of(robust)]
    parts = _describe(instance, walks[0])
    metrics = {"nominal_objective": None, "price_of_robustness": None, **parts.pop("metrics")}
    if nominal.is_proved:
        # Both are proved only to within rounding, so the robust path may be a hair cheaper.
        cheapest = nominal if nominal.cost < robust.cost else robust
        walks.append(_walk_of(cheapest))
        parts["paths"].append(_path(instance, "nominal", walks[1]))
        metrics["nominal_objective"] = cheapest.cost
        metrics["price_of_robustness"] = robust.cost / cheapest.cost if cheapest.cost else None
    for samples, rates in break_rates(instance, walks, instance.params["samples"]):
        metrics.update(zip(("break_rate", "nominal_break_rate"), rates, strict=False))
        metrics["samples"] = samples
        if robust.context.stopped:
            break
    metrics["labels"] = robust.labels
    return Solution(
        status=Status.OPTIMAL if robust.is_proved else Status.FEASIBLE,
        objective=robust.cost,
        bound=robust.cost if robust.is_proved else min(robust.bound, robust.cost),
        message=_summary(instance, robust, metrics) + _cap(robust),
        metrics=metrics,
        stopped=_stop(robust),
        **parts,
    )


def _describe(instance: Instance, walk: Walk) -> dict[str, Any]:
    """The parts of a solution that follow from its path alone."""
    budget = instance.derived(read_budget)
    trips = [Trip.along(resource, *walk, budget) for resource in instance.derived(read_resources)]
    time, *capacities = trips
    metrics: dict[str, float] = {"gamma": budget.after(len(time.edges))}
    if instance.params["risk"] is not None and instance.params["budget"] == "fixed":
        metrics["edge_bound"] = instance.derived(edge_bound)
    tables: dict[str, Table] = {}
    if time.has_amounts:
        metrics.update(usual_arrival=time.usual[-1], worst_arrival=time.worst[-1])
        tables["stops"] = stops_table(instance.problem, time)
    if capacities:
        tables["limits"] = limits_table(capacities)
    tables["worst_scenario"] = scenario_table(instance.problem, trips)
    return {"paths": [_path(instance, "plan", walk)], "metrics": metrics, "tables": tables}


def _summary(instance: Instance, robust: Search, metrics: dict[str, Any]) -> str:
    cost, resources = f"Costs {number(robust.cost)}", limited_resources(instance)
    if not resources:
        return f"{cost}. Nothing limits the path: set a deadline, time windows or limits."
    if not any(resource.deviation.any() for resource in resources):
        hint = " No edge has a deviation: set deviation_ratio." if metrics["gamma"] else ""
        return f"{cost} and keeps its limits.{hint}"
    if not instance.derived(read_budget).largest:
        promise = f"{cost} and keeps its limits if nothing deviates: the budget is 0."
    else:
        edges = "up to " + count(metrics["gamma"], "edge at its", "edges at their")
        if metrics["gamma"] >= len(_walk_of(robust)[1]):
            edges = "every edge at its"
        promise = f"{cost} and keeps its limits with {edges} worst."
        promise += _comparison(robust.cost, metrics["nominal_objective"])
    if "nominal_break_rate" in metrics:
        promise += (
            f" Of {metrics['samples']:,} random trips it broke a limit in "
            f"{metrics['break_rate']:.1%}, the nominal path in {metrics['nominal_break_rate']:.1%}."
        )
    return promise


def _comparison(cost: float, nominal_cost: float | None) -> str:
    if nominal_cost is None:
        return ""
    if math.isclose(cost, nominal_cost):
        return " That protection is free."
    extra = f", so protection adds {cost / nominal_cost - 1:.1%}" if nominal_cost else ""
    return f" Ignoring deviations would cost {number(nominal_cost)}{extra}."


def _stop(search: Search) -> Stop | None:
    return None if search.is_proved or search.context.stopped else Stop.SIZE_LIMIT


def _cap(search: Search) -> str:
    return (
        f" Stopped at the cap of {search.max_labels:,} labels (max_labels)."
        if _stop(search)
        else ""
    )


def _walk_of(search: Search) -> Walk:
    arcs = np.asarray(search.arcs)
    return search.network.nodes_along(arcs), search.network.edges[arcs]


def _path(instance: Instance, name: str, walk: Walk) -> Path:
    return Path(name, instance.problem.ids_of(walk[0]), walk[1].tolist())
