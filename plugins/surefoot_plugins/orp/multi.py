"""`orp-multi`: the strategy whose worst case, under several failures in a row, is least."""

import math
from dataclasses import replace

import numpy as np

from surefoot.plugin import Context, Elements, Instance, Path, Solution, Status, Table
from surefoot.text import count, listing
from surefoot_plugins.orp import report
from surefoot_plugins.orp.incumbent import Incumbent
from surefoot_plugins.orp.strategies import Failed, Planner, State, Strategy
from surefoot_plugins.orp.survey import TIE, Outcomes, Stopped, Survey
from surefoot_plugins.orp.wording import amount, risk, worst_case_sentence

# The comparison with the shortest route may take this many surveys, or thrice the search's.
_SURVEYS_TO_COMPARE = 5000


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    source, failures = instance.params["source"], instance.params["failures"]
    shortest: Strategy | None = None

    def build(plan: Strategy, bound: float) -> Solution:
        return _solution(instance, plan, bound, survey.distance(source), shortest)

    best = Incumbent(context, build)
    planner = Planner(survey, failures, best.raise_bound, instance.params["method"] == "recursion")

    def search() -> None:
        nonlocal shortest
        best.raise_bound(survey.distance(source))
        while not best.is_proved and planner.within(source, Failed(), best.limit):
            strategy = planner.best(source)
            best.raise_bound(planner.bound(source, Failed()))
            best.offer(strategy, strategy.worst)
        best.raise_bound(best.value)
        most_surveys = planner.surveys + max(_SURVEYS_TO_COMPARE, 3 * planner.surveys)
        shortest = _ShortestRouteRule(planner, failures, most_surveys).strategy(source, Failed())

    return best.conclude(search) or _infeasible(instance, shortest)


class _ShortestRouteRule:
    """Always take the shortest route round the failures met so far (section 2.4.1)."""

    def __init__(self, planner: Planner, failures: int, most_surveys: int) -> None:
        self._planner, self._failures, self._most_surveys = planner, failures, most_surveys
        self._known: dict[State, Strategy] = {}

    def strategy(self, node: int, failed: Failed) -> Strategy:
        """The target must be within reach."""
        if (node, failed) not in self._known:
            if self._planner.surveys > self._most_surveys:
                raise Stopped
            self._known[node, failed] = self._work_out(node, failed)
        return self._known[node, failed]

    def _work_out(self, node: int, failed: Failed) -> Strategy:
        survey, left = self._planner.survey(failed), self._failures - len(failed)
        survey = survey if left else survey.with_safe(np.True_)
        once = survey.outcomes(survey.shortest_trip(node))
        if left <= 1 or math.isinf(once.worst):
            return Strategy(failed, once)
        trip, then = once.trip, {}
        arrivals, if_failed = trip.arrivals(survey.network.lengths), once.if_failed.copy()
        for step in once.steps_worst_first():
            then[step] = self.strategy(int(trip.nodes[step]), failed | {int(trip.edges[step])})
            if_failed[step] = arrivals[step] + then[step].worst
            if math.isinf(if_failed[step]):
                break
        return Strategy(failed, Outcomes(trip, once.length, if_failed), then)


def _solution(
    instance: Instance, plan: Strategy, bound: float, least: float, shortest: Strategy | None
) -> Solution:
    problem, worst_case = instance.problem, _worst_case(instance, plan)
    edges = [row["edge"] for row in worst_case]
    message = worst_case_sentence(instance, plan.outcomes)
    if len(edges) > 1:
        names = listing(map(problem.edge_name, edges))
        message = (
            f"At worst {amount(instance, plan.worst)}, when {names} fail in turn; "
            f"{amount(instance, plan.outcomes.length)} if nothing does."
        )
    solution = Solution(
        **report.status_for(plan.worst, bound),
        message=message,
        metrics={"nominal_length": plan.outcomes.length, **report.price_metrics(plan.worst, least)},
        paths=_paths(instance, plan),
        tables={"detours": report.detour_table(plan.outcomes), "worst_case": worst_case},
        blame=Elements(edges=edges),
    )
    if shortest is None:
        return solution
    if shortest.worst > plan.worst * (1 + TIE):
        message += f" Always taking the shortest route risks {risk(instance, shortest.worst)}."
    routes = [
        report.path_of(problem, f"shortest-{place + 1}", trip)
        for place, (trip, _) in enumerate(shortest.worst_case())
    ]
    return report.extended(
        replace(solution, message=message, paths=[*solution.paths, *routes]),
        metrics={"shortest_robust_length": shortest.worst},
        tables={"shortest_worst_case": _worst_case(instance, shortest)},
    )


def _paths(instance: Instance, plan: Strategy) -> list[Path]:
    """The plan, and a route for each state in which more failures may follow."""
    chosen: dict[State, Strategy] = {}
    waiting = [plan]
    for strategy in waiting:
        state = int(strategy.outcomes.trip.nodes[0]), strategy.failed
        if state not in chosen:
            chosen[state] = strategy
            waiting += [strategy.then[step] for step in sorted(strategy.then)]
    return [
        report.path_of(
            instance.problem,
            f"detour-{place}" if place else "plan",
            strategy.outcomes.trip,
            failed=sorted(strategy.failed),
        )
        for place, strategy in enumerate(chosen.values())
    ]


def _worst_case(instance: Instance, strategy: Strategy) -> Table:
    edges, times, time = [], [], 0.0
    for trip, step in strategy.worst_case():
        if step is not None:
            time += float(instance.edges["length"][trip.edges[:step]].sum())
            edges.append(int(trip.edges[step]))
            times.append(time)
    return Table({"edge": edges, "time": times})


def _infeasible(instance: Instance, shortest: Strategy | None) -> Solution:
    failures = count(instance.params["failures"], "failure")
    message, edges = f"With {failures}, the traveller can be stranded whatever they do.", []
    if shortest is not None:
        edges = [row["edge"] for row in _worst_case(instance, shortest)]
        names = listing(map(instance.problem.edge_name, edges))
        message += f" On the shortest route, it takes the failure of {names}."
    return Solution(status=Status.INFEASIBLE, message=message, blame=Elements(edges=edges))
