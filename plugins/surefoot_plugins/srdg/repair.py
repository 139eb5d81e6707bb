"""Local search: takes a late route and some in its way off the streets, and puts them back.

A move is kept if it lowers the routes' summed lateness against a target lead time, and now and
then if it does not (simulated annealing). Whenever no route is late, the target drops.
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Array, Flags, Floats, Wholes
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.srdg.bookings import Bookings, empty_bookings
from surefoot_plugins.srdg.insertion import (
    BOOK,
    CANCEL,
    book,
    book_routes,
    find_earliest,
    lead_of,
    wait_at_home,
)
from surefoot_plugins.srdg.traffic import Traffic

# Work is counted, not timed, so that a seed always gives the same result.
_HOP_MOVES_A_SECOND = 100_000
# Each burst draws one of each. Heat is in units of the mean driving time of a hop.
_HEATS = (0.03, 0.1, 0.3, 1.0)
_MOST_TAKEN = (4, 8, 24)


class _Crossings(NamedTuple):
    """The hops `hops[first[v]:first[v + 1]]` start or end at node v. Hop h joins `ends[h]`."""

    first: Wholes
    hops: Wholes
    ends: Wholes


class Repair:
    """A walk through valid schedules. `best` is the best it has seen, and `lead` its lead time."""

    def __init__(self, traffic: Traffic, departures: Wholes, seed: int) -> None:
        self._traffic, self._random = traffic, np.random.default_rng(seed)
        ends = np.column_stack([traffic.tail, traffic.head])
        order = np.argsort(ends.ravel(), kind="stable")
        first = np.searchsorted(ends.ravel()[order], np.arange(len(traffic.capacity) + 1))
        self._crossings = _Crossings(first, order // 2, ends)
        self.restart(departures)

    def restart(self, departures: Wholes) -> None:
        traffic = self._traffic
        self.best, self.lead = departures.copy(), traffic.lead(departures)
        self._departures, self._leads = departures.copy(), traffic.leads(departures)
        self._bookings = empty_bookings(traffic)
        book_routes(self._bookings, traffic.first, departures, np.arange(traffic.route_count))

    def run(self, effort: float, enough: int, stop_flag: Flags) -> None:
        """One burst of about `effort` seconds, or until the lead time is down to `enough`."""
        traffic, random = self._traffic, self._random
        if self.lead <= enough:
            return
        self.lead = _anneal(
            self._bookings,
            self._crossings,
            traffic.first,
            self._departures,
            self._leads,
            self.best,
            self.lead,
            enough,
            1 + int(effort * _HOP_MOVES_A_SECOND * traffic.route_count / len(traffic)),
            _HEATS[random.integers(len(_HEATS))] * traffic.gap.mean(),
            _MOST_TAKEN[random.integers(len(_MOST_TAKEN))],
            int(random.integers(2**31)),
            stop_flag,
        )


@kernel
def _anneal(
    bookings: Bookings,
    crossings: _Crossings,
    first: Wholes,
    departures: Wholes,
    leads: Wholes,
    best: Wholes,
    best_lead: int,
    enough: int,
    moves: int,
    heat: float,
    most_taken: int,
    seed: int,
    stop_flag: Flags,
) -> int:
    np.random.seed(seed)
    before = departures.copy()
    room = np.empty(most_taken, np.int64)
    for _ in range(moves):
        if best_lead <= enough or should_stop(stop_flag):
            break
        target = best_lead - 1
        room[0] = _any_late_route(leads, target)
        taken = _take_neighbours(bookings.hops, crossings, first, departures, target, room)
        _shuffle(bookings.hops, first, departures, taken)
        tolerance = -heat * np.log(1 - np.random.random())
        if _reinsert(bookings, first, departures, before, leads, taken, target, tolerance):
            lead = leads.max()
            if lead < best_lead:
                best_lead = lead
                _copy(departures, best, first[0], first[-1])
    return best_lead


@kernel
def _any_late_route(leads: Wholes, target: int) -> int:
    late = 0
    for lead in leads:
        late += lead > target
    skip = np.random.randint(0, late)
    route = -1
    while skip >= 0:
        route += 1
        skip -= leads[route] > target
    return route


@kernel
def _take_neighbours(
    hops: Array, crossings: _Crossings, first: Wholes, departures: Wholes, target: int, room: Wholes
) -> Wholes:
    """The route `room[0]`, and routes that are where one of those taken might rather be."""
    wanted, size = np.random.randint(2, len(room) + 1), 1
    for _ in range(4 * wanted):
        route = room[np.random.randint(0, size) if _coin() else 0]
        hop = np.random.randint(first[route], first[route + 1])
        node = crossings.ends[hop, np.random.randint(0, 2)]
        until = min(departures[hop], hops[hop].latest + target) if _coin() else departures[hop]
        time = hops[hop].earliest + np.random.random() * (until - hops[hop].earliest)
        nearest, least = -1, np.inf
        for other in crossings.hops[crossings.first[node] : crossings.first[node + 1]]:
            away = abs(departures[other] - time)
            if away < least and not _is_among(hops[other].route, room, size):
                nearest, least = other, away
        if nearest >= 0 and least < hops[nearest].gap + hops[hop].gap + 2:
            room[size] = hops[nearest].route
            size += 1
            if size == wanted:
                break
    return room[:size]


@kernel
def _shuffle(hops: Array, first: Wholes, departures: Wholes, taken: Wholes) -> None:
    """Order roughly by urgency, roughly as before, or by chance; mostly the late route first."""
    rule, noise = np.random.randint(0, 3), 3 * np.random.random()
    keys: Floats = np.empty(len(taken))
    for at in range(len(taken)):
        route, start = taken[at], first[taken[at]]
        key = noise * hops[start].gap * np.random.random()
        if at == 0 and np.random.random() < 0.7:
            key = -np.inf
        elif rule == 0:
            key += hops[start].latest
        elif rule == 1:
            key += departures[start]
        while at > 0 and keys[at - 1] > key:
            keys[at], taken[at] = keys[at - 1], taken[at - 1]
            at -= 1
        keys[at], taken[at] = key, route


@kernel
def _reinsert(
    bookings: Bookings,
    first: Wholes,
    departures: Wholes,
    before: Wholes,
    leads: Wholes,
    taken: Wholes,
    target: int,
    tolerance: float,
) -> bool:
    """Book the routes anew in this order. Undo it if lateness grows by more than `tolerance`."""
    for route in taken:
        book(bookings, departures, first[route], first[route + 1], CANCEL)
        tolerance += max(0, leads[route] - target)
    placed = 0
    for route in taken:
        begin, end = first[route], first[route + 1]
        lead = find_earliest(bookings, departures, begin, end)
        tolerance -= max(0, lead - target)
        if tolerance < 0:
            break
        if _coin():
            wait_at_home(bookings, departures, begin, end, max(lead, target))
        book(bookings, departures, begin, end, BOOK)
        placed += 1

    if placed == len(taken):
        for route in taken:
            _copy(departures, before, first[route], first[route + 1])
            leads[route] = lead_of(bookings.hops, departures, first[route], first[route + 1])
        return True
    for route in taken[:placed]:
        book(bookings, departures, first[route], first[route + 1], CANCEL)
    for route in taken:
        _copy(before, departures, first[route], first[route + 1])
        book(bookings, departures, first[route], first[route + 1], BOOK)
    return False


@kernel
def _coin() -> bool:
    return np.random.random() < 0.5


@kernel
def _is_among(route: int, routes: Wholes, size: int) -> bool:
    while size > 0 and routes[size - 1] != route:
        size -= 1
    return size > 0


@kernel
def _copy(source: Wholes, target: Wholes, begin: int, end: int) -> None:
    # Assigning a slice takes numba seconds to compile.
    for index in range(begin, end):
        target[index] = source[index]
