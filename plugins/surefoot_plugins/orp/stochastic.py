"""`orp-stochastic`: the route of least expected length."""

import math
from dataclasses import replace

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Context, Instance, Solution
from surefoot_plugins.orp import report
from surefoot_plugins.orp.expectation import BestResponse, expected_length
from surefoot_plugins.orp.incumbent import Incumbent
from surefoot_plugins.orp.survey import Outcomes, Survey
from surefoot_plugins.orp.wording import amount, worst_case_sentence


def chances_of(instance: Instance) -> Floats:
    """Each edge's chance of failing. A safe edge never does."""
    return np.where(instance.edges["safe"], 0.0, instance.edges["failure_probability"])


def possible_outcomes(outcomes: Outcomes, chances: Floats) -> Outcomes:
    """The outcomes with the edges of chance 0 counted as safe."""
    possible = chances[outcomes.trip.edges] > 0
    return replace(outcomes, if_failed=np.where(possible, outcomes.if_failed, np.nan))


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    source, chances = instance.params["source"], chances_of(instance)
    shortest = possible_outcomes(survey.outcomes(survey.shortest_trip(source)), chances)
    shortest_expected = expected_length(shortest, chances)

    def build(outcomes: Outcomes, bound: float) -> Solution:
        plan, expected = possible_outcomes(outcomes, chances), expected_length(outcomes, chances)
        solution = report.route_solution(instance, plan, shortest, expected, bound)
        message = f"{amount(instance, expected)} on average. "
        message += worst_case_sentence(instance, plan)
        if math.isinf(shortest_expected):
            message += " The shortest route risks being stranded."
        elif not plan.trip.is_same(shortest.trip):
            message += f" The shortest route averages {amount(instance, shortest_expected)}."
        return report.extended(
            replace(solution, message=message),
            metrics={"shortest_expected_length": shortest_expected},
            tables={"detours": report.detour_table(plan, probability=chances[plan.trip.edges])},
        )

    best = Incumbent(context, build)

    def search() -> None:
        best.raise_bound(shortest.length)
        best.offer(shortest, shortest_expected)
        if best.is_proved:
            return
        # A route that survives every possible failure, if there is one, is a finite start.
        cautious = survey.with_safe(chances == 0).safest_trip(source)
        if cautious is None:
            best.raise_bound(math.inf)
            return
        start = survey.outcomes(cautious)
        best.offer(start, expected_length(start, chances))
        response = BestResponse(survey, source, never_stranded=False)
        for outcomes, bound in response.routes(chances, best.limit):
            if outcomes is not None:
                best.offer(outcomes, expected_length(outcomes, chances))
            best.raise_bound(bound)
            if best.is_proved:
                return

    return best.conclude(search) or report.stranded(instance, shortest)
