"""`verify` for `orp-bounded` and `orp-pareto`."""

import math
from itertools import pairwise

from surefoot.plugin import Instance, Solution, Status, numeric_column, require
from surefoot.text import number, quoted
from surefoot_plugins.orp.verification.bounds import least_length, require_least_robust_length
from surefoot_plugins.orp.verification.one_failure import checked_plan, require_no_survivor
from surefoot_plugins.orp.verification.referee import TOLERANCE, Referee


def verify_bounded(instance: Instance, solution: Solution) -> str | None:
    referee, bound = Referee(instance), instance.params["max_robust_length"]
    if "least_robust_length" in solution.metrics:
        require_least_robust_length(referee, solution.metrics["least_robust_length"])
    if not solution.has_plan:
        require(
            math.isinf(least_length(referee, bound)) or not referee.is_sure,
            "The problem is called infeasible, but a route keeps within the bound.",
        )
        return referee.remark
    plan, if_failed = checked_plan(referee, solution)
    worst = plan.worst(if_failed)
    require(
        worst <= bound * (1 + TOLERANCE),
        f"The plan's robust length is {number(worst)}, past the bound of {number(bound)}.",
    )
    referee.require_length("The objective", solution.objective, plan.length)
    return referee.remark


def verify_pareto(instance: Instance, solution: Solution) -> str | None:
    referee = Referee(instance)
    if not solution.has_plan:
        require_no_survivor(referee)
        return referee.remark
    plan, if_failed = checked_plan(referee, solution)
    referee.require_worst("The objective", solution.objective, plan.worst(if_failed))
    require(len(solution.tables.get("front", ())), "The solution needs a table 'front'.")
    front, paths = solution.tables["front"].columns, {path.id: path for path in solution.paths}
    lengths = numeric_column(front, "nominal_length").tolist()
    risks = numeric_column(front, "robust_length").tolist()
    for name, length, risk in zip(front["path"], lengths, risks, strict=True):
        require(name in paths, f"The front names a path {quoted(name)} that the solution lacks.")
        route = referee.route(paths[name])
        referee.require_length(f"The length of {quoted(name)}", length, route.length)
        worst = route.worst(referee.if_failed(route))
        referee.require_worst(f"The robust length of {quoted(name)}", risk, worst)
    require(
        all(first < second for first, second in pairwise(lengths))
        and all(first > second for first, second in pairwise([math.inf, *risks])),
        "Along the front, nominal lengths must rise and finite robust lengths fall.",
    )
    referee.require_length("The objective", solution.objective, risks[-1])
    if solution.status is Status.OPTIMAL and referee.is_sure:
        _require_complete(referee, lengths, risks)
    return referee.remark


def _require_complete(referee: Referee, lengths: list[float], risks: list[float]) -> None:
    """No route that is safer than one point is shorter than the next."""
    for risk, length in zip([math.inf, *risks], [*lengths, math.inf], strict=True):
        found = least_length(referee, risk * (1 - TOLERANCE)) if risk else math.inf
        require(
            found >= length * (1 - TOLERANCE),
            f"The front lacks a route of length {number(found)}.",
        )
