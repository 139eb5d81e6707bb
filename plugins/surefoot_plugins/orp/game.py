"""`orp-game`: the traveller picks a route and an opponent an edge, neither knowing the other's."""

import math
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Context, Elements, Instance, Solution, Table
from surefoot.text import count
from surefoot_plugins.orp import report
from surefoot_plugins.orp.expectation import BestResponse, expected_length
from surefoot_plugins.orp.incumbent import Incumbent
from surefoot_plugins.orp.matrix_game import MatrixGame
from surefoot_plugins.orp.mix import Mix
from surefoot_plugins.orp.survey import TIE, Outcomes, Survey
from surefoot_plugins.orp.wording import amount


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    source = instance.params["source"]
    trip = survey.safest_trip(source)
    solution = trip and _Game(instance, context, survey, survey.outcomes(trip)).solve()
    return solution or report.stranded(instance, survey.outcomes(survey.shortest_trip(source)))


class _Game:
    """Solve the game on a few routes, add the best response to the opponent's mix, and again.

    The traveller's mix gives the objective, and the best response a bound.
    """

    def __init__(
        self, instance: Instance, context: Context, survey: Survey, safest: Outcomes
    ) -> None:
        self._problem, self._context, self._survey = instance.problem, context, survey
        self._instance = instance
        self._source, self._safest = instance.params["source"], safest
        self._forewarned = survey.forewarned(self._source)
        self._best = Incumbent(context, self._solution)
        chances = np.zeros(self._problem.edge_count)
        if (step := self._forewarned.critical_step) is not None:
            chances[self._forewarned.trip.edges[step]] = 1.0
        # The best bound and the opponent's mix that proves it, replaced as one.
        self._proof = self._forewarned.worst, chances

    def solve(self) -> Solution | None:
        self._best.raise_bound(self._forewarned.worst)
        self._best.offer(Mix([self._safest], np.ones(1)), self._safest.worst)
        return self._best.conclude(self._search)

    def _search(self) -> None:
        best, edge_count, least = self._best, self._problem.edge_count, self._forewarned.length
        if best.is_proved:
            return
        matrix = MatrixGame(edge_count, least, self._safest.worst - least)
        matrix.add(self._safest)
        response = BestResponse(self._survey, self._source, never_stranded=True)
        with self._context.on_stop(matrix.interrupt):
            while not best.is_proved and (equilibrium := matrix.equilibrium()):
                mix, chances = equilibrium
                best.offer(mix, mix.worst(edge_count))
                self._context.progress(f"{count(len(matrix), 'route')} tried")
                if not self._respond(response, matrix, chances):
                    return

    def _respond(self, response: BestResponse, matrix: MatrixGame, chances: Floats) -> bool:
        """Add a route that does better against these chances. False if there is none."""
        best = self._best
        for route, bound in response.routes(chances, best.limit):
            if bound > best.bound:
                self._proof = bound, chances
                best.raise_bound(bound)
            if route and expected_length(route, chances) < best.limit and matrix.add(route):
                return True
        return False

    def _solution(self, mix: Mix, _bound: float) -> Solution:
        problem, least = self._problem, self._forewarned.length
        bound, chances = self._proof
        value = mix.worst(problem.edge_count)
        pure = math.isclose(self._safest.worst, self._forewarned.worst, rel_tol=20 * TIE)
        names = ["plan", *(f"route-{place + 1}" for place in range(1, len(mix.routes)))]
        edges = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances)].tolist()
        traveller: dict[str, Any] = {
            "path": names,
            "name": [f"Route {place + 1}" for place in range(len(names))],
            "probability": mix.probabilities,
            "nominal_length": [route.length for route in mix.routes],
            "robust_length": [route.worst for route in mix.routes],
        }
        opponent: dict[str, Any] = {
            "edge": edges,
            "name": list(map(problem.edge_name, edges)),
            "probability": chances[edges],
        }
        routes = zip(names, mix.routes, strict=True)
        return Solution(
            **report.status_for(value, bound),
            message=self._message(mix, value, pure),
            metrics={
                "pure_equilibrium": pure,
                "most_vital_length": self._forewarned.worst,
                "least_robust_length": self._safest.worst,
                "nominal_length": mix.length,
                **report.price_metrics(value, least),
            },
            paths=[report.path_of(problem, name, route.trip) for name, route in routes],
            tables={"traveller": Table(traveller), "opponent": Table(opponent)},
            blame=Elements(edges=edges),
        )

    def _message(self, mix: Mix, value: float, pure: bool) -> str:
        worst = f"At worst {amount(self._instance, value)}"
        if pure:
            return f"{worst}. One route will do, even if the opponent knows it."
        if len(mix.routes) == 1:
            return f"{worst}, by keeping to the safest route."
        return (
            f"{worst} on average, by drawing one of {len(mix.routes)} routes. "
            f"The safest single route risks {amount(self._instance, self._safest.worst)}."
        )
