"""Solves `dynamic-timetable`."""

from dataclasses import replace
from functools import partial

from surefoot.arrays import Floats
from surefoot.plugin import Context, Instance, Solution, Stop
from surefoot_plugins.dynamic_timetable import optimum
from surefoot_plugins.dynamic_timetable.paper_methods import (
    Padder,
    late_slack,
    scale_factor,
    scaled_slack,
    uniform_slack,
)
from surefoot_plugins.dynamic_timetable.reporting import report
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.task import task_of
from surefoot_plugins.timetables.results import weights_of


def solve(instance: Instance, context: Context) -> Solution:
    task = instance.derived(task_of)
    padder = Padder(task, context)
    nominal = padder.best(0.0)
    if nominal is None:
        return _without_nominal(instance, padder)
    if task.rules.max_delay == 0:
        return report(instance, nominal, nominal, None)
    if instance.params["method"] != "auto":
        return _by_the_paper(instance, padder, nominal)
    standing = Standing(task, context, task.cost(nominal), partial(report, instance, nominal))
    optimum.minimize(standing, nominal, weights_of(instance), instance.params["seed"])
    if standing.is_proved:
        return report(instance, nominal, standing.shifts, None)
    solution = report(instance, nominal, standing.shifts, standing.bound)
    if context.stopped:
        return solution
    message = f"{solution.message} The problem is too large to search further."
    return replace(solution, stopped=Stop.SIZE_LIMIT, message=message)


def _by_the_paper(instance: Instance, padder: Padder, nominal: Floats) -> Solution:
    task, method = padder.task, instance.params["method"]
    metrics, is_best = {}, False
    if method == "uniform":
        slack, checked = uniform_slack(task, padder.context, padder.best, precision=1e-9)
        shifts = padder.best_or_earliest(slack) if checked is None else checked
        metrics["uniform_slack"] = slack
    elif method == "scaled":
        metrics["scale"] = scale_factor(task)
        shifts = padder.best_or_earliest(scaled_slack(task))
    else:
        shifts = padder.best_or_earliest(late_slack(task))
        # Theorem 2.
        is_best = not task.minimizes_activities and not len(task.network.held_events)
    bound = task.cost(nominal)
    is_best = is_best or task.cost(shifts) <= bound
    solution = report(instance, nominal, shifts, None if is_best else bound)
    return replace(solution, metrics={**solution.metrics, **metrics})


def _without_nominal(instance: Instance, padder: Padder) -> Solution:
    """Stopped before even the timetable without delays was known: slack for any delay anywhere."""
    task = padder.task
    bound = float((weights_of(instance) * task.network.durations).sum()) - task.base
    return report(instance, None, task.padded(task.rules.max_delay), bound)
