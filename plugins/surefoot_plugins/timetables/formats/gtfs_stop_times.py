"""A GTFS feed's stops, and each trip's calls at them with every time filled in."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from surefoot.text import count, quoted
from surefoot_plugins.timetables.formats.gtfs_files import STOP_TIMES, Feed

_DAY = 24 * 3600
_KM_A_DEGREE = 111.2
_NOT_AVAILABLE = "1"


class Stop(NamedTuple):
    """A stop or station. Its coordinates are NaN if the feed gives none."""

    id: str
    name: str
    parent: str
    latitude: float
    longitude: float

    def kilometres_to(self, other: "Stop") -> float:
        narrowing = math.cos(math.radians((self.latitude + other.latitude) / 2))
        east = ((other.longitude - self.longitude + 180) % 360 - 180) * narrowing
        return _KM_A_DEGREE * math.hypot(east, other.latitude - self.latitude)


@dataclass(slots=True)
class Call:
    """A row of stop_times.txt. Times are in seconds; -1 is a blank that is yet to be filled."""

    sequence: int
    stop: Stop
    arrival: int
    departure: int
    boards: bool
    alights: bool
    travelled: float
    line: int


def read_stops(feed: Feed) -> dict[str, Stop]:
    columns = ("stop_name", "parent_station", "stop_lat", "stop_lon")
    rows = feed.rows("stops.txt", ("stop_id",), columns)
    return {
        stop: Stop(stop, name or stop, parent, _number(latitude, 90), _number(longitude, 360))
        for _, (stop, name, parent, latitude, longitude) in rows
    }


def read_calls(
    feed: Feed, stops: Mapping[str, Stop], trips: Container[str]
) -> dict[str, list[Call]]:
    """The calls of these trips, in order. Trips whose times make no sense are left out."""
    calls = _read_rows(feed, stops, trips)
    faults, blanks, wrapped = {}, 0, 0
    for trip, its_calls in calls.items():
        its_calls.sort(key=lambda call: call.sequence)
        wrapped += _carry_past_midnight(its_calls)
        if fault := _fault(its_calls):
            faults[trip] = fault
        else:
            blanks += _fill_blanks(its_calls)
    if faults:
        trip, (line, complaint) = next(iter(faults.items()))
        if len(faults) == len(calls):
            raise feed.error(STOP_TIMES, line, f"The trip {quoted(trip)} {complaint}.")
        feed.source.notice(
            f"Left out {count(len(faults), 'trip')} with unusable times: {quoted(trip)} "
            f"{complaint} ({STOP_TIMES}, line {line})."
        )
    if wrapped:
        feed.source.notice(
            f"Times start again from 0:00 on {count(wrapped, 'trip')}; read as the next day's."
        )
    if blanks:
        feed.source.notice(f"Estimated {count(blanks, 'blank time')} between timing points.")
    return {trip: its_calls for trip, its_calls in calls.items() if trip not in faults}


def _read_rows(
    feed: Feed, stops: Mapping[str, Stop], trips: Container[str]
) -> dict[str, list[Call]]:
    calls = defaultdict(list)
    for line, row in feed.rows(
        STOP_TIMES,
        ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"),
        ("pickup_type", "drop_off_type", "shape_dist_traveled"),
    ):
        trip, sequence, stop, arrival, departure, pickup, drop_off, travelled = row
        # Rows without a stop belong to on-demand zones, which have no timetable.
        if trip not in trips or not (stop or arrival or departure):
            continue
        if stop not in stops:
            raise feed.error(STOP_TIMES, line, f"The stop {quoted(stop)} is not in stops.txt.")
        arrives = feed.seconds(STOP_TIMES, line, "arrival_time", arrival) if arrival else -1
        departs = feed.seconds(STOP_TIMES, line, "departure_time", departure) if departure else -1
        calls[trip].append(
            Call(
                sequence=feed.whole(STOP_TIMES, line, "stop_sequence", sequence),
                stop=stops[stop],
                arrival=arrives if arrival else departs,
                departure=departs if departure else arrives,
                boards=pickup != _NOT_AVAILABLE,
                alights=drop_off != _NOT_AVAILABLE,
                travelled=_number(travelled, 1e12) if travelled else math.nan,
                line=line,
            )
        )
    return calls


def _number(text: str, largest: float) -> float:
    """A number that the timetable can do without: NaN if it is missing or unreadable."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return value if abs(value) <= largest else math.nan


def _carry_past_midnight(calls: list[Call]) -> bool:
    """Add a day where the clock falls back by over half a day. Returns whether it ever did."""
    latest, wrapped = 0, False
    for call in calls:
        if call.arrival < 0:
            continue
        if latest - call.arrival > _DAY // 2:
            call.arrival, wrapped = call.arrival + _DAY, True
        if call.arrival - call.departure > _DAY // 2:
            call.departure, wrapped = call.departure + _DAY, True
        latest = call.departure
    return wrapped


def _fault(calls: list[Call]) -> tuple[int, str] | None:
    """The line at which a trip stops making sense, and why."""
    if len(calls) < 2:
        return calls[0].line, "has only one stop"
    for end, call in (("first", calls[0]), ("last", calls[-1])):
        if call.arrival < 0:
            return call.line, f"has no time at its {end} stop"
    for before, call in pairwise(calls):
        if call.sequence == before.sequence:
            return call.line, f"has stop_sequence {call.sequence} twice"
    latest = 0
    for call in calls:
        if call.arrival >= 0:
            if not latest <= call.arrival <= call.departure:
                return call.line, "goes back in time"
            latest = call.departure
    return None


def _fill_blanks(calls: list[Call]) -> int:
    """Spread the time between timing points by distance, to the second. Returns how many."""
    timed = [position for position, call in enumerate(calls) if call.arrival >= 0]
    for first, last in pairwise(timed):
        if last - first > 1:
            stretch = calls[first : last + 1]
            along = _distances_along(stretch)
            ends = stretch[0].departure, stretch[-1].arrival
            times = np.interp(along, (along[0], along[-1]), ends).round().astype(int).tolist()
            for call, time in zip(stretch[1:-1], times[1:-1], strict=True):
                call.arrival = call.departure = time
    return len(calls) - len(timed)


def _distances_along(calls: list[Call]) -> list[float]:
    """By the feed's own distances, else as the crow flies, else by counting stops."""
    stated = [call.travelled for call in calls]
    steps = (here.stop.kilometres_to(there.stop) for here, there in pairwise(calls))
    for along in (stated, list(accumulate(steps, initial=0.0))):
        if along[0] < along[-1] and all(here <= there for here, there in pairwise(along)):
            return along
    return list(range(len(calls)))
