"""The method `auto`: which searches run, and in what order."""

import numpy as np

from surefoot.arrays import Floats
from surefoot_plugins.dynamic_timetable import covering, event_model, total_delay
from surefoot_plugins.dynamic_timetable.linear_program import MOST_ARCS
from surefoot_plugins.dynamic_timetable.local_search import anneal
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import Sweep, robust_shifts, sweep_of
from surefoot_plugins.timetables.forest import Forest

_PADDINGS = 12
_FEW_ARCS = 100
_MOVES_AN_ARC = 100


def minimize(standing: Standing, nominal: Floats, weights: Floats, seed: int) -> None:
    task = standing.task
    standing.offer(nominal, "Trying no slack")
    if task.rules.counts_events and task.rules.delays == 1 and not standing.is_over:
        _try_as_forest(standing, weights)
    if standing.is_over:
        return
    sweep = sweep_of(task)
    if task.rules.counts_events:
        _limit_events(standing, sweep, nominal, seed)
    else:
        _limit_total_delay(standing, sweep, nominal)


def _try_as_forest(standing: Standing, weights: Floats) -> None:
    task, network = standing.task, standing.task.network
    if not network.is_forest or len(network.held_events):
        return
    forest = Forest(network, weights, per_activity=task.minimizes_activities)
    cuts = forest.cheapest_cuts(int(task.rules.limit), standing.context.stop_flag)
    if cuts is not None:
        shifts = task.padded(task.rules.max_delay * cuts)
        standing.raise_bound(task.cost(shifts), "Solving as a forest")
        standing.offer(shifts, "Solving as a forest")


def _limit_total_delay(standing: Standing, sweep: Sweep, nominal: Floats) -> None:
    arc_count = len(standing.task.activities)
    for padding in np.linspace(standing.task.rules.max_delay, 0.0, _PADDINGS + 1)[1:].tolist():
        if standing.is_over:
            return
        standing.offer(robust_shifts(sweep, nominal, np.full(arc_count, padding)), "Starting")
    if arc_count <= MOST_ARCS:
        total_delay.minimize(standing, sweep)


def _limit_events(standing: Standing, sweep: Sweep, nominal: Floats, seed: int) -> None:
    context, arc_count = standing.context, len(standing.task.activities)
    standing.offer(robust_shifts(sweep, nominal, np.zeros(arc_count)), "Starting")
    if arc_count > MOST_ARCS:
        return
    if arc_count > _FEW_ARCS and not standing.is_over:
        covering.raise_bound(standing, context.remaining / 4)
    anneal(standing, sweep, nominal, _MOVES_AN_ARC * arc_count, context.remaining / 2, seed)
    if not standing.is_over:
        event_model.minimize(standing, seed)
