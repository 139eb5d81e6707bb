"""The trips of one service day, chosen by the reader's options."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from surefoot.text import count, listing, quoted, unknown_name
from surefoot_plugins.timetables.formats.gtfs_calendar import Calendar, describe_day
from surefoot_plugins.timetables.formats.gtfs_files import STOP_TIMES, Feed, format_clock
from surefoot_plugins.timetables.formats.gtfs_stop_times import Call, Stop, read_calls

MOST_CALLS = 2_500_000

# Each word covers the basic route type and the matching extended ones.
_ROUTE_TYPES: dict[str, Container[int]] = {
    "tram": {0, *range(900, 1000)},
    "subway": {1, *range(400, 500)},
    "metro": {1, *range(400, 500)},
    "rail": {2, *range(100, 200)},
    "bus": {3, *range(200, 300), *range(700, 800)},
    "ferry": {4, *range(1000, 1100), 1200},
    "cable_tram": {5},
    "aerial_lift": {6, *range(1300, 1400)},
    "funicular": {7, 1400},
    "trolleybus": {11, 800},
    "monorail": {12, 405},
}


class Run(NamedTuple):
    """One journey of the feed's trip `trip_id`, `shift` seconds after the times of its `calls`.

    A trip in frequencies.txt has many runs. The first keeps the trip's id as its `name`.
    """

    name: str
    trip_id: str
    route: str
    calls: list[Call]
    shift: int


class _Route(NamedTuple):
    short_name: str
    long_name: str
    kind: int


def read_runs(feed: Feed, stops: Mapping[str, Stop]) -> tuple[list[Run], str]:
    """The day's runs in order of departure, and the day in words."""
    routes = _read_routes(feed)
    route_names = _chosen_routes(feed, routes)
    rows = [row for _, row in feed.rows("trips.txt", ("trip_id", "route_id", "service_id"))]
    if strays := {route for _, route, _ in rows} - routes.keys():
        feed.source.notice(
            f"Left out trips of routes not in routes.txt: {listing(map(quoted, sorted(strays)))}."
        )
    service_of = {trip: service for trip, route, service in rows if route in route_names}
    if not service_of:
        raise feed.error("trips.txt", None, "There are no trips on the chosen routes.")
    starts = read_frequencies(feed)
    running, day = _trips_of_day(feed, service_of, starts)
    calls = read_calls(feed, stops, running)
    if not calls:
        raise feed.error(STOP_TIMES, None, "None of the day's trips has stop times.")
    if sum(len(calls[trip]) * _run_count(starts, trip) for trip in calls) > MOST_CALLS:
        raise feed.source.error(
            f"The day has more than the limit of {MOST_CALLS:,} stop times. "
            "Choose fewer with the option route or route_type."
        )
    route_of = {trip: route for trip, route, _ in rows}
    runs = [
        Run(name, trip, route_names[route_of[trip]], its_calls, shift)
        for trip, its_calls in calls.items()
        for name, shift in repetitions(trip, its_calls, starts, route_of)
    ]
    return _within_hours(feed, runs), day


def _read_routes(feed: Feed) -> dict[str, _Route]:
    name = "routes.txt"
    rows = feed.rows(name, ("route_id",), ("route_short_name", "route_long_name", "route_type"))
    return {
        route: _Route(short, long, feed.whole(name, line, "route_type", kind) if kind else -1)
        for line, (route, short, long, kind) in rows
    }


def _chosen_routes(feed: Feed, routes: Mapping[str, _Route]) -> dict[str, str]:
    """The name of each route that passes the filters, by id."""
    chosen, options = set(routes), feed.source.options
    if options["route"]:
        chosen &= _routes_named(feed, routes, options["route"])
    if options["route_type"]:
        chosen &= _routes_of_type(feed, routes, options["route_type"])
    return {route: routes[route].short_name or routes[route].long_name or route for route in chosen}


def _routes_named(feed: Feed, routes: Mapping[str, _Route], text: str) -> set[str]:
    named = defaultdict(set)
    for route, (short_name, long_name, _) in routes.items():
        for name in filter(None, (short_name, long_name)):
            named[name].add(route)
    named.update({route: {route} for route in routes})
    names = [text] if text in named else _words(text)
    for name in names:
        if name not in named:
            raise feed.source.error(unknown_name("route", name, named))
    return {route for name in names for route in named[name]}


def _routes_of_type(feed: Feed, routes: Mapping[str, _Route], text: str) -> set[str]:
    chosen = set()
    for word in _words(text.lower()):
        kinds = {int(word)} if word.isdecimal() and len(word) < 9 else _ROUTE_TYPES.get(word)
        if kinds is None:
            raise feed.source.error(unknown_name("route type", word, _ROUTE_TYPES))
        chosen |= {route for route in routes if routes[route].kind in kinds}
    if not chosen:
        present = listing(sorted({route.kind for route in routes.values()}))
        raise feed.source.error(f"No route has the type {quoted(text)}. The feed has: {present}.")
    return chosen


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def read_frequencies(feed: Feed) -> dict[str, list[range]]:
    """The start times of each trip that repeats, in seconds."""
    name, starts = "frequencies.txt", defaultdict(list)
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for line, (trip, start, end, text) in feed.optional_rows(name, columns):
        first = feed.seconds(name, line, "start_time", start)
        last = feed.seconds(name, line, "end_time", end)
        headway = feed.whole(name, line, "headway_secs", text)
        if headway == 0:
            raise feed.error(name, line, "headway_secs must be above 0.")
        if last < first:
            raise feed.error(name, line, "end_time is before start_time.")
        starts[trip].append(range(first, max(last, first + 1), headway))
    return dict(starts)


def _run_count(starts: Mapping[str, list[range]], trip: str) -> int:
    return sum(map(len, starts[trip])) if trip in starts else 1


def _trips_of_day(
    feed: Feed, service_of: Mapping[str, str], starts: Mapping[str, list[range]]
) -> tuple[set[str], str]:
    calendar, wanted = Calendar(feed), feed.source.options["date"] or None
    if not calendar:
        feed.source.notice("The feed has no calendar, so every trip is taken to run.")
        return set(service_of), ""
    trips_of_service = Counter[str]()
    for trip, service in service_of.items():
        trips_of_service[service] += _run_count(starts, trip)
    day = calendar.choose_day(trips_of_service, wanted)
    running = {service for service in trips_of_service if calendar.runs(service, day)}
    if wanted is None:
        trips = count(sum(trips_of_service[service] for service in running), "trip")
        feed.source.notice(
            f"Took the busiest day, {describe_day(day)}, with {trips}. "
            "The option date picks another."
        )
    return {trip for trip, service in service_of.items() if service in running}, describe_day(day)


def repetitions(
    trip: str, calls: list[Call], starts: Mapping[str, list[range]], taken: Container[str]
) -> Iterable[tuple[str, int]]:
    """The name and shift of each run of a trip. A new name avoids those `taken`."""
    times = sorted({time for period in starts.get(trip, ()) for time in period})
    for position, time in enumerate(times or [calls[0].departure]):
        name = trip if position == 0 else f"{trip}@{format_clock(time)}"
        while position and name in taken:
            name += "'"
        yield name, time - calls[0].departure


def _within_hours(feed: Feed, runs: list[Run]) -> list[Run]:
    def departure(run: Run) -> int:
        return run.calls[0].departure + run.shift

    runs.sort(key=departure)
    start, end = feed.source.options["start"], feed.source.options["end"]
    kept = [
        run
        for run in runs
        if (start is None or departure(run) / 60 >= start)
        and (end is None or departure(run) / 60 < end)
    ]
    if not kept:
        raise feed.source.error(
            "No trip starts between the options start and end. The day's trips start from "
            f"{format_clock(departure(runs[0]))} to {format_clock(departure(runs[-1]))}."
        )
    return kept
