"""Schedules one route at a time around those already booked.

With the other routes fixed, a route's valid schedules are closed under taking the earlier, or
the later, of two departures on every hop. So there is one schedule that is earliest on all hops
at once, and raising departures only as far as conflicts force them finds it.
"""

import numpy as np

from surefoot.arrays import Array, Flags, Wholes
from surefoot.kernels import kernel
from surefoot.plugin import Context, Instance
from surefoot_plugins.srdg.bookings import (
    FOREVER,
    NONE,
    Bookings,
    add_load,
    empty_bookings,
    free_since,
    free_until,
    next_free,
    previous_free,
)
from surefoot_plugins.srdg.traffic import Traffic, traffic_of

# NumPy's own type keeps numba from compiling a kernel again for each constant.
BOOK, CANCEL = np.int64(1), np.int64(-1)
_TIDYING_AFTER_STOP = 0.5


def first_schedule(instance: Instance) -> Wholes:
    traffic = instance.derived(traffic_of)
    return schedule_in_order(traffic, by_urgency(traffic))


def schedule_in_order(traffic: Traffic, order: Wholes) -> Wholes:
    """Departures if each route of `order` in turn goes as early as it can."""
    departures = np.zeros(len(traffic), np.int64)
    _insert_earliest(empty_bookings(traffic), traffic.first, departures, order)
    return departures


def schedule_for(traffic: Traffic, order: Wholes, lead: int) -> Wholes:
    """As `schedule_in_order`, but routes wait at home where `lead` allows, not at junctions."""
    departures = np.zeros(len(traffic), np.int64)
    _insert_keeping_clear(empty_bookings(traffic), traffic.first, departures, order, lead)
    return departures


def completed(traffic: Traffic, known: Flags, known_departures: Wholes, lead: int) -> Wholes:
    """A schedule that keeps the departures of some routes' hops, and fits the others in."""
    departures = np.zeros(len(traffic), np.int64)
    departures[known] = known_departures
    order = by_urgency(traffic)
    is_known = known[traffic.first[order]]
    bookings = empty_bookings(traffic)
    book_routes(bookings, traffic.first, departures, order[is_known])
    _insert_keeping_clear(bookings, traffic.first, departures, order[~is_known], lead)
    return departures


def by_urgency(traffic: Traffic) -> Wholes:
    """The routes, starting with the one that needs the most lead time alone."""
    return np.argsort(-traffic.lead_alone, kind="stable")


def without_idling(traffic: Traffic, departures: Wholes, context: Context) -> Wholes:
    """The schedule moved forward until no route could leave anywhere earlier on its own.

    Once the solver is stopped, this goes on only for a moment.
    """
    departures = departures.copy()
    order = np.argsort(departures[traffic.first[:-1]], kind="stable")
    bookings = empty_bookings(traffic)
    book_routes(bookings, traffic.first, departures, order)
    started = context.seconds
    while _move_forward(bookings, traffic.first, departures, order):
        if context.stopped and context.seconds > started + _TIDYING_AFTER_STOP:
            break
    return departures


@kernel
def book(bookings: Bookings, departures: Wholes, begin: int, end: int, change: np.int64) -> None:
    """BOOK or CANCEL the route with the hops `begin:end`."""
    hops, resources, steps = bookings
    arrival = departures[begin]
    for index in range(begin, end):
        hop, departure = hops[index], departures[index]
        if hop.tail != NONE:
            add_load(resources, steps, hop.tail, arrival, departure, change)
        add_load(resources, steps, hop.lane, departure, departure, change)
        if hop.oncoming != NONE:
            reach = hop.gap - 1
            add_load(resources, steps, hop.oncoming, departure - reach, departure + reach, change)
        arrival = departure + hop.time
    if hops[end - 1].head != NONE:
        add_load(resources, steps, hops[end - 1].head, arrival, arrival, change)


@kernel
def find_earliest(bookings: Bookings, departures: Wholes, begin: int, end: int) -> int:
    """Set the route's earliest free departures, and return the lead time that they need."""
    hops, resources, steps = bookings
    for index in range(begin, end):
        departures[index] = hops[index].earliest
    index = begin
    while index < end:
        hop = hops[index]
        arrival = departures[index - 1] + hops[index - 1].time if index > begin else 0
        departure = next_free(resources, steps, hop.lane, max(arrival, departures[index]))
        departures[index] = departure
        if index == begin:
            arrival = departure
        if hop.tail != NONE:
            room_from = free_since(resources, steps, hop.tail, arrival, departure)
            if room_from > arrival:
                departures[index] = max(departure, room_from)
                if index > begin:
                    index -= 1
                    departures[index] = room_from - hops[index].time
                continue
        if index == end - 1 and hop.head != NONE:
            departures[index] = next_free(resources, steps, hop.head, departure + hop.time)
            departures[index] -= hop.time
            if departures[index] > departure:
                continue
        index += 1
    return lead_of(hops, departures, begin, end)


@kernel
def lead_of(hops: Array, departures: Wholes, begin: int, end: int) -> int:
    lead = -FOREVER
    for index in range(begin, end):
        lead = max(lead, departures[index] - hops[index].latest)
    return lead


@kernel
def wait_at_home(bookings: Bookings, departures: Wholes, begin: int, end: int, lead: int) -> None:
    """Move free departures as late as `lead` and the same arrival allow, to keep nodes clear."""
    hops, resources, steps = bookings
    for index in range(begin, end - 1):
        departures[index] = hops[index].latest + lead
    index = end - 1
    while index >= begin:
        hop = hops[index]
        is_last = index == end - 1
        departure = departures[index]
        if not is_last:
            departure = min(departure, departures[index + 1] - hop.time)
        departure = previous_free(resources, steps, hop.lane, departure)
        departures[index] = departure
        if hop.head != NONE:
            arrival = departure + hop.time
            onward = arrival if is_last else departures[index + 1]
            room_until = free_until(resources, steps, hop.head, arrival, onward)
            if room_until < onward:
                departures[index] = min(departure, room_until - hop.time)
                if not is_last:
                    index += 1
                    departures[index] = room_until
                continue
        if index == begin and hop.tail != NONE:
            departures[index] = previous_free(resources, steps, hop.tail, departure)
            if departures[index] < departure:
                continue
        index -= 1


@kernel
def place(bookings: Bookings, departures: Wholes, begin: int, end: int, lead: int) -> int:
    """`find_earliest`, then `wait_at_home`. Returns the lead time that the route needs at best."""
    needed = find_earliest(bookings, departures, begin, end)
    wait_at_home(bookings, departures, begin, end, max(lead, needed))
    return needed


@kernel
def book_routes(bookings: Bookings, first: Wholes, departures: Wholes, routes: Wholes) -> None:
    for route in routes:
        book(bookings, departures, first[route], first[route + 1], BOOK)


@kernel
def _insert_earliest(bookings: Bookings, first: Wholes, departures: Wholes, routes: Wholes) -> None:
    for route in routes:
        find_earliest(bookings, departures, first[route], first[route + 1])
        book(bookings, departures, first[route], first[route + 1], BOOK)


@kernel
def _insert_keeping_clear(
    bookings: Bookings, first: Wholes, departures: Wholes, routes: Wholes, lead: int
) -> None:
    for route in routes:
        begin, end = first[route], first[route + 1]
        place(bookings, departures, begin, end, lead)
        book(bookings, departures, begin, end, BOOK)


@kernel
def _move_forward(bookings: Bookings, first: Wholes, departures: Wholes, routes: Wholes) -> bool:
    moved = False
    for route in routes:
        begin, end = first[route], first[route + 1]
        before = departures[begin:end].sum()
        book(bookings, departures, begin, end, CANCEL)
        find_earliest(bookings, departures, begin, end)
        book(bookings, departures, begin, end, BOOK)
        moved |= departures[begin:end].sum() < before
    return moved
