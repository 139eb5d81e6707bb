"""`verify` for `most-vital-edge` and `orp-lookahead`, whose travellers are warned of a failure."""

import math

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.kernels import Adjacency, kernel
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot.plugin import Instance, Solution, require
from surefoot_plugins.orp.verification.bounds import replacement_lengths
from surefoot_plugins.orp.verification.one_failure import checked_plan, require_no_survivor
from surefoot_plugins.orp.verification.referee import Referee, Route, lengths_in


def verify_vital_edge(instance: Instance, solution: Solution) -> str | None:
    referee = Referee(instance)
    lengths = replacement_lengths(referee)
    worst = float(lengths.max(initial=referee.distance[referee.source]))
    if "replacement_length" in solution.edges:
        wrong = ~referee.agree(lengths_in(solution.edges, "replacement_length"), lengths)
        for edge in np.flatnonzero(wrong)[:1].tolist():
            require(
                False, f"The replacement length of {referee.problem.describe_edge(edge)} is wrong."
            )
    if not solution.has_plan:
        require(math.isinf(worst), "The problem is called infeasible, but no edge cuts the way.")
        return None
    require(solution.objective is not None, "The solution has no objective.")
    referee.require_length("The objective", solution.objective, worst)
    plan = referee.plan(solution)
    referee.require_length("The plan's length", plan.length, referee.distance[referee.source])
    if_failed = np.where(referee.network.safe, np.nan, lengths)[plan.edges]
    referee.check_route_claims(solution, plan, if_failed)
    for path in solution.paths:
        if path.id == "replacement":
            referee.require_length("The replacement's length", referee.route(path).length, worst)
            vital = solution.metrics.get("critical_edge")
            require(vital not in path.edges, "The replacement takes the edge it is to replace.")
    return None


def verify_lookahead(instance: Instance, solution: Solution) -> str | None:
    referee = Referee(instance)
    if not solution.has_plan:
        require_no_survivor(referee)
        if math.isinf(replacement_lengths(referee).max(initial=referee.distance[referee.source])):
            return referee.remark
        return "Every route can be cut off without a warning; that none helps was not checked."

    def if_failed(route: Route) -> Floats:
        return referee.if_failed(route, _first_seen(referee, route))

    plan, lengths = checked_plan(referee, solution, if_failed)
    referee.require_worst("The objective", solution.objective, plan.worst(lengths))
    table = solution.tables.get("detours")
    if table and "seen_from" in table.columns:
        stops = _first_seen(referee, plan)[~referee.network.safe[plan.edges]]
        require(
            list(table.columns["seen_from"]) == referee.problem.ids_of(plan.nodes[stops]),
            "The table of detours is wrong about where a failure is first seen.",
        )
    return referee.remark


def _first_seen(referee: Referee, route: Route) -> Indices:
    params, steps = referee.instance.params, np.arange(len(route.edges), dtype=np.int32)
    if params["radius"] is not None:
        earliest = route.arrivals[:-1] - params["radius"] * (1 + 1e-9)
        return np.searchsorted(route.arrivals, earliest).astype(np.int32)
    hops = min(params["hops"], referee.problem.node_count)
    if params["sight"] == "path":
        return (steps - hops).clip(min=0)
    problem, edges = referee.problem, route.edges
    first_within = _first_stop_within(referee.network.forward, route.nodes, hops)
    by_source, by_target = (
        first_within[problem.sources[edges]],
        first_within[problem.targets[edges]],
    )
    return np.where(problem.edge_directed[edges], by_source, np.minimum(by_source, by_target))


@kernel
def _first_stop_within(forward: Adjacency, stops: Indices, hops: int) -> Indices:
    """For each node, the first stop from which it is at most `hops` edges away."""
    count = len(forward.offsets) - 1
    first, to_spare = np.full(count, len(stops), np.int32), np.full(count, -1)
    keys, nodes = np.empty(count), np.empty(count, np.int32)
    for stop in range(len(stops)):
        to_spare[stops[stop]] = hops
        waiting = heap_push(keys, nodes, 0, 0.0, stops[stop])
        while waiting:
            away, here = keys[0], nodes[0]
            waiting = heap_pop(keys, nodes, waiting)
            first[here] = min(first[here], stop)
            for there in forward.heads[forward.offsets[here] : forward.offsets[here + 1]]:
                if to_spare[there] < to_spare[here] - 1:
                    to_spare[there] = to_spare[here] - 1
                    waiting = heap_push(keys, nodes, waiting, away + 1, there)
    return first
