"""Plays a path against its windows and capacities."""

import math

import numpy as np

from surefoot.plugin import (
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
)
from surefoot_plugins.robust_path.budget import read_budget
from surefoot_plugins.robust_path.journey import Journey, drive, worst_disruptions
from surefoot_plugins.robust_path.narration import captions, verdict
from surefoot_plugins.robust_path.reporting import stops_table
from surefoot_plugins.robust_path.resources import read_resources
from surefoot_plugins.robust_path.trips import Trip

_ROUTE, _USUAL, _AT_WORST, _NOT_OPEN, _OPEN, _KEPT, _BROKEN, _ARRIVED = range(8)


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
    return Playback(
        verdict=verdict(problem, journey, instance.edges["cost"][edges].sum()),
        start=start,
        end=end,
        styles=_styles(journey),
        movers=list(journeys),
        legs=Legs.join([_legs(mover, shown, end) for mover, shown in enumerate(journeys.values())]),
        node_states=_node_states(journey),
        edge_states=_edge_states(journey),
        captions=captions(problem, journey),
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
        Style("Open until", Tone.PLAN),
        Style("Arrival / latest" if gauge.is_time else f"Used / limit: {gauge.name}", Tone.GOOD),
        Style("Limit broken", Tone.BAD),
        Style("Arrived", Tone.GOOD),
    ]


def _legs(mover: int, journey: Journey, end: float) -> Legs:
    """The first mover is the trip itself, the second its usual self."""
    steps = len(journey.ready) - 1
    nodes, edges = journey.nodes[: steps + 1], journey.edges[:steps]
    styles = np.where(journey.disturbed[:steps], _AT_WORST, _ROUTE)
    last_style = _ARRIVED if journey.held else _BROKEN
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
    visited = nodes[: len(journey.ready)]
    limits = gauge.resource.closes[visited]
    shown = np.isfinite(limits) | journey.broken
    shown[-1] = True
    return States.join(
        [
            States(nodes[ends], -math.inf, closes[ends], _OPEN, closes[ends]),
            States(nodes[waits], -math.inf, opens[waits], _NOT_OPEN),
            States(nodes[ends], closes[ends], math.inf, _NOT_OPEN),
            States(
                visited[shown],
                journey.ready[shown],
                math.inf,
                np.where(journey.broken, _BROKEN, _KEPT)[shown],
                journey.gauge_amounts[shown],
                np.where(np.isfinite(limits), limits, np.nan)[shown],
            ),
        ]
    )


def _tables(problem: Problem, journeys: dict[str, Journey]) -> dict[str, Table]:
    journey, tables = journeys["Trip"], {}
    time, *capacities = journey.trips
    if time.resource.is_limited:
        arrival = np.full(len(journey.nodes), math.inf)
        arrival[: len(journey.ready)] = journey.ready
        tables["arrivals"] = Table({**stops_table(problem, time).columns, "arrival": arrival})
    if journey.is_timed:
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
