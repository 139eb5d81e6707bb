"""`orp-bounded` and `orp-pareto`: the usual length against the worst case."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from surefoot.plugin import Context, Elements, Instance, Solution, Status, Table
from surefoot.text import count
from surefoot_plugins.orp import report
from surefoot_plugins.orp.survey import TIE, Outcomes, Survey
from surefoot_plugins.orp.textbook import routes_by_edge_removal
from surefoot_plugins.orp.wording import amount


@report.on_survey
def solve_bounded(instance: Instance, context: Context, survey: Survey) -> Solution:
    source, bound = instance.params["source"], instance.params["max_robust_length"]
    shortest = survey.outcomes(survey.shortest_trip(source))
    least = survey.robust_length(source)
    if trip := survey.shortest_within(source, bound):
        plan = survey.outcomes(trip)
        solution = report.route_solution(instance, plan, shortest, plan.length, plan.length)
    elif math.isinf(least):
        solution = report.stranded(instance, shortest)
    else:
        solution = Solution(
            status=Status.INFEASIBLE,
            message=f"No route is sure to arrive within {bound:.10g}. "
            f"The least bound that works is {least:.10g}.",
            blame=Elements(edges=shortest.trip.edges[shortest.if_failed > bound].tolist()),
        )
    return report.extended(solution, metrics={"least_robust_length": least})


@report.on_survey
def solve_pareto(instance: Instance, context: Context, survey: Survey) -> Solution:
    problem, source = instance.problem, instance.params["source"]
    shortest, trip = survey.outcomes(survey.shortest_trip(source)), survey.safest_trip(source)
    if trip is None:
        return report.stranded(instance, shortest)
    safest = survey.outcomes(trip)
    routes = _ever_safer if instance.params["method"] == "auto" else routes_by_edge_removal
    front: list[Outcomes] = []
    complete = True
    for route in routes(survey, source):
        if route.worst <= safest.worst * (1 + 2 * TIE):
            # It ties with the safest, and is no longer.
            safest = route
            break
        if context.stopped:
            complete = False
            break
        _add(front, route)
        context.progress(f"{count(len(front), 'route')} on the front", objective=safest.worst)
    _add(front, safest)
    names = [*(f"route-{place}" for place in range(1, len(front))), "plan"]
    solution = report.route_solution(instance, safest, shortest, safest.worst, safest.worst)
    table: dict[str, list[Any]] = {
        "nominal_length": [route.length for route in front],
        "robust_length": [route.worst for route in front],
        "path": names,
    }
    others = zip(names[:-1], front, strict=False)
    return replace(
        report.extended(solution, tables={"front": Table(table)}),
        status=Status.OPTIMAL if complete else Status.FEASIBLE,
        message=_describe(instance, front, complete),
        paths=[*solution.paths, *(report.path_of(problem, name, r.trip) for name, r in others)],
    )


def _ever_safer(survey: Survey, source: int) -> Iterator[Outcomes]:
    """Each route is the shortest of those safer than the one before: one search a point."""
    # No finite robust length is above this.
    bound = 2 * float(np.sum(survey.network.lengths))
    while trip := survey.shortest_within(source, bound):
        route = survey.outcomes(trip)
        yield route
        bound = route.worst * (1 - 2 * TIE)


def _add(front: list[Outcomes], route: Outcomes) -> None:
    """Routes come by rising length. Keep those that no other beats on both counts."""
    if route.worst >= (front[-1].worst * (1 - TIE) if front else math.inf):
        return
    while front and route.length <= front[-1].length * (1 + TIE):
        front.pop()
    front.append(route)


def _describe(instance: Instance, front: list[Outcomes], complete: bool) -> str:
    first, last = (
        f"{amount(instance, route.length)} (at worst {amount(instance, route.worst)})"
        for route in (front[0], front[-1])
    )
    if not complete:
        return f"Part of the front: {count(len(front), 'route')}. The safest takes {last}."
    if len(front) == 1:
        return (
            f"Nothing to trade: no quicker route than the safest, {last}, survives every failure."
        )
    return f"{len(front)} routes trade speed for safety, from {first} to {last}."
