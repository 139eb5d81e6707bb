"""`orp`: the route whose worst case, under one failure met on the spot, is least."""

import math

import numpy as np

from surefoot.arrays import Array
from surefoot.plugin import Context, Instance, Solution, Status
from surefoot.text import count
from surefoot_plugins.orp import report
from surefoot_plugins.orp.network import height_above_target, network_of
from surefoot_plugins.orp.survey import Stopped, Survey
from surefoot_plugins.orp.textbook import LabelCorrecting, LabelSetting

_METHODS = {"auto": Survey, "label-setting": LabelSetting, "label-correcting": LabelCorrecting}


def solve(instance: Instance, context: Context) -> Solution:
    """Every node is rated, whatever becomes of the source."""
    survey = _METHODS[instance.params["method"]](instance.derived(network_of), context.stop_flag)
    try:
        robust = survey.robust
    except Stopped:
        return report.stopped_early()
    lengths = survey.tree.distance + robust.excess + height_above_target(instance, slice(None))
    columns: dict[str, Array] = {"robust_length": lengths, "next_edge": robust.next_edge}
    if instance.params["source"] is not None:
        return report.extended(_from_source(instance, survey), nodes=columns)
    others, sure = count(len(lengths) - 1, "other node"), int(np.isfinite(lengths).sum()) - 1
    target = instance.problem.node_ids[instance.params["target"]]
    message = f"{sure} of {others} can reach {target} whichever edge fails."
    return Solution(status=Status.OPTIMAL, message=message, nodes=columns)


def _from_source(instance: Instance, survey: Survey) -> Solution:
    source = instance.params["source"]
    if math.isinf(survey.distance(source)):
        return report.out_of_reach(instance)
    shortest = report.in_true_lengths(instance, survey.outcomes(survey.shortest_trip(source)))
    trip = survey.safest_trip(source)
    if trip is None:
        return report.stranded(instance, shortest)
    plan = report.in_true_lengths(instance, survey.outcomes(trip))
    return report.route_solution(instance, plan, shortest, plan.worst, plan.worst)
