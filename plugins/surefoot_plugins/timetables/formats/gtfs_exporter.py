"""Writes a copy of the GTFS feed that a problem came from, with a solution's times."""

import csv
import io
import math
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from surefoot.files.atomic import replacing
from surefoot.plugin import InvalidProblem, Result, Source
from surefoot.text import count, quoted
from surefoot_plugins.timetables.formats.gtfs_files import STOP_TIMES, Feed, format_clock
from surefoot_plugins.timetables.formats.gtfs_stop_times import Call, read_calls, read_stops
from surefoot_plugins.timetables.formats.gtfs_trips import read_frequencies, repetitions
from surefoot_plugins.timetables.formats.recognition import is_gtfs

EventTimes = dict[tuple[int, str], int]
"""One run's new times in seconds, by `stop_sequence` and kind of event."""
Timetable = dict[str, dict[int, tuple[int, int]]]
"""For each run of one trip, its arrival and departure by the line of stop_times.txt."""


def write(result: Result, path: Path) -> list[str]:
    """Trips that the solution leaves alone, and all other tables, are copied as they are.

    Runs of a trip in frequencies.txt no longer keep one pattern, so each becomes a trip.
    """
    new_times = _new_times(result)
    if result.origin is None or not (result.origin.exists() and is_gtfs(Source(result.origin))):
        raise InvalidProblem(
            "A GTFS feed can be written only from the feed itself: open or solve the feed, "
            "not a problem saved from it."
        )
    if path.resolve() == result.origin.resolve():
        raise InvalidProblem(f"{path}: This would replace the published feed. Pick another name.")
    feed = Feed(Source(result.origin))
    starts = read_frequencies(feed)
    changed = _changed_trips(feed, new_times, starts)
    unrolled = changed.keys() & starts.keys()
    tables = {STOP_TIMES: _stop_times(feed, changed)} if changed else {}
    if unrolled:
        tables["trips.txt"] = _trips(feed, changed)
        tables["frequencies.txt"] = _frequencies(feed, unrolled)
    with replacing(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in feed.names:
            archive.writestr(name, _as_csv(tables[name]) if name in tables else feed.content(name))
    notes = ["A changed trip has its new times on every day that it runs."] if changed else []
    if unrolled:
        notes.append(
            f"Wrote each run of {count(len(unrolled), 'trip')} in frequencies.txt as a trip of "
            "its own."
        )
    return notes


def _new_times(result: Result) -> dict[str, dict[str, EventTimes]]:
    """The solution's times, by the feed's trip and then by run."""
    nodes, names = result.problem.nodes, ("trip_id", "trip", "stop_sequence", "kind")
    if any(name not in nodes for name in names):
        raise InvalidProblem("Only a timetable read from a GTFS feed can be written as one.")
    if "time" not in result.solution.nodes:
        raise InvalidProblem("This answer holds no timetable to write.")
    times: dict[str, dict[str, EventTimes]] = defaultdict(lambda: defaultdict(dict))
    columns = [nodes[name].to_list() for name in names]
    for trip, run, sequence, kind, minutes in zip(
        *columns, result.solution.nodes["time"].tolist(), strict=True
    ):
        if None not in (trip, run, sequence) and math.isfinite(minutes):
            times[str(trip)][str(run)][sequence, kind] = round(60 * minutes)
    return times


def _changed_trips(
    feed: Feed,
    new_times: Mapping[str, Mapping[str, EventTimes]],
    starts: Mapping[str, list[range]],
) -> dict[str, Timetable]:
    calls = read_calls(feed, read_stops(feed), new_times)
    all_trips = {trip for _, (trip, _) in feed.rows("trips.txt", ("trip_id", "route_id"))}
    changed = {}
    for trip, runs in new_times.items():
        shifts = dict(repetitions(trip, calls[trip], starts, all_trips)) if trip in calls else {}
        if strays := runs.keys() - shifts.keys():
            raise feed.source.error(f"The feed has no trip {quoted(min(strays))}. Has it changed?")
        old = {run: _retimed(calls[trip], shift, {}) for run, shift in shifts.items()}
        new = {
            run: _retimed(calls[trip], shift, runs.get(run, {})) for run, shift in shifts.items()
        }
        if new != old:
            changed[trip] = new
    return changed


def _retimed(calls: list[Call], shift: int, times: EventTimes) -> dict[int, tuple[int, int]]:
    """An event without a new time, such as leaving the last stop, moves with its neighbour."""
    first = calls[0]
    if (first.sequence, "departure") in times:
        shift = times[first.sequence, "departure"] - first.departure
    retimed = {}
    for call in calls:
        arrival = times.get((call.sequence, "arrival"), call.arrival + shift)
        departure = times.get((call.sequence, "departure"), arrival + call.departure - call.arrival)
        shift = departure - call.departure
        retimed[call.line] = max(arrival, 0), max(departure, 0)
    return retimed


def _stop_times(feed: Feed, changed: Mapping[str, Timetable]) -> Iterator[list[str]]:
    header, rows = feed.table(STOP_TIMES)
    # Times that were blank get filled in, and readers take a time to be exact unless told not to.
    added = [] if "timepoint" in header else ["timepoint"]
    header += added
    yield header
    trip, arrival, departure, timepoint = map(
        header.index, ("trip_id", "arrival_time", "departure_time", "timepoint")
    )
    further_runs = defaultdict(list)
    for line, row in rows:
        is_timed = bool(row[arrival].strip() or row[departure].strip())
        row += [str(int(is_timed))] * len(added)
        if row[trip].strip() not in changed:
            yield row
            continue
        if not is_timed:
            row[timepoint] = "0"
        for position, (run, times) in enumerate(changed[row[trip].strip()].items()):
            copy = row.copy()
            copy[trip] = run
            if line in times:
                copy[arrival], copy[departure] = map(format_clock, times[line])
            if position == 0:
                yield copy
            else:
                further_runs[run].append(copy)
    for copies in further_runs.values():
        yield from copies


def _trips(feed: Feed, changed: Mapping[str, Timetable]) -> Iterator[list[str]]:
    header, rows = feed.table("trips.txt")
    yield header
    trip = header.index("trip_id")
    for _, row in rows:
        for run in changed.get(row[trip].strip(), [row[trip]]):
            yield [*row[:trip], run, *row[trip + 1 :]]


def _frequencies(feed: Feed, unrolled: set[str]) -> Iterator[list[str]]:
    header, rows = feed.table("frequencies.txt")
    yield header
    yield from (row for _, row in rows if row[header.index("trip_id")].strip() not in unrolled)


def _as_csv(rows: Iterable[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
