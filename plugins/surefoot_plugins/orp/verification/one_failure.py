"""`verify` for the solvers whose traveller meets one failure, on the spot."""

from collections.abc import Callable

import numpy as np

from surefoot.arrays import Flags, Floats
from surefoot.kernels import kernel
from surefoot.plugin import Instance, Solution, Status, numeric_column, require, require_equal
from surefoot.text import quoted
from surefoot_plugins.orp.network import Network, height_above_target
from surefoot_plugins.orp.verification.distances import Intact, reaches
from surefoot_plugins.orp.verification.referee import TOLERANCE, Referee, Route, lengths_in


def verify_orp(instance: Instance, solution: Solution) -> str | None:
    referee = Referee(instance)
    if "robust_length" in solution.nodes or referee.source is None:
        _check_columns(referee, solution)
    if referee.source is None:
        require(solution.has_plan, "Without a source there is nothing to be infeasible.")
        require(
            solution.objective is None and not solution.paths,
            "Without a source there is neither an objective nor a path.",
        )
    elif solution.has_plan:
        plan, if_failed = checked_plan(referee, solution)
        referee.require_worst("The objective", solution.objective, plan.worst(if_failed))
        if "robust_length" in solution.nodes and solution.status is Status.OPTIMAL:
            least = float(lengths_in(solution.nodes, "robust_length")[referee.source])
            referee.require_length("The optimal objective", solution.objective, least)
    else:
        require_no_survivor(referee)
    return referee.remark


def checked_plan(
    referee: Referee, solution: Solution, judge: Callable[[Route], Floats] | None = None
) -> tuple[Route, Floats]:
    """The plan and its length under each failure, once all that is said of it has been checked."""
    require(solution.objective is not None, "The solution has no objective.")
    plan, judge = referee.plan(solution), judge or referee.if_failed
    if_failed = judge(plan)
    referee.check_route_claims(solution, plan, if_failed)
    if "shortest_robust_length" in solution.metrics:
        shortest = referee.shortest(solution)
        risk = shortest.worst(judge(shortest))
        referee.check_metrics(solution, shortest_robust_length=risk)
    return plan, if_failed


def require_no_survivor(referee: Referee) -> None:
    require(
        not referee.survives(),
        "The problem is called infeasible, but a route survives every failure.",
    )


def _check_columns(referee: Referee, solution: Solution) -> None:
    """No arc offers a node less than its robust length, and the next edges attain it.

    That proves the column (Lemma 2.1.10 of Senatore's "Robust Path Planning").
    """
    network, ids = referee.network, referee.problem.node_ids
    require("robust_length" in solution.nodes, "The solution needs a column 'robust_length'.")
    claimed = lengths_in(solution.nodes, "robust_length")
    claimed = claimed - height_above_target(referee.instance, slice(None))
    require_equal("The target's robust length", float(claimed[network.target]), 0)
    beaten, attains = _hold_against_arcs(
        network, referee.intact, referee.known.extra, claimed, referee.rounding
    )
    require(beaten < 0, f"Node {quoted(ids[beaten])} has a better route than its robust length.")
    finite = claimed < np.inf
    if "next_edge" in solution.nodes:
        next_edge = numeric_column(solution.nodes, "next_edge")
        attains &= next_edge[network.backward.heads] == network.backward.edges
        require(
            next_edge[network.target] == -1 and (next_edge[~finite] == -1).all(),
            "The next edge must be -1 at the target, and where the robust length is infinite.",
        )
    unfounded = finite & ~reaches(network.backward, attains, network.target)
    if unfounded.any():
        node = ids[int(np.argmin(np.where(unfounded, claimed, np.inf)))]
        require(False, f"The route from node {quoted(node)} is not worth its robust length.")


@kernel
def _hold_against_arcs(
    network: Network, intact: Intact, extra: Floats, claimed: Floats, rounding: float
) -> tuple[int, Flags]:
    """A node that some arc offers less than it claims (or -1), and the arcs that attain a claim."""
    offsets, tails, edges = network.backward
    attains = np.full(len(tails), False)
    for head in range(len(claimed)):
        for arc in range(offsets[head], offsets[head + 1]):
            tail, edge = tails[arc], edges[arc]
            least = most = network.lengths[edge] + claimed[head]
            if edge == intact.onward_edge[tail] and not network.safe[edge]:
                if np.isnan(extra[tail]):
                    most = np.inf
                else:
                    least = most = max(least, intact.distance[tail] + extra[tail])
            if most * (1 + TOLERANCE) + rounding < claimed[tail]:
                return tail, attains
            attains[arc] = least * (1 - TOLERANCE) - rounding <= claimed[tail]
    return -1, attains
