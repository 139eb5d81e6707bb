"""Solves `tree-slack`."""

from dataclasses import replace

import numpy as np

from surefoot.plugin import Context, Instance, Solution, Stop, Table
from surefoot_plugins.timetables.forest import Forest
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.results import objective_of, timetable_solution
from surefoot_plugins.tree_slack.declaration import CURVE_TABLE


def solve(instance: Instance, context: Context) -> Solution:
    network, max_delay = instance.derived(network_of), instance.params["max_delay"]
    forest = Forest(network, instance.nodes["weight"])
    limit = instance.params["max_affected"] if max_delay > 0 else forest.largest_ball
    cheapest = forest.cheapest_cuts(limit, context.stop_flag)
    cuts = forest.safe_cuts(limit) if cheapest is None else cheapest
    times = network.schedule(network.durations + max_delay * cuts)
    bound = objective_of(instance, network.soonest) if cheapest is None else None
    tables = {}
    if instance.params["curve_up_to"] is not None:
        tables[CURVE_TABLE] = _price_curve(instance, forest, context)
    solution = timetable_solution(instance, times, network.soonest, bound, {}, tables)
    if cheapest is None and not context.stopped:
        advice = "The tables for the cheapest one would not fit in memory: lower 'max_affected'."
        return replace(solution, stopped=Stop.SIZE_LIMIT, message=f"{solution.message} {advice}")
    return solution


def _price_curve(instance: Instance, forest: Forest, context: Context) -> Table:
    """One run of the dynamic program for each limit, since a cut's cost depends on the limit."""
    last, max_delay = instance.params["curve_up_to"], instance.params["max_delay"]
    added = np.zeros(last + 1)
    for limit in range(min(last + 1, forest.largest_ball) if max_delay > 0 else 0):
        added[limit] = max_delay * forest.least_cost(limit, context.stop_flag)
        if context.stopped:
            context.notice(f"The price curve was stopped before a limit of {limit}.")
            added = added[:limit]
            break
        context.progress(f"Price curve: limit {limit} of {last}")
    nominal = objective_of(instance, instance.derived(network_of).soonest)
    return Table(
        {
            "max_affected": np.arange(len(added)),
            "objective": nominal + added,
            "price_of_robustness": 1 + added / nominal if nominal else np.full(len(added), np.inf),
        }
    )
