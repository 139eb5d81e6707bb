"""Runs the chosen method. Each starts from the schedule that serves the most urgent route first."""

import math
from dataclasses import replace

from ortools.sat.python import cp_model

from surefoot.cpsat import solve_model
from surefoot.plugin import Context, Instance, Solution, Status, Stop
from surefoot_plugins.srdg import auto, enumeration
from surefoot_plugins.srdg.answer import Incumbent, solution_of
from surefoot_plugins.srdg.bounds import Bound, Cause, counting_bound, distance_bound, tangle
from surefoot_plugins.srdg.core import fewest_routes
from surefoot_plugins.srdg.ilp import BigMModel, relaxation_bound
from surefoot_plugins.srdg.insertion import first_schedule, without_idling
from surefoot_plugins.srdg.model import MOST_PAIRS, CumulativeModel, Departures, TooLarge
from surefoot_plugins.srdg.traffic import traffic_of
from surefoot_plugins.srdg.validation import enumeration_layers
from surefoot_plugins.srdg.wording import span

_TOO_LARGE = (
    f"The model would relate more than {MOST_PAIRS:,} pairs of vehicles, so it was not "
    "solved; use the method auto."
)


def solve(instance: Instance, context: Context) -> Solution:
    problem, traffic = instance.problem, instance.derived(traffic_of)
    method, seed = instance.params["method"], instance.params["seed"]
    if method == "relaxation":
        return _relax(instance, context)
    start = instance.derived(first_schedule)
    best = Incumbent(problem, traffic, context, start, distance_bound(traffic))
    too_large = False
    try:
        if method == "auto":
            auto.search(best, seed)
        elif method == "cp-sat":
            _minimize(CumulativeModel(traffic, best.bound.lead, best.lead, context), best, seed)
        elif method == "ilp":
            model = BigMModel(cp_model.CpModel(), traffic, best.bound.lead, best.lead, context)
            _minimize(model, best, seed)
        else:
            enumeration.search(best, instance.derived(enumeration_layers))
    except TooLarge:
        too_large = not context.stopped and not best.is_proved
    # The first schedule has no idle time to begin with.
    departures = start
    if best.departures is not start:
        departures = without_idling(traffic, best.departures, context)
    solution = solution_of(problem, traffic, departures, _explained(best, seed))
    return _past_the_limit(solution) if too_large else solution


def _minimize(model: Departures, best: Incumbent, seed: int) -> None:
    def on_bound(extra: float) -> None:
        if math.isfinite(extra):
            best.offer_bound(tangle(best.traffic, model.least + math.ceil(extra - 1e-6)))

    model.model.minimize(model.extra_lead)
    for variable, departure in zip(model.departures, best.departures.tolist(), strict=True):
        model.model.add_hint(variable, departure)
    solver, status = solve_model(
        model.model,
        best.context,
        on_solution=lambda found: best.offer_schedule(model.read(found)),
        on_bound=on_bound,
        random_seed=seed,
    )
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        on_bound(solver.best_objective_bound)


def _explained(best: Incumbent, seed: int) -> Bound:
    """The best bound, put down to as few routes as can be found quickly."""
    bound, context = best.bound, best.context
    if bound.cause is not Cause.TANGLE or context.stopped:
        return bound
    counted = counting_bound(best.traffic, bound.lead, context.stop_flag)
    if counted.lead >= bound.lead:
        return counted
    context.progress("Narrowing down the bottleneck")
    return fewest_routes(best, seed)


def _relax(instance: Instance, context: Context) -> Solution:
    traffic = instance.derived(traffic_of)
    least, most = distance_bound(traffic).lead, traffic.lead(instance.derived(first_schedule))

    def answer(bound: int, source: str) -> Solution:
        message = f"The lead time is at least {span(instance.problem, bound)}, {source}."
        return Solution(status=Status.UNKNOWN, bound=bound, message=message)

    unsolved = answer(least, "which one route needs alone")
    try:
        bound = relaxation_bound(traffic, least, most, context)
    except TooLarge:
        return unsolved if context.stopped else _past_the_limit(unsolved)
    return unsolved if bound is None else answer(bound, "by the linear relaxation")


def _past_the_limit(solution: Solution) -> Solution:
    return replace(solution, stopped=Stop.SIZE_LIMIT, message=f"{solution.message} {_TOO_LARGE}")
