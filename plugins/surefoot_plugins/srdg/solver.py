"""Runs the chosen method."""

import numpy as np
from ortools.sat.python import cp_model

from surefoot.cpsat import solve_model
from surefoot.plugin import Context, Instance, Solution
from surefoot_plugins.srdg.answer import Incumbent, solution_of
from surefoot_plugins.srdg.bounds import Bound, Cause, quick_bound
from surefoot_plugins.srdg.insertion import by_urgency, schedule_in_order, without_idling
from surefoot_plugins.srdg.model import ScheduleModel
from surefoot_plugins.srdg.traffic import traffic_of


def solve(instance: Instance, context: Context) -> Solution:
    problem, traffic = instance.problem, instance.derived(traffic_of)
    start = schedule_in_order(traffic, by_urgency(traffic))
    best = Incumbent(problem, traffic, context, start, quick_bound(traffic))
    if not best.is_done:
        model = ScheduleModel(traffic, best.bound.lead, best.lead)
        _, status = solve_model(
            model.model, context, on_solution=lambda found: best.offer_schedule(model.read(found))
        )
        if status == cp_model.OPTIMAL and not context.stopped:
            best.offer_bound(Bound(best.lead, Cause.TANGLE, np.arange(len(traffic))))
    departures = without_idling(traffic, best.departures, context.stop_flag)
    return solution_of(problem, traffic, departures, best.bound)
