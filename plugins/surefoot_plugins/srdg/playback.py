"""Plays an evacuation: vehicles drive and wait, junctions fill, streets close."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import chain
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot.plugin import (
    Caption,
    Disruption,
    Elements,
    Instance,
    Legs,
    Playback,
    Problem,
    Scenario,
    Solution,
    States,
    Style,
    Tone,
    Verdict,
)
from surefoot.text import count, listing, number
from surefoot_plugins.srdg.charts import corridor_table, trips_table
from surefoot_plugins.srdg.insertion import schedule_in_order
from surefoot_plugins.srdg.occupancy import node_loads
from surefoot_plugins.srdg.replay import Drive, replay
from surefoot_plugins.srdg.traffic import Traffic, traffic_of
from surefoot_plugins.srdg.wording import advice, span, street

# As shares of the playback's length: how long a closing is announced, and the still at the end.
_WARNING_SHARE = 0.12
_CLOSING_SHOT_SHARE = 0.06
_MOST_CAPTIONS_OF_A_KIND = 4


class Look(IntEnum):
    VEHICLE = 0
    SAFE = 1
    CAUGHT = 2
    IN_USE = 3
    FULL = 4
    CLOSING = 5
    CLOSED = 6


STYLES = (
    Style("Vehicle", Tone.PLAN),
    Style("Safe", Tone.GOOD),
    Style("Caught", Tone.BAD),
    Style("Junction in use", Tone.ALTERNATIVE),
    Style("Junction full", Tone.WARNING),
    Style("Street closes soon", Tone.WARNING),
    Style("Street closed", Tone.MUTED),
)


class _Run(NamedTuple):
    """A schedule as it was driven, with the solution's `lead` added to every deadline."""

    problem: Problem
    traffic: Traffic
    lead: int
    drive: Drive
    closes: Floats
    """For each edge, the last time at which it can be cleared."""

    @property
    def caught(self) -> Wholes:
        """The hops at which vehicles were caught, in order of time."""
        hops = np.flatnonzero(~np.isnan(self.drive.caught_at))
        return hops[np.argsort(self.drive.caught_at[hops], kind="stable")]

    @property
    def finished(self) -> Wholes:
        """The last hops of the routes that got through."""
        last = self.traffic.first[1:] - 1
        return last[~np.isnan(self.drive.arrival[last]) & np.isnan(self.drive.caught_at[last])]

    @property
    def last_event(self) -> float:
        return float(np.nanmax(np.fmax(self.drive.arrival, self.drive.caught_at)))

    def route_id(self, hop: int) -> str:
        return self.problem.routes[self.traffic.route[hop]].id


def simulate(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    problem, traffic = instance.problem, instance.derived(traffic_of)
    listed = chain.from_iterable(path.values["departures"] for path in solution.paths)
    planned = np.fromiter(listed, np.int64)
    lead = traffic.lead(planned)
    tightest = int(np.argmax(planned + traffic.time - traffic.deadline))
    if scenario.nominal:
        planned = _first_come_first_served(traffic)
    disruptions = [_worst_failure(traffic)] if scenario.worst_case else scenario.disruptions

    delays, failures = _delays_and_failures(problem, disruptions)
    duration = traffic.time + delays[traffic.edge]
    closes = np.minimum(instance.edges["deadline"] + lead, failures)
    drive = replay(traffic, planned, duration, closes[traffic.edge])
    run = _Run(problem, traffic, lead, drive, closes)
    unflooded = replay(traffic, planned, duration, failures[traffic.edge])
    end = run.last_event + max(1.0, _CLOSING_SHOT_SHARE * run.last_event)
    return Playback(
        verdict=_verdict(run, unflooded),
        start=0,
        end=end,
        styles=STYLES,
        movers=[route.id for route in problem.routes],
        legs=_legs(run, end),
        node_states=_node_states(run, instance.nodes["capacity"]),
        edge_states=_edge_states(run, end),
        captions=_captions(run, scenario.nominal),
        disruptions=list(disruptions),
        tables={
            "trips": trips_table(problem, traffic, drive, closes[traffic.edge]),
            "corridor": corridor_table(problem, traffic, planned, drive, tightest),
        },
    )


def _first_come_first_served(traffic: Traffic) -> Wholes:
    """The plan that ignores the deadlines: routes go as early as they can, in the order listed."""
    return schedule_in_order(traffic, np.arange(traffic.route_count))


def _worst_failure(traffic: Traffic) -> Disruption:
    """The one failure that catches the most routes: the busiest edge, from the start."""
    return Disruption(int(np.bincount(traffic.edge).argmax()))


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


def _verdict(run: _Run, unflooded: Drive) -> Verdict:
    """Its cost is the lead time that the plan needs as driven; None if no lead time will do."""
    problem, traffic, caught = run.problem, run.traffic, run.caught
    cost = None
    if np.isnan(unflooded.caught_at).all():
        cost = float((unflooded.arrival - traffic.deadline).max())
    routes = [run.route_id(hop) for hop in caught]
    edges = list(dict.fromkeys(traffic.edge[caught].tolist()))
    if routes:
        streets = listing(dict.fromkeys(street(problem, edge) for edge in edges), 2)
        message = (
            f"{len(routes)} of {count(traffic.route_count, 'route')} "
            f"{'is' if len(routes) == 1 else 'are'} caught, at {streets}: {listing(routes, 3)}."
        )
        if cost is not None:
            message += f" Starting {span(problem, cost - run.lead)} sooner would save all."
    else:
        who = f"All {traffic.route_count} routes get" if traffic.route_count > 1 else "It gets"
        message = f"{who} through before the streets close, by {number(run.last_event)}."
    return Verdict(
        held=not routes,
        message=message,
        cost=cost,
        metrics={"caught": len(routes), "safe": traffic.route_count - len(routes)},
        affected=Elements(edges=edges, routes=routes),
    )


def _legs(run: _Run, end: float) -> Legs:
    traffic, drive = run.traffic, run.drive
    driven, caught, finished = np.flatnonzero(~np.isnan(drive.departure)), run.caught, run.finished
    starts = traffic.first[:-1]
    sets_off = np.fmin(drive.departure, drive.caught_at)[starts]
    stranded = np.where(np.isnan(drive.departure), traffic.tail, traffic.head)[caught]

    def standing(hops: Wholes, node: Wholes, start: Floats, until: Floats, look: Look) -> Legs:
        return Legs(traffic.route[hops], -1, node, node, start, until, look)

    forever = np.full(1, end)
    legs = Legs.join(
        [
            standing(starts, traffic.tail[starts], np.zeros(1), sets_off, Look.VEHICLE),
            Legs(
                traffic.route[driven],
                traffic.edge[driven],
                traffic.tail[driven],
                traffic.head[driven],
                drive.departure[driven],
                drive.arrival[driven],
                Look.VEHICLE,
            ),
            standing(caught, stranded, drive.caught_at[caught], forever, Look.CAUGHT),
            standing(finished, traffic.head[finished], drive.arrival[finished], forever, Look.SAFE),
        ]
    )
    order = np.argsort(legs.mover, kind="stable")
    return Legs(**{name: column[order] for name, column in vars(legs).items()})


def _node_states(run: _Run, capacity: Floats) -> States:
    traffic, drive, finished = run.traffic, run.drive, run.finished
    leaves = np.fmin(drive.departure, drive.caught_at)
    arrives = np.roll(drive.arrival, 1)
    arrives[traffic.first[:-1]] = leaves[traffic.first[:-1]]
    reached = ~np.isnan(leaves)
    node, start, end, load = node_loads(
        np.concatenate([traffic.tail[reached], traffic.head[finished]]),
        np.concatenate([arrives[reached], drive.arrival[finished]]),
        np.concatenate([leaves[reached], drive.arrival[finished]]),
    )
    limit = np.where(np.isinf(capacity), np.nan, capacity)[node]
    return States(node, start, end, np.where(load >= limit, Look.FULL, Look.IN_USE), load, limit)


def _edge_states(run: _Run, end: float) -> States:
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


def _captions(run: _Run, nominal: bool) -> list[Caption]:
    problem, traffic, caught = run.problem, run.traffic, run.caught
    order = "first come, first served" if nominal else "each at its planned time"
    vehicles = count(traffic.route_count, "vehicle")
    texts = {0.0: f"{advice(problem, run.lead)}: {vehicles}, {order}."}

    last_through = np.full(problem.edge_count, np.nan)
    np.fmax.at(last_through, traffic.edge, run.drive.arrival)
    margin = run.closes - last_through
    margin[traffic.edge[caught]] = np.nan
    for edge in np.argsort(margin, kind="stable")[:_MOST_CAPTIONS_OF_A_KIND].tolist():
        if run.closes[edge] < run.last_event and margin[edge] >= 0:
            when = f"{span(problem, margin[edge])} after" if margin[edge] else "right behind"
            text = f"{street(problem, edge)} closes, {when} its last vehicle."
            texts.setdefault(float(run.closes[edge]), text)
    for hop in caught[:_MOST_CAPTIONS_OF_A_KIND][::-1]:
        blocked = street(problem, traffic.edge[hop])
        text = f"{run.route_id(hop)} is caught: it cannot get through {blocked} in time."
        texts[float(run.drive.caught_at[hop])] = text
    safe = traffic.route_count - len(caught)
    texts[run.last_event] = (
        f"{safe} safe, {len(caught)} caught." if len(caught) else "Everyone is safe."
    )
    return [Caption(time, texts[time]) for time in sorted(texts)]
