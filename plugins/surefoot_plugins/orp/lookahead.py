"""`orp-lookahead`: the safest route for a traveller who is warned of a failure ahead."""

from dataclasses import replace

import numpy as np

from surefoot.plugin import Context, Instance, Solution
from surefoot_plugins.orp import report
from surefoot_plugins.orp.incumbent import Incumbent
from surefoot_plugins.orp.network_sight import search_network_sight
from surefoot_plugins.orp.path_sight import search_backward
from surefoot_plugins.orp.sight import Sight
from surefoot_plugins.orp.survey import TIE, Outcomes, OutOfRoom, Survey, Trip


@report.on_survey
def solve(instance: Instance, context: Context, survey: Survey) -> Solution:
    problem, source, sight = instance.problem, instance.params["source"], Sight.of(instance)
    shortest = sight.outcomes(survey, survey.shortest_trip(source))

    def build(plan: Outcomes, bound: float) -> Solution:
        solution = report.route_solution(instance, plan, shortest, plan.worst, bound)
        stops = plan.trip.nodes[sight.first_stops(survey.network, plan.trip)]
        seen_from = np.array(problem.ids_of(stops), dtype=object)
        return replace(solution, tables={"detours": report.detour_table(plan, seen_from=seen_from)})

    best = Incumbent(context, build)

    def offer(trip: Trip | None) -> None:
        if trip is not None:
            outcomes = sight.outcomes(survey, trip)
            best.offer(outcomes, outcomes.worst)

    def search_along(one_label: bool) -> None:
        trip, bound = _search_along_route(survey, source, sight, best.limit, one_label)
        if not sight.sideways:
            best.raise_bound(bound)
        offer(trip)
        survey.check_stop()

    def search() -> None:
        # No warning is earlier than one before setting out.
        best.raise_bound(survey.forewarned(source).worst)
        best.offer(shortest, shortest.worst)
        if instance.params["method"] == "label-setting":
            search_along(one_label=True)
            return
        if not best.is_proved:
            offer(survey.safest_trip(source))
        if not best.is_proved:
            search_along(one_label=False)
        if sight.sideways:
            search_network_sight(survey, source, sight, best)
        elif not best.is_proved:
            raise OutOfRoom

    return best.conclude(search) or report.stranded(instance, shortest)


def _search_along_route(
    survey: Survey, source: int, sight: Sight, limit: float, one_label: bool
) -> tuple[Trip | None, float]:
    """The best route below `limit` by sight along the route, and a bound on all routes."""
    network, distance = survey.network, survey.distance(source)
    nodes, edges, bound = search_backward(
        network,
        survey.tree,
        survey.detours,
        survey.workspace,
        network.lengths if sight.by_length else np.ones(len(network.lengths)),
        sight.reach,
        source,
        survey.approach(source),
        limit - distance,
        TIE * distance / 1000,
        one_label,
        survey.stop_flag,
    )
    return Trip(nodes, edges).without_loops() if len(nodes) else None, distance + bound
