"""The method `auto`: which searches run, and in what order."""

import numpy as np

from surefoot.arrays import Floats
from surefoot_plugins.dynamic_timetable import covering, event_search, total_delay
from surefoot_plugins.dynamic_timetable.linear_program import MOST_ARCS
from surefoot_plugins.dynamic_timetable.local_search import anneal
from surefoot_plugins.dynamic_timetable.paper_methods import uniform_slack
from surefoot_plugins.dynamic_timetable.path_bound import path_bound
from surefoot_plugins.dynamic_timetable.side_branches import pad_side_branches
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import Sweep, robust_shifts, sweep_of
from surefoot_plugins.timetables.forest import Forest

_PADDINGS = 16
_FEW_ARCS = 100
_MANY_ARCS = 2000
_PATIENCE = 3600.0


def minimize(standing: Standing, nominal: Floats, weights: Floats, seed: int) -> None:
    task = standing.task
    standing.offer(nominal, "Trying no slack")
    if not task.minimizes_activities:
        standing.raise_bound(path_bound(task), "Starting")
    if task.rules.counts_events and not standing.is_over:
        _try_as_forest(standing, weights)
    if standing.is_over:
        return
    sweep = sweep_of(task)
    if task.rules.counts_events:
        _limit_events(standing, sweep, nominal, seed)
    else:
        _limit_total_delay(standing, sweep, nominal, seed)


def _try_as_forest(standing: Standing, weights: Floats) -> None:
    """The optimum for one delay, and so a bound for several."""
    task, network = standing.task, standing.task.network
    if not network.is_forest or len(network.held_events):
        return
    forest = Forest(network, weights, per_activity=task.minimizes_activities)
    cuts = forest.cheapest_cuts(int(task.rules.limit), standing.context.stop_flag)
    if cuts is not None:
        shifts = task.padded(np.where(cuts, task.rules.max_delay, 0.0))
        standing.raise_bound(task.cost(shifts), "Solving as a forest")
        standing.offer(shifts, "Solving as a forest")


def _limit_total_delay(standing: Standing, sweep: Sweep, nominal: Floats, seed: int) -> None:
    task, arc_count = standing.task, len(standing.task.activities)
    best_padding = task.rules.max_delay
    for share in np.linspace(1.0, 0.0, _PADDINGS + 1)[1:].tolist():
        if standing.is_over:
            return
        # The best padding is most often small, so the steps are finer there.
        padding = task.rules.max_delay * share**2
        if standing.offer(robust_shifts(sweep, nominal, np.full(arc_count, padding)), "Starting"):
            best_padding = padding
    _try_uniform_slack(standing)
    if arc_count > _MANY_ARCS and not task.minimizes_activities:
        pad_side_branches(standing, sweep, best_padding, _share_of_time(standing, 0.05), seed)
    if arc_count <= MOST_ARCS and not standing.is_over:
        total_delay.minimize(standing, sweep)


def _limit_events(standing: Standing, sweep: Sweep, nominal: Floats, seed: int) -> None:
    task, arc_count = standing.task, len(standing.task.activities)
    padding = np.zeros(arc_count)
    standing.offer(robust_shifts(sweep, nominal, padding), "Starting")
    _try_uniform_slack(standing)
    if arc_count > _FEW_ARCS and not task.minimizes_activities:
        padding = pad_side_branches(standing, sweep, 0.0, _share_of_time(standing, 0.1), seed)
    if arc_count > MOST_ARCS:
        return
    if arc_count > _FEW_ARCS and not standing.is_over:
        covering.raise_bound(standing, _share_of_time(standing, 0.6))
    anneal(standing, sweep, nominal, padding, _share_of_time(standing, 0.6), seed)
    if not standing.is_over:
        event_search.minimize(standing, seed)


def _try_uniform_slack(standing: Standing) -> None:
    """So that a search that is stopped early is no worse than the paper's rule."""
    task = standing.task
    if len(task.activities) > _FEW_ARCS and not standing.is_over:
        slack, _ = uniform_slack(task, standing.context, task.padded, precision=1e-3)
        standing.offer(task.padded(slack), "Starting")


def _share_of_time(standing: Standing, share: float) -> float:
    """Seconds for a step that proves nothing. It must end also where there is no time limit."""
    return share * min(standing.context.remaining, _PATIENCE)
