"""Which of a GTFS feed's services run on which day."""

import re
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Wholes
from surefoot.text import listing, quoted
from surefoot_plugins.timetables.formats.gtfs_files import Feed

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE = re.compile(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)", re.ASCII)


class Period(NamedTuple):
    """A weekly pattern. Days are ordinals, as `date.toordinal` gives them."""

    first: int
    last: int
    weekdays: tuple[bool, ...]

    def includes(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


class Calendar:
    """calendar.txt and calendar_dates.txt together. Either may be absent."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._periods = self._read_periods()
        self._exceptions = self._read_exceptions()

    def __bool__(self) -> bool:
        return bool(self._periods or self._exceptions)

    def runs(self, service: str, day: int) -> bool:
        return self._exceptions.get((service, day), self._runs_weekly(service, day))

    def choose_day(self, trips_of_service: Mapping[str, int], wanted: str | None) -> int:
        """The `wanted` date, which must have service, or else the first with the most trips."""
        source = self._feed.source
        origin, trips = self._trips_a_day(trips_of_service)
        served = origin + np.flatnonzero(trips)
        if not len(served):
            services = listing(map(quoted, trips_of_service), most=3)
            raise source.error(f"The calendar has no day for the trips' services: {services}.")
        known = self._periods.keys() | {service for service, _ in self._exceptions}
        if unknown := sorted(trips_of_service.keys() - known):
            services = listing(map(quoted, unknown), most=3)
            source.notice(f"Left out trips of services that are not in the calendar: {services}.")
        if wanted is None:
            return origin + int(np.argmax(trips))
        day = parse_date(wanted)
        if day is None:
            raise source.error(f"The date {quoted(wanted)} is not a date like 2024-03-18.")
        if day not in served:
            nearest = served[np.argmin(np.abs(served - day))]
            raise source.error(
                f"There is no service on {describe_day(day)}. The feed runs from "
                f"{date.fromordinal(served[0])} to {date.fromordinal(served[-1])}; "
                f"the nearest day with service is {describe_day(nearest)}."
            )
        return day

    def _runs_weekly(self, service: str, day: int) -> bool:
        return service in self._periods and self._periods[service].includes(day)

    def _trips_a_day(self, trips_of_service: Mapping[str, int]) -> tuple[int, Wholes]:
        """A first day, and the number of trips on each day from it."""
        days = [day for _, day in self._exceptions]
        days += [day for period in self._periods.values() for day in (period.first, period.last)]
        origin = min(days)
        # Changes from one week to the next, so that a period of any length costs the same.
        changes = np.zeros(7 * ((max(days) - origin) // 7 + 3), dtype=np.int64)
        for service, period in self._periods.items():
            for day in filter(period.includes, range(period.first, period.first + 7)):
                weeks = (period.last - day) // 7 + 1
                changes[day - origin] += trips_of_service.get(service, 0)
                changes[day - origin + 7 * weeks] -= trips_of_service.get(service, 0)
        trips = changes.reshape(-1, 7).cumsum(axis=0).ravel()
        for (service, day), runs in self._exceptions.items():
            change = runs - self._runs_weekly(service, day)
            trips[day - origin] += change * trips_of_service.get(service, 0)
        return origin, trips

    def _read_periods(self) -> dict[str, Period]:
        name, periods = "calendar.txt", dict[str, Period]()
        columns = ("service_id", "start_date", "end_date", *_WEEKDAYS)
        for line, (service, first, last, *flags) in self._feed.optional_rows(name, columns):
            period = Period(
                self._day(name, line, first),
                self._day(name, line, last),
                tuple(
                    self._feed.whole(name, line, weekday, flag or "0") > 0
                    for weekday, flag in zip(_WEEKDAYS, flags, strict=True)
                ),
            )
            if periods.setdefault(service, period) != period:
                raise self._feed.error(name, line, f"The service {quoted(service)} is given twice.")
        return periods

    def _read_exceptions(self) -> dict[tuple[str, int], bool]:
        name, exceptions = "calendar_dates.txt", {}
        columns = ("service_id", "date", "exception_type")
        for line, (service, day, text) in self._feed.optional_rows(name, columns):
            kind = self._feed.whole(name, line, "exception_type", text)
            if kind not in (1, 2):
                raise self._feed.error(name, line, f"exception_type is {kind}, not 1 or 2.")
            exceptions[service, self._day(name, line, day)] = kind == 1
        return exceptions

    def _day(self, name: str, line: int, text: str) -> int:
        day = parse_date(text)
        if day is None:
            raise self._feed.error(name, line, f"{quoted(text)} is not a date like 20240318.")
        return day


def parse_date(text: str) -> int | None:
    parts = _DATE.fullmatch(text.strip())
    try:
        return date(*map(int, parts.groups())).toordinal() if parts else None
    except ValueError:
        return None


def describe_day(day: int) -> str:
    return f"{_WEEKDAYS[(day - 1) % 7].title()} {date.fromordinal(day)}"
