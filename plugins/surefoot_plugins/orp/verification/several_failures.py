"""`verify` for `orp-multi`: plays the solution's strategy against every sequence of failures."""

import math

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Instance, Solution, require
from surefoot.text import listing, quoted
from surefoot_plugins.orp.verification.referee import Referee, Route

Failed = frozenset[int]


def verify_multi(instance: Instance, solution: Solution) -> str | None:
    failures = instance.params["failures"]
    referee = Referee(instance, safe=None if failures else np.ones_like(instance.edges["safe"]))
    if not solution.has_plan:
        if not referee.survives():
            return referee.remark
        require(failures > 1, "The problem is called infeasible, but a route survives.")
        return "A route survives any one failure; that none survives them all was not checked."
    plan, strategy = referee.plan(solution), _Strategy(referee, solution)
    if_failed = strategy.if_failed(plan, Failed())
    require(solution.objective is not None, "The solution has no objective.")
    referee.require_worst("The objective", solution.objective, plan.worst(if_failed))
    referee.check_route_claims(solution, plan, if_failed)
    if "worst_case" in solution.tables:
        length = strategy.replay(solution, "worst_case", shortest=False)
        referee.require_length("The trip in the table 'worst_case'", solution.objective, length)
    if "shortest_robust_length" in solution.metrics or "shortest_worst_case" in solution.tables:
        length = strategy.replay(solution, "shortest_worst_case", shortest=True)
        referee.check_metrics(solution, shortest_robust_length=length)
    return referee.remark


class _Strategy:
    """The solution's routes, by the node they start from and the failures met before."""

    def __init__(self, referee: Referee, solution: Solution) -> None:
        self._referee, self._failures = referee, referee.instance.params["failures"]
        self._paths = {
            (path.nodes[0], Failed(path.values["failed"])): path
            for path in solution.paths[1:]
            if "failed" in path.values
        }
        self._worst: dict[tuple[int, Failed], float] = {}

    def if_failed(self, route: Route, failed: Failed) -> Floats:
        """The worst that can follow from each edge of the route failing next."""
        referee = self._referee
        if len(failed) + 1 >= self._failures:
            last = referee.without(failed)
            lengths = last.if_failed(route)
            referee.is_sure &= last.is_sure
            return lengths
        lengths = np.full(len(route.edges), np.nan)
        for step in np.flatnonzero(~referee.network.safe[route.edges]).tolist():
            state = node, known = int(route.nodes[step]), failed | {int(route.edges[step])}
            if state not in self._worst:
                onward = self._route_from(node, known)
                self._worst[state] = onward.worst(self.if_failed(onward, known))
            lengths[step] = route.arrivals[step] + self._worst[state]
        return lengths

    def replay(self, solution: Solution, table: str, shortest: bool) -> float:
        """The trip's length under a table's failures, by the strategy or by `shortest` routes."""
        referee, failed, time = self._referee, Failed(), 0.0
        node, named = referee.source, {path.id: path for path in solution.paths}
        rows = solution.tables[table].to_rows()
        require(len(rows) <= self._failures, f"The table {quoted(table)} has too many failures.")
        for row in rows:
            if shortest:
                route = referee.route(named[f"shortest-{len(failed) + 1}"], node, failed)
                least = referee.without(failed).distance[node]
                referee.require_length("A shortest route's length", route.length, least)
            else:
                route = self._route_from(node, failed) if failed else referee.plan(solution)
            steps = np.flatnonzero(
                (route.edges == row["edge"]) & ~referee.network.safe[route.edges]
            )
            require(len(steps), f"The table {quoted(table)} has a failure that cannot be met.")
            node, time = int(route.nodes[steps[0]]), time + float(route.arrivals[steps[0]])
            failed |= {int(row["edge"])}
            referee.require_length(f"A time in the table {quoted(table)}", row["time"], time)
        rest = float(referee.without(failed).distance[node])
        if shortest or math.isinf(rest) or (failed and len(failed) == self._failures):
            return time + rest
        return time + (self._route_from(node, failed) if failed else referee.plan(solution)).length

    def _route_from(self, node: int, failed: Failed) -> Route:
        problem = self._referee.problem
        path = self._paths.get((problem.node_ids[node], failed))
        if path is None:
            edges = listing(map(problem.describe_edge, sorted(failed)))
            place = quoted(problem.node_ids[node])
            require(False, f"The strategy has no route from {place} after the failure of {edges}.")
        assert path is not None
        return self._referee.route(path, node, failed)
