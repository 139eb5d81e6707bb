"""`simulate` for the solvers whose plan is more than one route: `orp-multi` and `orp-game`."""

import math
from collections.abc import Sequence

import numpy as np

from surefoot.plugin import Disruption, Instance, Playback, Scenario, Solution
from surefoot_plugins.orp.journey import Journey, Replan, shortest_way_on, travel
from surefoot_plugins.orp.mix import Mix
from surefoot_plugins.orp.network import network_of
from surefoot_plugins.orp.playback import (
    against,
    judge,
    keeps,
    opening,
    simulate_route,
    trip_of,
    verdict_on,
)
from surefoot_plugins.orp.scene import draw, failure_table
from surefoot_plugins.orp.sight import Sight
from surefoot_plugins.orp.survey import Survey, Trip
from surefoot_plugins.orp.wording import amount


def simulate_multi(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    """The nominal plan is to take the shortest route after every failure."""
    survey, tables = Survey(instance.derived(network_of)), solution.tables
    trip, replan = trip_of(instance, solution.paths[0]), _by_strategy(instance, solution)
    worst_case = tables.get("worst_case")
    if scenario.nominal:
        trip, replan = survey.shortest_trip(int(trip.nodes[0])), shortest_way_on(instance)
        worst_case = tables.get("shortest_worst_case", worst_case)
    failures = scenario.disruptions
    if scenario.worst_case:
        failures = [Disruption(row["edge"], time=row["time"]) for row in worst_case or ()]
    journey = travel(instance, trip, failures, Sight(), replan, in_turn=True)
    if not _strike_on_arrival(journey, failures):
        journey = travel(instance, trip, failures, Sight(), replan)
    verdict = judge(instance, scenario, solution.objective or 0.0, journey, failures)
    detours = [] if scenario.nominal else list(tables.get("detours", ()))
    edges = np.array([row["edge"] for row in detours], np.int32)
    table = failure_table(instance, edges, np.array([row["length"] for row in detours], float))
    caption = opening(instance, trip, scenario)
    return draw(instance, {"Traveller": journey}, failures, verdict, caption, table)


def _by_strategy(instance: Instance, solution: Solution) -> Replan:
    shortest = shortest_way_on(instance)
    paths = {
        (path.nodes[0], frozenset(path.values["failed"])): path
        for path in solution.paths
        if "failed" in path.values
    }

    def replan(node: int, failed: frozenset[int]) -> Trip | None:
        path = paths.get((instance.problem.node_ids[node], failed))
        return trip_of(instance, path) if path else shortest(node, failed)

    return replan


def _strike_on_arrival(journey: Journey, failures: Sequence[Disruption]) -> bool:
    """Whether each failure, taken in turn, comes just as the traveller gets to its edge.

    On edges of length 0 the clock cannot tell the order of such failures, but the list can.
    """
    return len(journey.turns) == len(failures) and all(
        failure.time is not None and math.isclose(journey.times[turn.stop], failure.time)
        for turn, failure in zip(journey.turns, failures, strict=True)
    )


def simulate_game(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    """Every route of the mix has its own traveller, and the verdict is on their average."""
    value, problem = solution.objective or 0.0, instance.problem
    if scenario.nominal:
        return simulate_route(instance, solution, scenario, value)
    survey, paths = Survey(instance.derived(network_of)), {path.id: path for path in solution.paths}
    rows = solution.tables["traveller"].to_rows()
    routes = [survey.outcomes(trip_of(instance, paths[row["path"]])) for row in rows]
    mix = Mix(routes, np.array([row["probability"] for row in rows], float))
    by_edge, failures = mix.if_failed(problem.edge_count), scenario.disruptions
    if scenario.worst_case and by_edge.max(initial=-math.inf) > mix.length:
        failures = [Disruption(int(np.argmax(by_edge)))]
    journeys = {
        f"Route {place + 1} ({share:.0%})": travel(
            instance, route.trip, failures, Sight(), shortest_way_on(instance)
        )
        for place, (route, share) in enumerate(zip(routes, mix.probabilities, strict=True))
    }
    drawn = zip(journeys.values(), mix.probabilities, strict=True)
    costs = [(journey.cost, share, bool(journey.turns)) for journey, share in drawn if share > 0]
    mean = sum(cost * share for cost, share, _ in costs)
    caught, held = sum(share for _, share, met in costs if met), keeps(mean, value)
    outcome = "Some are stranded"
    if math.isfinite(mean):
        outcome = (
            f"All trips together average {amount(instance, mean)}: "
            f"{against(instance, held, value)} guaranteed"
        )
    message = f"{caught:.0%} of trips meet a failure. {outcome}."
    verdict = verdict_on(list(journeys.values()), held, message, mean, guarantee=value)
    edges = np.unique(np.concatenate([route.trip.edges for route in routes]))
    edges = edges[~survey.network.safe[edges]]
    caption = "Each trip draws one of these routes at random; here all set out together."
    if len(routes) == 1:
        caption = opening(instance, routes[0].trip, scenario)
    table = failure_table(instance, edges, by_edge[edges])
    return draw(instance, journeys, failures, verdict, caption, table)
