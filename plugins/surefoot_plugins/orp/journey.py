"""One traveller on a route while edges fail: what is noticed where, and the way taken."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.plugin import Disruption, Instance
from surefoot_plugins.orp.network import network_of, without
from surefoot_plugins.orp.sight import Sight
from surefoot_plugins.orp.survey import TIE, Survey, Trip

Replan = Callable[[int, frozenset[int]], Trip | None]
"""The route to take from a node, knowing of these failures. None if there is no way."""


@dataclass(frozen=True)
class Turn:
    """At stop `stop` of the journey the traveller learns that `edge` has failed.

    The edges `given_up` were still to come; those of `onward` take their place.
    """

    stop: int
    edge: int
    given_up: Indices
    onward: Trip | None


@dataclass(frozen=True)
class Journey:
    """`walk` is what was travelled, with the clock's `times` at its stops. `cost` is its length,
    infinite if the traveller is stranded."""

    plan: Trip
    walk: Trip
    times: Floats
    turns: Sequence[Turn]
    cost: float


def shortest_way_on(instance: Instance) -> Replan:
    def replan(node: int, failed: frozenset[int]) -> Trip | None:
        survey = Survey(without(instance.derived(network_of), failed))
        return survey.shortest_trip(node) if math.isfinite(survey.distance(node)) else None

    return replan


def travel(
    instance: Instance,
    plan: Trip,
    failures: Sequence[Disruption],
    sight: Sight,
    replan: Replan,
    in_turn: bool = False,
) -> Journey:
    """Follow `plan`, and turn off wherever a failed edge of the route ahead is in sight.

    An edge that fails under the traveller still carries them to its end. With `in_turn`, each
    failure waits for the one before it to be noticed, which orders those at the same instant.
    """
    network, lengths = instance.derived(network_of), instance.edges["length"]
    durations = lengths.clip(min=0)
    walk, route = Trip(plan.nodes[:1], plan.edges[:0]), plan
    turns: list[Turn] = []
    while True:
        whole = _joined(walk, route)
        times, now = whole.arrivals(durations), len(walk.edges)
        # The stops already passed count too: what was seen from them is not forgotten.
        seen_from = sight.first_stops(network, whole)
        looming = failures[len(turns) : len(turns) + 1] if in_turn else failures
        noticed = _first_noticed(whole, times, seen_from, now, looming)
        if noticed is None:
            return Journey(plan, whole, times, turns, float(lengths[whole.edges].sum()))
        stop, edge = noticed
        walk = Trip(whole.nodes[: stop + 1], whole.edges[:stop])
        onward = replan(int(walk.nodes[-1]), frozenset([edge, *(turn.edge for turn in turns)]))
        turns.append(Turn(stop, edge, whole.edges[stop:], onward))
        if onward is None:
            return Journey(plan, walk, times[: stop + 1], turns, math.inf)
        route = onward


def _joined(walk: Trip, route: Trip) -> Trip:
    return Trip(np.append(walk.nodes, route.nodes[1:]), np.append(walk.edges, route.edges))


def _first_noticed(
    walk: Trip, times: Floats, seen_from: Indices, now: int, failures: Sequence[Disruption]
) -> tuple[int, int] | None:
    """The first stop from `now` on at which an edge ahead is both failed and in sight."""
    notices = []
    for failure in failures:
        for step in now + np.flatnonzero(walk.edges[now:] == failure.edge):
            since = -math.inf if failure.time is None else failure.time * (1 - TIE)
            stop = max(now, int(seen_from[step]), int(np.searchsorted(times, since)))
            if stop <= step:
                notices.append((stop, int(step), failure.edge))
    if not notices:
        return None
    stop, _, edge = min(notices)
    return stop, edge
