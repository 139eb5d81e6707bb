"""`verify` for `orp-stochastic` and `orp-game`, whose objectives are averages."""

import math

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Instance, Solution, Table, numeric_column, require
from surefoot.text import number, quoted
from surefoot_plugins.orp.verification.bounds import (
    replacement_lengths,
    require_least_robust_length,
)
from surefoot_plugins.orp.verification.one_failure import checked_plan, require_no_survivor
from surefoot_plugins.orp.verification.referee import TOLERANCE, Referee, Route, lengths_in


def verify_stochastic(instance: Instance, solution: Solution) -> str | None:
    chances = instance.edges["failure_probability"] * ~instance.edges["safe"]
    referee = Referee(instance, safe=chances == 0)
    if not solution.has_plan:
        require_no_survivor(referee)
        return referee.remark
    plan, _ = checked_plan(referee, solution)
    if referee.is_sure:
        referee.require_length("The objective", solution.objective, _mean(referee, plan, chances))
        if "shortest_expected_length" in solution.metrics:
            expected = _mean(referee, referee.shortest(solution), chances)
            referee.check_metrics(solution, shortest_expected_length=expected)
    table = solution.tables.get("detours")
    if table and "probability" in table.columns:
        stated = chances[plan.edges]
        require(
            referee.agree(numeric_column(table.columns, "probability"), stated[stated > 0]).all(),
            "The probabilities in the table of detours are not the problem's.",
        )
    return referee.remark


def verify_game(instance: Instance, solution: Solution) -> str | None:
    referee = Referee(instance)
    if not solution.has_plan:
        require_no_survivor(referee)
        return referee.remark
    require(len(solution.tables.get("traveller", ())), "The solution needs a table 'traveller'.")
    table, paths = solution.tables["traveller"], {path.id: path for path in solution.paths}
    shares = _probabilities(table, "traveller")
    require(math.isclose(shares.sum(), 1, abs_tol=TOLERANCE), "The traveller must take some route.")
    require(
        sorted(table.columns["path"]) == sorted(paths),
        "The table 'traveller' must have one row for each of the solution's paths.",
    )
    routes = [referee.route(paths[name]) for name in table.columns["path"]]
    nominal = float(shares @ [route.length for route in routes])
    by_failed_edge = np.full(referee.problem.edge_count, nominal)
    for row, share, route in zip(table, shares, routes, strict=True):
        if_failed, name = referee.if_failed(route), quoted(row["path"])
        worst = route.worst(if_failed)
        require(worst < math.inf, f"One failure can strand the traveller on {name}.")
        referee.require_length(f"The length of {name}", row["nominal_length"], route.length)
        referee.require_worst(f"The robust length of {name}", row["robust_length"], worst)
        by_failed_edge[route.edges] += share * np.nan_to_num(if_failed - route.length)
    require(solution.objective is not None, "The solution has no objective.")
    referee.require_worst("The objective", solution.objective, by_failed_edge.max(initial=nominal))
    referee.check_metrics(solution, nominal_length=nominal)
    referee.check_price(solution)
    _check_opponent(referee, solution, routes)
    _check_pure_values(referee, solution)
    return referee.remark


def _mean(referee: Referee, route: Route, chances: Floats) -> float:
    on_route = chances[route.edges]
    failing = on_route[on_route > 0] @ referee.if_failed(route)[on_route > 0]
    return float(failing + (1 - on_route.sum()) * route.length)


def _probabilities(table: Table, name: str) -> Floats:
    values = lengths_in(table.columns, "probability")
    require(
        len(values) == len(table) and (values >= 0).all() and values.sum() <= 1 + TOLERANCE,
        f"The probabilities of the {name} must not be negative, nor sum past 1.",
    )
    return values


def _check_opponent(referee: Referee, solution: Solution, routes: list[Route]) -> None:
    """The opponent's mix must hold at least the traveller's own routes to the bound."""
    table, safe = solution.tables.get("opponent"), referee.network.safe
    if table is None:
        return
    edges = lengths_in(table.columns, "edge")
    require(
        len(np.intersect1d(edges, np.flatnonzero(~safe))) == len(table),
        "The opponent must pick among the edges that can fail, each once.",
    )
    chances = np.zeros(len(safe))
    chances[edges.astype(np.int64)] = _probabilities(table, "opponent")
    if solution.bound is not None and referee.is_sure:
        least = min(_mean(referee, route, chances) for route in routes)
        require(
            least >= solution.bound * (1 - TOLERANCE),
            f"Against the opponent's strategy a route averages {number(least)}, below the bound.",
        )


def _check_pure_values(referee: Referee, solution: Solution) -> None:
    metrics = solution.metrics
    vital = float(replacement_lengths(referee).max(initial=referee.distance[referee.source]))
    referee.check_metrics(solution, most_vital_length=vital)
    if "least_robust_length" not in metrics:
        return
    robust = metrics["least_robust_length"]
    require_least_robust_length(referee, robust)
    # Between the two tolerances either answer is taken.
    if metrics.get("pure_equilibrium") is True:
        require(referee.agree(robust, vital), "There is no pure equilibrium.")
    elif "pure_equilibrium" in metrics:
        require(robust > vital * (1 + 1e-9), "There is a pure equilibrium.")
