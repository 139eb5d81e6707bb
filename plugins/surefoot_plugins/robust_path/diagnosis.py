"""Explains why no path keeps its limits, and finds the largest budget under which one does."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surefoot.kernels import shortest_paths
from surefoot.plugin import Context, Elements, Instance, Problem, Solution, Status
from surefoot.text import count, listing, number
from surefoot_plugins.robust_path import methods
from surefoot_plugins.robust_path.budget import Budget, read_budget
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.resources import Resource, limited_resources
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.trips import Trip

_EFFORT = 300_000
"""Labels for each question. What takes more is left unsaid: the answer itself is already proved."""


def explain_infeasible(instance: Instance, context: Context, nominal: Search) -> Solution:
    """`nominal` is the search that ignored deviations."""
    problem, network = instance.problem, nominal.network
    source, target = problem.ids_of([network.source, network.target])
    distances = shortest_paths(network.forward, network.cost, network.source).distance
    if math.isinf(distances[network.target]):
        message = f"No path leads from {source} to {target}, whatever the limits."
        return Solution(status=Status.INFEASIBLE, message=message, blame=Elements([source, target]))

    context.progress("No path keeps the limits. Finding out why.")
    inquiry = _Inquiry(instance, context)
    if nominal.arcs is None and not nominal.is_proved:
        nominal = inquiry.ask(limited_resources(instance), Budget.fixed(0))
    if nominal.arcs is None and nominal.is_proved:
        budget, witness, largest = Budget.fixed(0), None, None
        remedy = "No budget works, not even 0."
    else:
        budget = instance.derived(read_budget)
        witness, largest, remedy = inquiry.largest_budget(nominal, budget)
    culprits = inquiry.conflict(budget)
    cause, blame = inquiry.describe(culprits, budget, witness)
    return Solution(
        status=Status.INFEASIBLE,
        message=f"{cause} {remedy}".strip(),
        metrics={"largest_gamma": largest},
        blame=blame,
    )


class _Inquiry:
    def __init__(self, instance: Instance, context: Context) -> None:
        self._instance, self._context = instance, context
        self._resources = limited_resources(instance)

    def largest_budget(
        self, nominal: Search, failed: Budget
    ) -> tuple[Search | None, int | None, str]:
        """A search that found a path for the largest whole budget, that budget, and a sentence."""
        if nominal.arcs is None:
            return None, None, ""
        witness, works, is_certain = nominal, 0, True
        fails = math.ceil(min(failed.largest, self._instance.problem.node_count))
        while fails - works > 1:
            gamma = min(2 * works + 1, (works + fails) // 2)
            search = self.ask(self._resources, Budget.fixed(gamma))
            if search.arcs is None:
                fails, is_certain = gamma, search.is_proved
            else:
                witness, works = search, gamma
        if is_certain:
            return witness, works, f"The largest whole budget that works is gamma={works}."
        return witness, None, f"A budget of gamma={works} works."

    def conflict(self, budget: Budget) -> list[Resource]:
        """Limits that cannot be kept together, none of which was found to be beside the point."""
        culprits = self._resources
        for resource in self._resources:
            others = [other for other in culprits if other is not resource]
            if others and self._is_impossible(others, budget):
                culprits = others
        return culprits

    def describe(
        self, culprits: Sequence[Resource], budget: Budget, witness: Search | None
    ) -> tuple[str, Elements]:
        """What cannot be kept, with a path that shows how."""
        problem, target = self._instance.problem, self._instance.params["target"]
        limits = listing(_limit_in_words(resource, target) for resource in culprits)
        together = " together" if len(culprits) > 1 else ""
        cause = f"No path keeps {limits}{together}{_budget_in_words(budget)}."
        example = "A path that fits a smaller budget"
        if witness is None:
            first = culprits[0]
            witness = self._least_using(first)
            example = (
                "The quickest path" if first.is_time else f"The path with the least {first.name}"
            )
        if witness.arcs is None:
            return cause, Elements([problem.node_ids[target]])
        nodes, edges = (
            witness.network.nodes_along(witness.arcs),
            witness.network.edges[witness.arcs],
        )
        for resource in culprits:
            trip = Trip.along(resource, nodes, edges, budget)
            broken = np.flatnonzero(trip.breaks(trip.worst))
            if len(broken):
                stop = int(broken[0]) if resource.is_time else len(edges)
                shares = trip.worst_shares(stop)
                blamed = edges[shares > 0] if shares.any() else edges[:stop]
                blame = Elements(problem.ids_of([nodes[stop]]), blamed.tolist())
                return f"{cause} {example} {_shortfall(problem, trip, stop)}.", blame
        return cause, Elements([problem.node_ids[target]], edges.tolist())

    def ask(self, resources: Sequence[Resource], budget: Budget) -> Search:
        """Search for any path, trying those that use least first."""
        frugal = Network.of(self._instance, resources, budget).costed_by_use()
        return methods.run(self._search(frugal, any_path=True), "auto")

    def _is_impossible(self, resources: Sequence[Resource], budget: Budget) -> bool:
        search = self.ask(resources, budget)
        return search.arcs is None and search.is_proved

    def _least_using(self, resource: Resource) -> Search:
        free = Network.of(self._instance, [], Budget.fixed(0))
        return methods.run(self._search(replace(free, cost=resource.use[free.edges])), "auto")

    def _search(self, network: Network, any_path: bool = False) -> Search:
        max_labels = self._instance.params["max_labels"]
        return Search(network, self._context, max_labels, _EFFORT + len(network.cost), any_path)


def _shortfall(problem: Problem, trip: Trip, stop: int) -> str:
    resource, node = trip.resource, trip.nodes[stop]
    amount = number(trip.worst[stop]) + (" at worst" if trip.budget.largest else "")
    if not resource.is_time:
        return f"brings {resource.name} to {amount}"
    latest = number(resource.closes[node])
    return f"reaches {problem.node_ids[node]} at {amount}, but must be there by {latest}"


def _limit_in_words(resource: Resource, target: int) -> str:
    if not resource.is_time:
        return f"{resource.name} within {number(resource.closes[target])}"
    if np.flatnonzero(np.isfinite(resource.closes)).tolist() == [target]:
        return f"the deadline of {number(resource.closes[target])}"
    return "every time window"


def _budget_in_words(budget: Budget) -> str:
    if budget.largest == 0:
        return ""
    if not budget.is_fixed:
        return " under this budget"
    return f" with {count(budget.largest, 'edge at its', 'edges at their')} worst"
