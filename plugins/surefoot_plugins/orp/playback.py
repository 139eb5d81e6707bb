"""`simulate` for the solvers that plan one route against one failure."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from surefoot.plugin import (
    Disruption,
    Elements,
    Instance,
    Path,
    Playback,
    Scenario,
    Solution,
    Verdict,
)
from surefoot.text import listing
from surefoot_plugins.orp.expectation import expected_length
from surefoot_plugins.orp.journey import Journey, shortest_way_on, travel
from surefoot_plugins.orp.network import network_of
from surefoot_plugins.orp.report import in_true_lengths
from surefoot_plugins.orp.scene import draw, failure_table
from surefoot_plugins.orp.sight import Sight
from surefoot_plugins.orp.stochastic import chances_of, possible_outcomes
from surefoot_plugins.orp.survey import Outcomes, Survey, Trip
from surefoot_plugins.orp.wording import amount


def simulate_route(
    instance: Instance, solution: Solution, scenario: Scenario, promise: float | None = None
) -> Playback:
    """The trip is held to `promise`, else `max_robust_length`, else the plan's robust length."""
    survey, sight = Survey(instance.derived(network_of)), Sight.of(instance)
    plan = trip_of(instance, solution.paths[0]) if solution.paths else _farthest_trip(survey)
    played = robust = in_true_lengths(instance, sight.outcomes(survey, plan))
    if scenario.nominal:
        shortest = survey.shortest_trip(int(plan.nodes[0]))
        played = in_true_lengths(instance, sight.outcomes(survey, shortest))
    if promise is None:
        promise = instance.params.get("max_robust_length", robust.worst)
    return _play(instance, played, sight, scenario, partial(judge, instance, scenario, promise))


def simulate_vital_edge(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    """The traveller hears of every failure the moment it happens."""
    survey, plan = Survey(instance.derived(network_of)), trip_of(instance, solution.paths[0])
    played, sight = survey.forewarned(int(plan.nodes[0])), Sight(math.inf)
    if not played.trip.is_same(plan):
        played = sight.outcomes(survey, plan)
    return _play(
        instance, played, sight, scenario, partial(judge, instance, scenario, played.worst)
    )


def simulate_stochastic(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    """An average promises only that a trip ends. The route is held to the best average."""
    survey, chances = Survey(instance.derived(network_of)), chances_of(instance)
    trip = trip_of(instance, solution.paths[0])
    trip = survey.shortest_trip(int(trip.nodes[0])) if scenario.nominal else trip
    played = possible_outcomes(survey.outcomes(trip), chances)
    expected, best = expected_length(played, chances), solution.objective or 0.0

    def judge_by_chance(journey: Journey, _failures: Sequence[Disruption]) -> Verdict:
        message = f"{story(instance, journey)}."
        if len(journey.turns) == 1:
            message += f" That failure has a chance of {chances[journey.turns[0].edge] * 100:.3g}%."
        if math.isfinite(expected):
            message += f" The route averages {amount(instance, expected)}"
            message += "." if keeps(expected, best) else f", the best {amount(instance, best)}."
        held = math.isfinite(journey.cost) and keeps(expected, best)
        return verdict_on([journey], held, message, journey.cost, expected_length=expected)

    return _play(instance, played, Sight(), scenario, judge_by_chance)


def _play(
    instance: Instance,
    played: Outcomes,
    sight: Sight,
    scenario: Scenario,
    verdict: Callable[[Journey, Sequence[Disruption]], Verdict],
) -> Playback:
    failures = worst_failure(played) if scenario.worst_case else scenario.disruptions
    journey = travel(instance, played.trip, failures, sight, shortest_way_on(instance))
    caption = opening(instance, played.trip, scenario)
    table = failure_table(instance, played.trip.edges, played.if_failed)
    return draw(
        instance, {"Traveller": journey}, failures, verdict(journey, failures), caption, table
    )


def trip_of(instance: Instance, path: Path) -> Trip:
    nodes = [instance.problem.node_ids.positions[node] for node in path.nodes]
    return Trip(np.array(nodes), np.array(path.edges))


def worst_failure(outcomes: Outcomes) -> list[Disruption]:
    step = outcomes.critical_step
    return [] if step is None else [Disruption(int(outcomes.trip.edges[step]))]


def opening(instance: Instance, trip: Trip, scenario: Scenario) -> str:
    start, target = instance.problem.ids_of(trip.nodes[[0, -1]])
    length = amount(instance, instance.edges["length"][trip.edges].sum())
    route = "shortest" if scenario.nominal else "planned"
    return f"From {start} to {target} by the {route} route: {length} if nothing fails."


def story(instance: Instance, journey: Journey) -> str:
    """What happened to the traveller, as the start of a sentence."""
    problem = instance.problem
    met = listing(problem.edge_name(turn.edge) for turn in journey.turns)
    if math.isinf(journey.cost):
        return f"Stranded at {problem.node_ids[journey.walk.nodes[-1]]} by the failure of {met}"
    arrival = f"Arrives after {amount(instance, journey.cost)}"
    return f"{arrival}, going round {met}" if journey.turns else f"{arrival}, meeting no failure"


def keeps(cost: float, promise: float) -> bool:
    return cost <= promise + 1e-6 * abs(promise) + 1e-9


def against(instance: Instance, held: bool, promise: float) -> str:
    return f"{'within' if held else 'past'} the {amount(instance, promise)}"


def judge(
    instance: Instance,
    scenario: Scenario,
    promise: float,
    journey: Journey,
    failures: Sequence[Disruption],
) -> Verdict:
    held = keeps(journey.cost, promise)
    message = story(instance, journey)
    whose = "the robust plan guarantees" if scenario.nominal else "guaranteed"
    if math.isfinite(journey.cost):
        message += f": {against(instance, held, promise)} {whose}"
    excuse = "" if held or scenario.nominal else _not_covered(instance, journey, failures)
    return verdict_on([journey], held, f"{message}.{excuse}", journey.cost, guarantee=promise)


def verdict_on(
    journeys: Sequence[Journey], held: bool, message: str, cost: float, **metrics: float
) -> Verdict:
    met = sorted({turn.edge for journey in journeys for turn in journey.turns})
    return Verdict(held, message, cost, {"failures_met": len(met), **metrics}, Elements(edges=met))


def _not_covered(instance: Instance, journey: Journey, failures: Sequence[Disruption]) -> str:
    allowed = instance.params.get("failures", 1)
    if any(instance.edges["safe"][turn.edge] for turn in journey.turns):
        return " The guarantee does not cover edges that are marked safe."
    if len(journey.turns) > allowed:
        return f" The guarantee covers {allowed} of these {len(journey.turns)} failures."
    if any(failure.time is not None for failure in failures):
        return " The guarantee covers an edge that has failed by the time it comes into sight."
    return ""


def _farthest_trip(survey: Survey) -> Trip:
    """With no source given, the trip of the node whose finite robust length is greatest."""
    lengths = survey.tree.distance + survey.robust.excess
    trip = survey.safest_trip(int(np.argmax(np.where(np.isfinite(lengths), lengths, -1))))
    assert trip is not None
    return trip
