"""`orp`: the route whose worst case, under one failure met on the spot, is least."""

import numpy as np

from surefoot.plugin import Context, Instance, Solution, Status
from surefoot.text import count
from surefoot_plugins.orp import report
from surefoot_plugins.orp.network import height_above_target
from surefoot_plugins.orp.survey import Survey
from surefoot_plugins.orp.textbook import LabelCorrecting, LabelSetting

_TEXTBOOK = {"label-setting": LabelSetting, "label-correcting": LabelCorrecting}


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    if method := _TEXTBOOK.get(instance.params["method"]):
        survey = method(survey.network, context.stop_flag)
    lengths = survey.tree.distance + survey.robust.excess
    columns = {
        "robust_length": lengths + height_above_target(instance, slice(None)),
        "next_edge": survey.robust.next_edge,
    }
    source = instance.params["source"]
    if source is None:
        others, safe = len(lengths) - 1, int(np.isfinite(lengths).sum()) - 1
        target = instance.problem.node_ids[instance.params["target"]]
        message = (
            f"{safe} of {count(others, 'other node')} can reach {target} whichever edge fails."
        )
        return Solution(status=Status.OPTIMAL, message=message, nodes=columns)
    shortest = report.in_true_lengths(instance, survey.outcomes(survey.shortest_trip(source)))
    trip = survey.safest_trip(source)
    if trip is None:
        return report.extended(report.stranded(instance, shortest), nodes=columns)
    plan = report.in_true_lengths(instance, survey.outcomes(trip))
    solution = report.route_solution(instance, plan, shortest, plan.worst, plan.worst)
    return report.extended(solution, nodes=columns)
