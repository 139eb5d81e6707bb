"""`most-vital-edge`: the failure that lengthens the trip most when it is known beforehand."""

import math
from dataclasses import replace

import numpy as np

from surefoot.plugin import Context, Elements, Instance, Solution, Status
from surefoot_plugins.orp import report
from surefoot_plugins.orp.network import without
from surefoot_plugins.orp.survey import Survey
from surefoot_plugins.orp.wording import amount


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    problem, source = instance.problem, instance.params["source"]
    shortest = survey.forewarned(source)
    lengths = np.full(problem.edge_count, shortest.length)
    lengths[shortest.trip.edges] = np.fmax(shortest.if_failed, shortest.length)
    edges, tables = {"replacement_length": lengths}, {"detours": report.detour_table(shortest)}
    if math.isinf(shortest.worst):
        return report.extended(report.stranded(instance, shortest), edges=edges, tables=tables)
    step = shortest.critical_step
    vital = None if step is None else int(shortest.trip.edges[step])
    solution = Solution(
        status=Status.OPTIMAL,
        objective=shortest.worst,
        bound=shortest.worst,
        message=f"No single failure makes the trip of {amount(instance, shortest.length)} longer.",
        metrics={
            "nominal_length": shortest.length,
            "critical_edge": vital,
            **report.price_metrics(shortest.worst, shortest.length),
        },
        edges=edges,
        paths=[report.path_of(problem, "plan", shortest.trip)],
        tables=tables,
    )
    if vital is None:
        return solution
    replacement = Survey(without(survey.network, frozenset([vital]))).shortest_trip(source)
    return replace(
        solution,
        message=f"{problem.edge_name(vital)} matters most: without it the trip takes "
        f"{amount(instance, shortest.worst)} in place of {amount(instance, shortest.length)}.",
        paths=[*solution.paths, report.path_of(problem, "replacement", replacement)],
        blame=Elements(edges=[vital]),
    )
