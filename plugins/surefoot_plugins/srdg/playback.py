"""Plays an evacuation: vehicles drive and wait, junctions fill, streets close."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import chain

import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot.plugin import (
    Disruption,
    Instance,
    Legs,
    Playback,
    Problem,
    Scenario,
    Solution,
    States,
    Style,
    Tone,
)
from surefoot_plugins.srdg.charts import corridor_table, trips_table
from surefoot_plugins.srdg.insertion import schedule_in_order
from surefoot_plugins.srdg.occupancy import node_loads
from surefoot_plugins.srdg.replay import Run, replay
from surefoot_plugins.srdg.story import captions, verdict
from surefoot_plugins.srdg.traffic import Traffic, traffic_of

# As shares of the playback's length: how long a closing is announced, and the still at the end.
_WARNING_SHARE = 0.18
_CLOSING_SHOT_SHARE = 0.06


class Look(IntEnum):
    """Positions in STYLES."""

    DRIVING, WAITING, SAFE, CAUGHT, IN_USE, FULL, CLOSING, CLOSED = range(8)


STYLES = (
    Style("Driving", Tone.PLAN),
    Style("Waiting", Tone.WARNING),
    Style("Safe", Tone.GOOD),
    Style("Caught", Tone.BAD),
    Style("Junction in use", Tone.ALTERNATIVE),
    Style("Junction full", Tone.WARNING),
    Style("Street closes soon", Tone.WARNING),
    Style("Street closed", Tone.MUTED),
)


def simulate(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    problem, traffic = instance.problem, instance.derived(traffic_of)
    listed = chain.from_iterable(path.values["departures"] for path in solution.paths)
    planned = np.fromiter(listed, np.int64)
    lead = traffic.lead(planned)
    tightest = int(np.argmax(planned + traffic.time - traffic.deadline))
    if scenario.nominal:
        planned = _first_come_first_served(traffic)
    disruptions = scenario.disruptions
    if scenario.worst_case:
        # The worst that the plan allows for: its tightest street is lost on the deadline.
        deadline = traffic.deadline.item(tightest) + lead
        disruptions = [Disruption(traffic.edge.item(tightest), time=deadline)]

    delays, failures = _delays_and_failures(problem, disruptions)
    duration = traffic.time + delays[traffic.edge]
    deadlines = instance.edges["deadline"] + lead
    fails = np.where(failures < deadlines, failures, np.inf)
    closes = np.minimum(deadlines, fails)
    drive = replay(traffic, planned, duration, closes[traffic.edge])
    run = Run(problem, traffic, lead, drive, closes, fails)
    unflooded = replay(traffic, planned, duration, fails[traffic.edge])
    end = run.last_event + max(1.0, _CLOSING_SHOT_SHARE * run.last_event)
    return Playback(
        verdict=verdict(run, unflooded),
        start=0,
        end=end,
        styles=STYLES,
        movers=[route.id for route in problem.routes],
        legs=_legs(run, end),
        node_states=_node_states(run, instance.nodes["capacity"]),
        edge_states=_edge_states(run, end),
        captions=captions(run, scenario.nominal),
        disruptions=list(disruptions),
        tables={
            "trips": trips_table(problem, traffic, drive, closes[traffic.edge]),
            "corridor": corridor_table(problem, traffic, planned, drive, tightest),
        },
    )


def _first_come_first_served(traffic: Traffic) -> Wholes:
    """The plan that ignores the deadlines: routes go as early as they can, in the order listed."""
    return schedule_in_order(traffic, np.arange(traffic.route_count))


def _delays_and_failures(
    problem: Problem, disruptions: Sequence[Disruption]
) -> tuple[Floats, Floats]:
    delays, failures = np.zeros(problem.edge_count), np.full(problem.edge_count, np.inf)
    for disruption in disruptions:
        if disruption.delay is not None:
            delays[disruption.edge] += disruption.delay
        else:
            time = -np.inf if disruption.time is None else disruption.time
            failures[disruption.edge] = min(failures[disruption.edge], time)
    return delays, failures


def _legs(run: Run, end: float) -> Legs:
    traffic, drive, caught, finished = run.traffic, run.drive, run.caught, run.finished
    driven = np.flatnonzero(~np.isnan(drive.departure))
    ready = np.roll(drive.arrival, 1)
    ready[traffic.first[:-1]] = 0
    waits = np.flatnonzero(drive.leaves > ready)
    stranded = np.where(np.isnan(drive.departure), traffic.tail, traffic.head)[caught]

    def standing(
        hops: Wholes, node: Wholes, start: Floats, until: Floats | float, look: Look
    ) -> Legs:
        return Legs(traffic.route[hops], -1, node, node, start, until, look)

    legs = Legs.join(
        [
            standing(waits, traffic.tail[waits], ready[waits], drive.leaves[waits], Look.WAITING),
            Legs(
                traffic.route[driven],
                traffic.edge[driven],
                traffic.tail[driven],
                traffic.head[driven],
                drive.departure[driven],
                drive.arrival[driven],
                Look.DRIVING,
            ),
            standing(caught, stranded, drive.caught_at[caught], end, Look.CAUGHT),
            standing(finished, traffic.head[finished], drive.arrival[finished], end, Look.SAFE),
        ]
    )
    order = np.argsort(np.concatenate([waits, driven, caught, finished]), kind="stable")
    return Legs(**{name: column[order] for name, column in vars(legs).items()})


def _node_states(run: Run, capacity: Floats) -> States:
    traffic, drive, finished = run.traffic, run.drive, run.finished
    arrives = np.roll(drive.arrival, 1)
    arrives[traffic.first[:-1]] = drive.leaves[traffic.first[:-1]]
    reached = ~np.isnan(drive.leaves)
    node, start, end, load = node_loads(
        np.concatenate([traffic.tail[reached], traffic.head[finished]]),
        np.concatenate([arrives[reached], drive.arrival[finished]]),
        np.concatenate([drive.leaves[reached], drive.arrival[finished]]),
    )
    limit = np.where(np.isinf(capacity), np.nan, capacity)[node]
    destinations = np.unique(traffic.head[traffic.first[1:] - 1])
    return States.join(
        [
            States(destinations, -np.inf, np.inf, Look.SAFE),
            States(node, start, end, np.where(load >= limit, Look.FULL, Look.IN_USE), load, limit),
        ]
    )


def _edge_states(run: Run, end: float) -> States:
    warning = _WARNING_SHARE * end
    edges = np.flatnonzero(run.closes - warning < end)
    closes = run.closes[edges]
    in_view = closes > 0
    return States.join(
        [
            States(edges[in_view], closes[in_view] - warning, closes[in_view], Look.CLOSING),
            States(edges, closes, np.inf, Look.CLOSED),
        ]
    )
