"""A lower bound from the time that a stretch of narrow streets loses each time it turns round.

Number the vehicles of each direction in the order in which they enter one of its streets. The
kth enters no sooner than the kth release, and no later than the kth due step. What is left to
choose is how the two directions interleave, and a dynamic program tries every way.

A turn loses the street's driving time. A turn between two long platoons loses the driving time of
the streets beyond it too, there and back: at a junction that holds c vehicles, c cannot all pass
c oncoming ones, so only the last few of one platoon can meet the first few of the next out there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Wholes
from surefoot.kernels import kernel
from surefoot_plugins.srdg.bookings import FOREVER
from surefoot_plugins.srdg.bounds import Bound, Cause
from surefoot_plugins.srdg.traffic import Traffic

_MOST_STREETS_TRIED = 12
_MOST_STREETS_BEYOND = 5
_MOST_PASSING = 8
_MOST_VEHICLES = 600
# Without the vehicles that have most time to spare, releases and due steps match more tightly.
_SHARES_KEPT = (0.4, 0.7, 1.0)


class Stretch(NamedTuple):
    """A narrow street and some beyond it at either end. Each field has a value a direction."""

    hops: tuple[Wholes, Wholes]
    """On the street, of the routes that take the whole stretch."""
    beyond: tuple[int, int]
    """How many streets follow it."""
    passing: tuple[int, int]
    """How many vehicles can pass as many oncoming ones on those."""
    round_trip: tuple[int, int]
    """The driving time of the street, and twice that of those."""


def turning_bound(traffic: Traffic, departures: Wholes, known: Bound, stop_flag: Flags) -> Bound:
    """The best of `known` and the bounds of the stretches on which this schedule is late."""
    attained = traffic.lead(departures)
    for edge in _suspects(traffic, departures, known.lead):
        for stretch in stretches(traffic, edge):
            for share in _SHARES_KEPT:
                if known.lead >= attained or stop_flag[0]:
                    return known
                pressed = _most_pressed(traffic, stretch, share)
                lead = least_lead(traffic, pressed, known.lead, attained)
                if lead > known.lead:
                    hops = _all_hops(pressed)
                    known = Bound(lead, Cause.STREET, hops, np.concatenate(pressed.hops))
    return known


def stretches(traffic: Traffic, edge: int) -> Iterator[Stretch]:
    """The street alone, and with more and more of the busiest narrow streets at either end."""
    one, other = (np.flatnonzero(traffic.lane == 2 * edge + side) for side in (0, 1))
    time = traffic.time.item(one[0])
    for stretch in _extensions(traffic, Stretch((one, other), (0, 0), (0, 0), (time, time))):
        yield from _extensions(traffic, Stretch._make(pair[::-1] for pair in stretch))


def least_lead(traffic: Traffic, stretch: Stretch, least: int, most: int) -> int:
    """The stretch's bound, or the nearer of `least` and `most` if it is not between them."""
    counts = np.array([len(hops) for hops in stretch.hops])
    if not counts.all():
        return least
    release, due = np.zeros((2, 2, counts.max() + 1), np.int64)
    for side, hops in enumerate(stretch.hops):
        release[side, 1 : len(hops) + 1] = np.sort(traffic.earliest[hops])
        due[side, 1 : len(hops) + 1] = np.sort(traffic.latest[hops])
    gap = traffic.gap.item(stretch.hops[0][0])
    passing, round_trip = np.array(stretch.passing), np.array(stretch.round_trip)
    lead = least  # Most stretches meet this, so it is tried first.
    while least < most:
        if _can_interleave(counts, release, due + lead, gap, passing, round_trip):
            most = lead
        else:
            least = lead + 1
        lead = (least + most) // 2
    return least


def _suspects(traffic: Traffic, departures: Wholes, lead: int) -> list[int]:
    lateness = np.zeros(traffic.edge.max() + 1)
    np.maximum.at(lateness, traffic.edge, (traffic.leads(departures) - lead)[traffic.route])
    conflict = traffic.gap * np.minimum(traffic.alongside, traffic.oncoming).astype(float)
    suspicion = np.zeros_like(lateness)
    suspicion[traffic.edge] = conflict * lateness[traffic.edge]
    edges = np.argsort(-suspicion, kind="stable")[:_MOST_STREETS_TRIED]
    return list(edges[suspicion[edges] > 0].tolist())


def _extensions(traffic: Traffic, stretch: Stretch) -> Iterator[Stretch]:
    """The stretch, and then with one street after another added in its first direction."""
    yield stretch
    for away in range(1, _MOST_STREETS_BEYOND + 1):
        out, back = stretch.hops
        out = out[out + away < traffic.first[traffic.route[out] + 1]]
        back = back[back - away >= traffic.first[traffic.route[back]]]
        out_by, back_by = traffic.lane[out + away], traffic.lane[back - away] ^ 1
        lanes = np.intersect1d(out_by, back_by)
        if not len(lanes):
            return
        lane = max(lanes, key=lambda lane: (out_by == lane).sum() * (back_by == lane).sum())
        out, back = out[out_by == lane], back[back_by == lane]
        passing = stretch.passing[0] + traffic.capacity.item(traffic.tail[out[0] + away]) - 1
        if passing > _MOST_PASSING:
            return
        round_trip = stretch.round_trip[0] + 2 * traffic.time.item(out[0] + away)
        stretch = Stretch(
            (out, back),
            (away, stretch.beyond[1]),
            (passing, stretch.passing[1]),
            (round_trip, stretch.round_trip[1]),
        )
        yield stretch


def _most_pressed(traffic: Traffic, stretch: Stretch, share: float) -> Stretch:
    hops = np.concatenate(stretch.hops)
    order = np.argsort(traffic.latest[hops] - traffic.earliest[hops], kind="stable")
    kept = order[: round(share * min(len(hops), _MOST_VEHICLES))]
    is_first = kept < len(stretch.hops[0])
    return stretch._replace(hops=(hops[kept[is_first]], hops[kept[~is_first]]))


def _all_hops(stretch: Stretch) -> Wholes:
    offsets = np.arange(-stretch.beyond[1], stretch.beyond[0] + 1)
    one, other = stretch.hops
    return np.concatenate([np.add.outer(one, offsets), np.add.outer(other, -offsets)]).ravel()


@kernel
def _can_interleave(
    counts: Wholes, release: Wholes, due: Wholes, gap: int, passing: Wholes, round_trip: Wholes
) -> bool:
    """`release[side, k]` and `due[side, k]` are those of a direction's kth vehicle, from 1.

    `short[i, j, side]` is the soonest that i and j vehicles can have entered, ending with a short
    platoon of that side; `long` is the same for a long one. A short one has at most `passing`.
    """
    short = np.full((counts[0] + 1, counts[1] + 1, 2), FOREVER)
    long = short.copy()
    short[0, 0, 0] = short[0, 0, 1] = -FOREVER
    for i in range(counts[0] + 1):
        for j in range(counts[1] + 1):
            for side in range(2):
                other = 1 - side
                own, oncoming = (j, i) if side else (i, j)
                if own == 0:
                    continue
                in_short = FOREVER
                for size in range(1, min(own, max(passing[0], passing[1])) + 1):
                    before = (i - other * size, j - side * size, other)
                    leader = min(short[before], long[before]) + gap
                    if leader <= due[side, own - size + 1]:
                        in_short = min(in_short, leader + size - 1)

                in_long = min(
                    long[i - other, j - side, side] + 1, short[i - other, j - side, other] + gap
                )
                few = passing[other]
                if own > few and oncoming > few:
                    before = (i - few - other, j - few - side, other)
                    cleared = min(short[before], long[before])
                    last = max(cleared + few, release[other, oncoming])
                    if last <= due[other, oncoming] and last + gap <= due[side, own - few]:
                        in_long = min(in_long, max(cleared + round_trip[other], last + gap + few))

                if max(in_short, release[side, own]) <= due[side, own]:
                    short[i, j, side] = max(in_short, release[side, own])
                if max(in_long, release[side, own]) <= due[side, own]:
                    long[i, j, side] = max(in_long, release[side, own])
    return min(short[-1, -1, 0], short[-1, -1, 1], long[-1, -1, 0], long[-1, -1, 1]) < FOREVER
