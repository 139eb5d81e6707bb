"""Turns trips into solutions, with the same metrics and wording for every solver."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import numpy as np

from surefoot.plugin import Context, Elements, Instance, Path, Problem, Solution, Status, Table
from surefoot.text import listing
from surefoot_plugins.orp.network import height_above_target, network_of
from surefoot_plugins.orp.survey import TIE, Outcomes, Stopped, Survey, Trip
from surefoot_plugins.orp.wording import amount, risk, worst_case_sentence

Solve = Callable[[Instance, Context], Solution]


def on_survey(solve: Callable[[Instance, Context, Survey], Solution]) -> Solve:
    """Give a solver its survey, and answer for it if there is no way or it is stopped early."""

    @wraps(solve)
    def surveyed(instance: Instance, context: Context) -> Solution:
        survey = Survey(instance.derived(network_of), context.stop_flag)
        source = instance.params["source"]
        if source is not None and math.isinf(survey.distance(source)):
            return out_of_reach(instance)
        try:
            return solve(instance, context, survey)
        except Stopped:
            return stopped_early()

    return surveyed


def stopped_early() -> Solution:
    return Solution(status=Status.UNKNOWN, message="No route was found in time.")


def path_of(problem: Problem, name: str, trip: Trip, **values: Any) -> Path:
    return Path(name, problem.ids_of(trip.nodes), trip.edges.tolist(), values)


def in_true_lengths(instance: Instance, outcomes: Outcomes) -> Outcomes:
    return outcomes.shifted(float(height_above_target(instance, outcomes.trip.nodes[0])))


def status_for(objective: float, bound: float) -> dict[str, Any]:
    """The status, objective and bound of a plan, for `Solution`."""
    if bound >= objective - 100 * TIE * abs(objective):
        return {"status": Status.OPTIMAL, "objective": objective, "bound": objective}
    return {"status": Status.FEASIBLE, "objective": objective, "bound": bound}


def price_metrics(objective: float, shortest_length: float) -> dict[str, Any]:
    price = objective / shortest_length if shortest_length else None
    return {"nominal_objective": shortest_length, "price_of_robustness": price}


def detour_table(outcomes: Outcomes, **columns: Any) -> Table:
    """A row for each edge of the trip that can fail. `columns` have a value for every edge."""
    may_fail = ~np.isnan(outcomes.if_failed)
    columns = {"edge": outcomes.trip.edges, "length": outcomes.if_failed, **columns}
    return Table({name: values[may_fail] for name, values in columns.items()})


def route_solution(
    instance: Instance, plan: Outcomes, shortest: Outcomes, objective: float, bound: float
) -> Solution:
    """The answer whose plan is one route, beside the shortest route."""
    problem, step = instance.problem, plan.critical_step
    critical = None if step is None else int(plan.trip.edges[step])
    paths = [path_of(problem, "plan", plan.trip)]
    if not shortest.trip.is_same(plan.trip):
        paths.append(path_of(problem, "shortest", shortest.trip))
    return Solution(
        **status_for(objective, bound),
        message=f"{worst_case_sentence(instance, plan)}{_comparison(instance, plan, shortest)}",
        metrics={
            "nominal_length": plan.length,
            "robust_length": plan.worst,
            "critical_edge": critical,
            "shortest_robust_length": shortest.worst,
            **price_metrics(objective, shortest.length),
        },
        paths=paths,
        tables={"detours": detour_table(plan)},
        blame=Elements(edges=[] if critical is None else [critical]),
    )


def extended(solution: Solution, **parts: dict[str, Any]) -> Solution:
    """The solution with more metrics, tables or columns."""
    merged: dict[str, Any] = {name: {**getattr(solution, name), **parts[name]} for name in parts}
    return replace(solution, **merged)


def stranded(instance: Instance, shortest: Outcomes) -> Solution:
    """The answer when every route can be cut off, naming the failures that cut off the shortest."""
    edges = shortest.trip.edges[np.isinf(shortest.if_failed)].tolist()
    names = listing(map(instance.problem.edge_name, edges), most=5)
    culprit = names if len(edges) == 1 else f"any of {names}"
    return Solution(
        status=Status.INFEASIBLE,
        message="One failure can strand the traveller on every route. "
        f"On the shortest, there is no way on if {culprit} fails.",
        blame=Elements(edges=edges),
    )


def _comparison(instance: Instance, plan: Outcomes, shortest: Outcomes) -> str:
    if shortest.worst <= plan.worst + TIE * abs(plan.worst):
        return ""
    length = amount(instance, shortest.length)
    return f" The shortest route, {length}, risks {risk(instance, shortest.worst)}."


def out_of_reach(instance: Instance) -> Solution:
    source, target = instance.problem.ids_of([instance.params["source"], instance.params["target"]])
    return Solution(
        status=Status.INFEASIBLE,
        message=f"The target {target} is out of reach from {source}, even if nothing fails.",
        blame=Elements(nodes=[source, target]),
    )
