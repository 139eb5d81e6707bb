"""A journey in words: the verdict and the captions."""

import math

import numpy as np

from surefoot.plugin import Caption, Elements, Problem, Verdict
from surefoot.text import count, listing, number
from surefoot_plugins.robust_path.journey import Journey

_MOST_CAPTIONS_A_KIND = 40


def verdict(problem: Problem, journey: Journey, cost: float) -> Verdict:
    metrics = {"budget_used": journey.shares.sum()}
    if journey.is_stranded:
        reached = len(journey.ready) - 1
        place, edge = problem.node_ids[journey.nodes[reached]], int(journey.edges[reached])
        message = (
            f"Stranded at {place}: {problem.edge_name(edge)} has failed. "
            "The route guards against delays, not against failures."
        )
        return Verdict(False, message, None, metrics, Elements([place], [edge]))
    if journey.is_timed:
        metrics["arrival"] = journey.ready[-1]
    disturbed = journey.edges[journey.disturbed].tolist()
    affected = Elements(problem.ids_of(journey.nodes[journey.broken]), disturbed)
    if journey.held:
        outcome = f"keeps its limits: it {_ending(problem, journey)}"
    else:
        (_, outcome), *others = _breaches(problem, journey)
        if others:
            outcome += f", and breaks {count(len(others), 'more limit')}"
        if journey.is_over_budget:
            outcome += "; that is more than the budget allows for"
    cause = f"With {count(len(disturbed), 'leg')} disrupted, the trip" if disturbed else "The trip"
    return Verdict(journey.held, f"{cause} {outcome}.", cost, metrics, affected)


def captions(problem: Problem, journey: Journey) -> list[Caption]:
    ids, steps = problem.ids_of(journey.nodes), len(journey.ready) - 1
    breaches = [(journey.ready[s], f"The trip {text}.") for s, text in _breaches(problem, journey)]
    waits = [
        (journey.come[s], f"Early at {ids[s]}: waiting until {_time(problem, journey.ready[s])}.")
        for s in np.flatnonzero(journey.come < journey.ready).tolist()
    ]
    # Halfway along the leg, where it does not crowd out what happens at either end.
    delays = [
        (
            (journey.ready[step] + journey.come[step + 1]) / 2,
            f"The leg from {ids[step]} to {ids[step + 1]} {_disturbance(problem, journey, step)}.",
        )
        for step in np.flatnonzero(journey.disturbed[:steps]).tolist()
    ]
    said = {journey.ready[0]: _stakes(problem, journey)}
    for kind in (breaches, waits, delays):
        for time, text in kind[:_MOST_CAPTIONS_A_KIND]:
            said[time] = f"{said.get(time, '')} {text}".strip()
    ending = f"Stranded at {ids[steps]}." if journey.is_stranded else f"At {ids[steps]}."
    said.setdefault(journey.ready[-1], ending)
    return [Caption(float(time), text) for time, text in sorted(said.items())]


def _stakes(problem: Problem, journey: Journey) -> str:
    time, *capacities = (trip.resource for trip in journey.trips)
    source, target = journey.nodes[[0, -1]]
    text = f"From {problem.node_ids[source]} to {problem.node_ids[target]}"
    if math.isfinite(time.closes[target]):
        text += f" by {_time(problem, time.closes[target])}"
    if capacities:
        text += f" on {listing((f'{number(r.closes[0])} {r.name}' for r in capacities), most=2)}"
    legs = len(journey.edges)
    budget = min(journey.trips[0].budget.after(legs), legs)
    if not budget:
        return f"{text}."
    return f"{text}. The budget covers {number(budget)} of {count(legs, 'leg')}."


def _disturbance(problem: Problem, journey: Journey, step: int) -> str:
    return listing(
        (
            f"runs {_time(problem, extra)} late"
            if trip.resource.is_time
            else f"uses {number(extra)} more {trip.resource.name}"
            for trip, extra in zip(journey.trips, journey.extras[:, step], strict=True)
            if extra
        ),
        most=2,
    )


def _ending(problem: Problem, journey: Journey) -> str:
    resource, target = journey.gauge.resource, journey.nodes[-1]
    amount, limit = journey.gauge_amounts[-1], resource.closes[target]
    if not resource.is_time:
        return f"uses {number(amount)} of {number(limit)} {resource.name}"
    text = f"reaches {problem.node_ids[target]}"
    if journey.is_timed:
        text += f" at {_time(problem, amount)}"
    if math.isfinite(limit):
        text += f", {_time(problem, max(round(limit - amount, 9), 0))} to spare"
    return text


def _breaches(problem: Problem, journey: Journey) -> list[tuple[int, str]]:
    """Each missed window and each capacity passed, with the stop at which it happens."""
    breaches = []
    for trip, amounts in zip(journey.trips, journey.amounts, strict=True):
        resource, stops = trip.resource, np.flatnonzero(trip.breaks(amounts)).tolist()
        for stop in stops if resource.is_time else stops[:1]:
            node = journey.nodes[stop]
            limit = resource.closes[node]
            if resource.is_time:
                arrival, late = _time(problem, amounts[stop]), _time(problem, amounts[stop] - limit)
                text = f"reaches {problem.node_ids[node]} at {arrival}, {late} too late"
            else:
                text = f"needs {number(amounts[-1])} {resource.name}, but has only {number(limit)}"
            breaches.append((stop, text))
    return breaches


def _time(problem: Problem, amount: float) -> str:
    return f"{number(amount)} {problem.time_unit}".strip()
