"""Local search on the order in which routes are inserted.

On a busy narrow street a better schedule lets a whole platoon go before the oncoming one, and
moving a few routes at a time never gets there. A change of order moves the platoon at once, and
every later route adapts.
"""

import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot.kernels import kernel
from surefoot.plugin import Context
from surefoot_plugins.srdg.bookings import Bookings, empty_bookings
from surefoot_plugins.srdg.insertion import BOOK, book, book_routes, by_urgency, place
from surefoot_plugins.srdg.traffic import Traffic

# Work is counted, not timed, so that a seed always gives the same result.
_EFFORT_A_MOVE = 4e-4
_EFFORT_A_HOP_KEPT = 1e-7
_EFFORT_A_HOP_PLACED = 4e-7
_HEAT = 0.03
_MOVES_BEFORE_RESTART = 150


class Reordering:
    """A walk through orders that aims for the lead time `target`. `best` is its best schedule.

    It lowers the sum of the cubes of the routes' lateness, which the latest routes dominate.
    """

    def __init__(self, traffic: Traffic, target: int, seed: int) -> None:
        self._traffic, self._target = traffic, target
        self._random = np.random.default_rng(seed)
        self._empty, self._bookings = empty_bookings(traffic), empty_bookings(traffic)
        self._departures = np.zeros(len(traffic), np.int64)
        self._lateness = np.zeros(traffic.route_count)
        self._credit = 0.0
        self._restart()
        self.best, self.lead = self._departures, traffic.lead(self._departures)

    def run(self, effort: float, enough: int, context: Context) -> None:
        """About `effort` seconds, or until the lead time is down to `enough`."""
        self._credit += effort
        while self._credit > 0 and self.lead > max(enough, self._target) and not context.stopped:
            if self._moves_in_vain > _MOVES_BEFORE_RESTART:
                self._restart()
            self._moves_in_vain += 1
            order = self._order[np.argsort(self._new_places(), kind="stable")]
            tolerance = 1 + _HEAT * self._random.exponential()
            self._try(order, int(np.argmax(order != self._order)), self._cost * tolerance)
            if self._lateness.max() < self.lead - self._target:
                self.best, self.lead = self._departures, self._traffic.lead(self._departures)

    def _restart(self) -> None:
        self._least_cost = np.inf
        self._try(by_urgency(self._traffic), 0, np.inf)

    def _try(self, order: Wholes, unchanged: int, most_cost: float) -> None:
        """Move to this order unless it costs more. Its first routes keep their departures."""
        first, bookings = self._traffic.first, self._bookings
        bookings.resources[:] = self._empty.resources
        starts = bookings.resources["begin"]
        bookings.steps[starts] = self._empty.steps[starts]
        departures, lateness = self._departures.copy(), self._lateness.copy()
        kept, rest = order[:unchanged], order[unchanged:]
        book_routes(bookings, first, departures, kept)
        allowance = most_cost - (lateness[kept] ** 3).sum()
        placed = _place_within(bookings, first, departures, lateness, rest, self._target, allowance)
        hops = np.diff(first)
        self._credit -= _EFFORT_A_MOVE + _EFFORT_A_HOP_KEPT * hops[kept].sum()
        self._credit -= _EFFORT_A_HOP_PLACED * hops[rest[:placed]].sum()
        if placed == len(rest):
            self._order, self._departures, self._lateness = order, departures, lateness
            self._cost = float((lateness**3).sum())
            if self._cost < self._least_cost:
                self._least_cost, self._moves_in_vain = self._cost, 0

    def _new_places(self) -> Floats:
        """For each place in the order, where its route goes so as to help one late route."""
        traffic, random = self._traffic, self._random
        lateness, places = self._lateness[self._order], np.arange(len(self._order), dtype=float)
        late = self._draw(lateness**3)
        also_late = np.flatnonzero(lateness >= lateness[late] * random.random())
        own, oncoming = self._streams(self._order[late])
        ahead = oncoming[oncoming < late]
        move = random.integers(4) if len(ahead) else 3
        if move == 3:
            chosen = also_late[random.random(len(also_late)) < 0.2 + random.random()]
            places[np.append(chosen, late)] -= 1 + 0.3 * traffic.route_count * random.random() ** 2
            return places
        turn = ahead[0] if random.random() < 0.4 else random.choice(ahead)
        if move == 0:
            places[own[(own > turn) & (own <= late)]] = turn - 0.5
        elif move == 1:
            places[np.intersect1d(own[own > turn], also_late)] = turn - 0.5
        else:
            last = late if random.random() < 0.5 else random.choice(own[own >= late])
            places[ahead[ahead >= turn]] = last + 0.5
        return places

    def _streams(self, route: int) -> tuple[Wholes, Wholes]:
        """The places of the routes that take one of this route's streets with it, and against."""
        traffic = self._traffic
        hops = np.arange(traffic.first[route], traffic.first[route + 1])
        weights = np.sqrt(traffic.oncoming[hops]) * traffic.gap[hops].astype(np.float64)
        lane = traffic.lane[hops[self._draw(weights)]]
        own, oncoming = (
            np.flatnonzero(np.isin(self._order, traffic.route[traffic.lane == side]))
            for side in (lane, lane ^ 1)
        )
        return own, oncoming

    def _draw(self, weights: Floats) -> int:
        total = weights.sum()
        return int(self._random.choice(len(weights), p=weights / total if total else None))


@kernel
def _place_within(
    bookings: Bookings,
    first: Wholes,
    departures: Wholes,
    lateness: Floats,
    routes: Wholes,
    target: int,
    allowance: float,
) -> int:
    """Book the routes in turn until they cost more than `allowance`, and tell how many were."""
    for placed, route in enumerate(routes):
        begin, end = first[route], first[route + 1]
        lateness[route] = max(0, place(bookings, departures, begin, end, target) - target)
        allowance -= lateness[route] ** 3
        if allowance < 0:
            return placed
        book(bookings, departures, begin, end, BOOK)
    return len(routes)
