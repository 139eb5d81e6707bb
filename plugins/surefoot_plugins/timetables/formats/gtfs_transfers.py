"""Connections between trips: every arrival that a departure can be reached from in time."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import igraph
import numpy as np

from surefoot.arrays import Array, Flags, Floats, Wholes
from surefoot.text import count
from surefoot_plugins.timetables.formats.gtfs_files import Feed
from surefoot_plugins.timetables.formats.gtfs_stop_times import Stop

MOST_TRANSFERS = 10_000_000
_TIMED, _IMPOSSIBLE = "1", "3"


class Events(NamedTuple):
    """Arrivals and departures, trip by trip in the order they happen."""

    trip: Wholes
    stop: Array
    """Stop ids."""
    seconds: Wholes
    is_arrival: Flags
    open_to_passengers: Flags


class Transfers(NamedTuple):
    arrival: Wholes
    departure: Wholes
    least_seconds: Floats

    def where(self, kept: Array) -> "Transfers":
        return Transfers(self.arrival[kept], self.departure[kept], self.least_seconds[kept])


def station_of(stop: Stop, stops: Mapping[str, Stop]) -> Stop:
    return stops.get(stop.parent, stop) if stop.parent else stop


def find_transfers(feed: Feed, stops: Mapping[str, Stop], events: Events) -> Transfers:
    """Each pair of an arrival and another trip's departure that lies in the transfer window."""
    window = 60 * feed.source.options["transfer_window"]
    arrivals = _by_stop(events, events.is_arrival)
    departures = _by_stop(events, ~events.is_arrival)
    found = [Transfers(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    total = 0
    for (here, there), least in _changes(feed, stops).items():
        if here not in arrivals or there not in departures or least > window:
            continue
        arrive, depart = events.seconds[arrivals[here]], events.seconds[departures[there]]
        first = np.searchsorted(depart, arrive + least, "left")
        reached = np.searchsorted(depart, arrive + window, "right") - first
        total += reached.sum()
        if total > MOST_TRANSFERS:
            raise feed.source.error(
                f"The day has more than the limit of {MOST_TRANSFERS:,} transfers. "
                "Narrow the option transfer_window, or choose fewer routes."
            )
        ranks = np.arange(reached.sum()) + np.repeat(first - reached.cumsum() + reached, reached)
        found.append(
            Transfers(
                np.repeat(arrivals[here], reached),
                departures[there][ranks],
                np.full(len(ranks), float(least)),
            )
        )
    transfers = Transfers(*map(np.concatenate, zip(*found, strict=True)))
    transfers = transfers.where(events.trip[transfers.arrival] != events.trip[transfers.departure])
    return transfers.where(np.lexsort((transfers.arrival, transfers.departure)))


def one_feeder_a_trip(transfers: Transfers, events: Events) -> Transfers:
    """The corridor forest: a trip's first departure waits for the last arrival that connects.

    See D'Angelo, Di Stefano, Navarra and Pinotti, "Recoverable Robust Timetables: An Algorithmic
    Approach on Trees", section 6.1. Only the root of a tree has an earliest time, so a transfer
    takes as long as published: a shorter one would let the trip leave early.
    """
    starts_trip = np.diff(events.trip, prepend=-1) != 0
    feeders = transfers.where(starts_trip[transfers.departure])
    gap = events.seconds[feeders.departure] - events.seconds[feeders.arrival]
    feeders = feeders._replace(least_seconds=gap.astype(np.float64)).where(np.argsort(gap))
    return feeders.where(np.unique(feeders.departure, return_index=True)[1])


def without_cycles(feed: Feed, transfers: Transfers, events: Events) -> Transfers:
    """Break the cycles that transfers and drives of no duration form within one moment."""
    instant = events.seconds[transfers.arrival] == events.seconds[transfers.departure]
    if not instant.any():
        return transfers
    stays = np.flatnonzero((np.diff(events.trip) == 0) & (np.diff(events.seconds) == 0))
    tails = np.concatenate([stays, transfers.arrival[instant]])
    heads = np.concatenate([stays + 1, transfers.departure[instant]])
    graph = igraph.Graph(len(events.trip), np.column_stack([tails, heads]), directed=True)
    component = np.array(graph.connected_components("strong").membership)
    # What is left inside a component leads to a later event in the list, so cannot close a cycle.
    circular = component[transfers.arrival] == component[transfers.departure]
    circular &= transfers.departure < transfers.arrival
    if circular.any():
        feed.source.notice(
            f"Left out {count(circular.sum(), 'transfer')} of 0 minutes that would make trips "
            "wait for each other in a circle."
        )
    return transfers.where(~circular)


def _by_stop(events: Events, wanted: Flags) -> dict[str, Wholes]:
    """The wanted events at each stop, in order of time."""
    chosen = np.flatnonzero(wanted & events.open_to_passengers)
    chosen = chosen[np.argsort(events.seconds[chosen], kind="stable")]
    grouped = defaultdict(list)
    for event, stop in zip(chosen.tolist(), events.stop[chosen].tolist(), strict=True):
        grouped[stop].append(event)
    return {stop: np.array(group) for stop, group in grouped.items()}


def _changes(feed: Feed, stops: Mapping[str, Stop]) -> dict[tuple[str, str], float]:
    """The seconds needed to change from one stop to another, for the pairs that allow it."""
    usual = 60 * feed.source.options["min_transfer"]
    platforms = defaultdict(list)
    for stop in stops.values():
        platforms[station_of(stop, stops).id].append(stop.id)
    changes = {(a, b): usual for group in platforms.values() for a in group for b in group}
    rules = _read_rules(feed, usual)
    # A rule for platforms overrides one for their whole station.
    for here, there in sorted(rules, key=lambda pair: sum(end not in platforms for end in pair)):
        for a in platforms.get(here, [here]):
            changes.update({(a, b): rules[here, there] for b in platforms.get(there, [there])})
    return changes


def _read_rules(feed: Feed, usual: float) -> dict[tuple[str, str], float]:
    name, rules, special = "transfers.txt", {}, 0
    columns = ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time")
    scopes = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")
    for line, (here, there, kind, least, *scope) in feed.optional_rows(name, (), columns + scopes):
        if any(scope):
            special += 1
        elif kind == _IMPOSSIBLE:
            rules[here, there] = np.inf
        elif least:
            rules[here, there] = feed.whole(name, line, "min_transfer_time", least)
        else:
            rules[here, there] = 0 if kind == _TIMED else usual
    if special:
        feed.source.notice(
            f"Ignored {count(special, 'row')} of {name} for particular routes or trips."
        )
    return rules
