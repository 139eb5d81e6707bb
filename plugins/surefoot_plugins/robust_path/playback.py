"""Plays a path against its windows and capacities."""

import math
from collections.abc import Iterator

import numpy as np

from surefoot.plugin import (
    Caption,
    Elements,
    Instance,
    InvalidProblem,
    Legs,
    Playback,
    Problem,
    Scenario,
    Solution,
    States,
    Style,
    Table,
    Tone,
    Verdict,
)
from surefoot.text import count, number
from surefoot_plugins.robust_path.budget import read_budget
from surefoot_plugins.robust_path.journey import Journey, drive, worst_disruptions
from surefoot_plugins.robust_path.reporting import stops_table
from surefoot_plugins.robust_path.resources import read_resources
from surefoot_plugins.robust_path.trips import Trip

_ROUTE, _USUAL, _AT_WORST, _NOT_OPEN, _OPEN, _KEPT, _BROKEN = range(7)
_MOST_CAPTIONS = 40


def simulate(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    problem, budget = instance.problem, instance.derived(read_budget)
    path = solution.paths[0]
    if scenario.nominal:
        nominal = [path for path in solution.paths if path.id == "nominal"]
        if not nominal:
            raise InvalidProblem("The search stopped before it had the nominal path.", "nominal")
        path = nominal[-1]
    nodes = np.array([problem.node_ids.positions[node] for node in path.nodes])
    edges = np.array(path.edges, dtype=np.int64)
    trips = [Trip.along(r, nodes, edges, budget) for r in instance.derived(read_resources)]
    disruptions = worst_disruptions(trips) if scenario.worst_case else list(scenario.disruptions)
    journey, usual = drive(trips, disruptions), drive(trips, [])
    is_delayed = not np.array_equal(journey.ready, usual.ready)
    journeys = {"Trip": journey, "Usual trip": usual} if is_delayed else {"Trip": journey}
    start, finish = journey.ready[0], max(journey.ready[-1], usual.ready[-1])
    end = finish + (0.08 * (finish - start) or 1)
    verdict = _verdict(problem, journey, instance.edges["cost"][edges].sum())
    return Playback(
        verdict=verdict,
        start=start,
        end=end,
        styles=_styles(journey),
        movers=list(journeys),
        legs=Legs.join([_legs(mover, shown, end) for mover, shown in enumerate(journeys.values())]),
        node_states=_node_states(journey),
        edge_states=_edge_states(journey),
        captions=_captions(problem, journey, verdict),
        disruptions=disruptions,
        tables=_tables(problem, journeys),
    )


def _styles(journey: Journey) -> list[Style]:
    gauge = journey.gauge.resource
    return [
        Style("Planned route", Tone.PLAN),
        Style("Usual trip", Tone.ALTERNATIVE),
        Style("Running late" if journey.is_timed else "Using more", Tone.WARNING),
        Style("Window shut", Tone.MUTED),
        Style("Window open", Tone.PLAN),
        Style("Arrival / latest" if gauge.is_time else f"{gauge.name} used / limit", Tone.GOOD),
        Style("Limit broken", Tone.BAD),
    ]


def _legs(mover: int, journey: Journey, end: float) -> Legs:
    """The first mover is the trip itself, the second its usual self."""
    steps = len(journey.ready) - 1
    nodes, edges = journey.nodes[: steps + 1], journey.edges[:steps]
    styles = np.where(journey.disturbed[:steps], _AT_WORST, _ROUTE)
    last_style = _KEPT if journey.held else _BROKEN
    if mover:
        styles, last_style = np.full(steps, _USUAL), _USUAL
    moving = Legs(mover, edges, nodes[:-1], nodes[1:], journey.ready[:-1], journey.come[1:], styles)
    standing = Legs(mover, -1, nodes[-1], nodes[-1], journey.come[-1], end, last_style)
    return Legs.join([moving, standing])


def _edge_states(journey: Journey) -> States:
    parts = [
        States(journey.edges, -math.inf, math.inf, _ROUTE),
        States(journey.edges[journey.disturbed], -math.inf, math.inf, _AT_WORST),
    ]
    if journey.is_stranded:
        parts.append(
            States(journey.edges[len(journey.ready) - 1], journey.ready[-1], math.inf, _BROKEN)
        )
    return States.join(parts)


def _node_states(journey: Journey) -> States:
    """Each stop's window until the trip comes, and from then on its amount against the limit."""
    time, gauge, nodes = journey.trips[0].resource, journey.gauge, journey.nodes
    opens, closes = time.opens[nodes], time.closes[nodes]
    waits, ends = opens > journey.ready[0], np.isfinite(closes)
    has_window = waits | ends
    visited = nodes[: len(journey.ready)]
    limits = gauge.resource.closes[visited]
    shown = np.isfinite(limits) | journey.broken
    shown[-1] = True
    amounts = journey.amounts[journey.trips.index(gauge)]
    return States.join(
        [
            States(nodes[has_window], -math.inf, math.inf, _OPEN),
            States(nodes[waits], -math.inf, opens[waits], _NOT_OPEN),
            States(nodes[ends], closes[ends], math.inf, _NOT_OPEN),
            States(
                visited[shown],
                journey.ready[shown],
                math.inf,
                np.where(journey.broken, _BROKEN, _KEPT)[shown],
                amounts[shown],
                np.where(np.isfinite(limits), limits, np.nan)[shown],
            ),
        ]
    )


def _verdict(problem: Problem, journey: Journey, cost: float) -> Verdict:
    reached = len(journey.ready) - 1
    place = problem.node_ids[journey.nodes[reached]]
    metrics = {"budget_used": journey.shares.sum()}
    if journey.is_stranded:
        edge = int(journey.edges[reached])
        message = (
            f"Stranded at {place}: {problem.edge_name(edge)} has failed. "
            "The route is proof against delays, not against failures."
        )
        return Verdict(False, message, None, metrics, Elements([place], [edge]))
    if journey.is_timed:
        metrics["arrival"] = journey.ready[-1]
    disturbed = journey.edges[journey.disturbed].tolist()
    affected = Elements(problem.ids_of(journey.nodes[journey.broken]), disturbed)
    edges = count(len(disturbed), "edge")
    cause = f"With {edges} disrupted, the trip" if disturbed else "The trip"
    if journey.held:
        outcome = f"keeps its limits: {_closest_call(problem, journey)}"
    else:
        outcome = next(_breaches(problem, journey))[1]
        if journey.is_over_budget:
            outcome += "; that is more than the budget allows for"
    return Verdict(journey.held, f"{cause} {outcome}.", cost, metrics, affected)


def _closest_call(problem: Problem, journey: Journey) -> str:
    resource, amounts = journey.gauge.resource, journey.amounts[journey.trips.index(journey.gauge)]
    spare = resource.closes[journey.nodes] - amounts
    if not resource.is_time:
        return f"it uses {number(amounts[-1])} of {number(resource.closes[0])} {resource.name}"
    arrival = f"it reaches {problem.node_ids[journey.nodes[-1]]}"
    if journey.is_timed:
        arrival += f" at {number(amounts[-1])}"
    return arrival + (f", {_span(problem, spare[-1])} to spare" if spare[-1] < math.inf else "")


def _breaches(problem: Problem, journey: Journey) -> Iterator[tuple[int, str]]:
    """Each missed window and each capacity passed, with the stop at which it happens."""
    for trip, amounts in zip(journey.trips, journey.amounts, strict=True):
        resource, stops = trip.resource, np.flatnonzero(trip.breaks(amounts))
        for stop in stops[: None if resource.is_time else 1].tolist():
            node = journey.nodes[stop]
            limit = resource.closes[node]
            if resource.is_time:
                late = _span(problem, amounts[stop] - limit)
                yield (
                    stop,
                    f"reaches {problem.node_ids[node]} {late} after its latest, {number(limit)}",
                )
            else:
                needed = f"{number(amounts[-1])} {resource.name}"
                yield stop, f"needs {needed}, over the limit of {number(limit)}"


def _captions(problem: Problem, journey: Journey, verdict: Verdict) -> list[Caption]:
    ids, steps = problem.ids_of(journey.nodes), len(journey.ready) - 1
    lines = []
    for step in np.flatnonzero(journey.disturbed[:steps]).tolist():
        added = [
            f"runs {_span(problem, extra[step])} late"
            if trip.resource.is_time
            else f"uses {number(extra[step])} more {trip.resource.name}"
            for trip, extra in zip(journey.trips, journey.extras, strict=True)
            if extra[step]
        ]
        text = f"The leg from {ids[step]} to {ids[step + 1]} {' and '.join(added)}."
        lines.append((journey.ready[step], text))
    for stop in np.flatnonzero(journey.come < journey.ready).tolist():
        opening = number(journey.ready[stop])
        lines.append((journey.come[stop], f"Early at {ids[stop]}: waiting until {opening}."))
    breaches = [(journey.ready[s], f"The trip {text}.") for s, text in _breaches(problem, journey)]
    opening_line = (journey.ready[0], f"Leaving {ids[0]} for {ids[-1]}.")
    said: dict[float, str] = {}
    for time, text in [opening_line, *breaches[:_MOST_CAPTIONS], *lines[:_MOST_CAPTIONS]]:
        said[float(time)] = f"{said.get(time, '')} {text}".strip()
    said[float(journey.ready[-1])] = verdict.message
    return [Caption(time, text) for time, text in sorted(said.items())]


def _tables(problem: Problem, journeys: dict[str, Journey]) -> dict[str, Table]:
    journey, tables = journeys["Trip"], {}
    time, *capacities = journey.trips
    if journey.is_timed:
        arrival = np.full(len(journey.nodes), math.inf)
        arrival[: len(journey.ready)] = journey.ready
        tables["stops"] = Table({**stops_table(problem, time).columns, "arrival": arrival})
        tables["journey"] = Table.from_rows(
            {"trip": name, "time": moment, "stop": stop, "node": problem.node_ids[node]}
            for name, shown in journeys.items()
            for stop, (node, *moments) in enumerate(
                zip(shown.nodes, shown.come, shown.ready, strict=False)
            )
            for moment in dict.fromkeys(moments)
        )
    if capacities:
        tables["capacity_used"] = Table.from_rows(
            {
                "label": f"{trip.resource.name}, {case}",
                "percent": 100 * amount / (trip.resource.closes[0] or 1),
            }
            for trip, amounts in zip(capacities, journey.amounts[1:], strict=True)
            for case, amount in (
                ("usual", trip.usual[-1]),
                ("this trip", amounts[-1]),
                ("at worst", trip.worst[-1]),
            )
        )
    return tables


def _span(problem: Problem, amount: float) -> str:
    return f"{number(max(amount, 0))} {problem.time_unit}".strip()
