"""Runs the trains through a timetable while delays arrive and are recovered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.plugin import (
    Caption,
    Disruption,
    Elements,
    Instance,
    Legs,
    Playback,
    States,
    Style,
    Table,
    Tone,
    Verdict,
)
from surefoot.text import count, number
from surefoot_plugins.timetables.fields import DIAGRAM
from surefoot_plugins.timetables.network import Network, network_of
from surefoot_plugins.timetables.promise import Promise, describe_promise, promise_of, span
from surefoot_plugins.timetables.recovery import durations_after, tidy
from surefoot_plugins.timetables.results import objective_of
from surefoot_plugins.timetables.trains import Trains, diagram, trains_of


class Look(IntEnum):
    """Positions in `STYLES`."""

    ON_TIME = 0
    SLACK = 1
    DELAYED = 2
    LATE = 3
    MOVED = 4
    PAST_LIMIT = 5
    WAITING = 6
    ARRIVED = 7


STYLES = (
    Style("On time", Tone.PLAN),
    Style("Slack to spare", Tone.GOOD),
    Style("Source of delay", Tone.BAD),
    Style("Running late", Tone.WARNING),
    Style("Event moved later", Tone.WARNING),
    Style("Moved, past the limit", Tone.BAD),
    Style("Waiting for its time", Tone.ALTERNATIVE),
    Style("Arrived on time", Tone.GOOD),
)
_MARGIN = 0.05
"""The share of the day that is played before its first event and after its last."""
_MOST_TRAINS_LEFT_STANDING = 12
_MOST_LISTED = 20
"""The verdict gives the delays of this many events; the table `moved` has all."""


@dataclass(frozen=True, eq=False)
class _Day:
    """A timetable as planned and as it ran."""

    network: Network
    promise: Promise
    planned: Floats
    actual: Floats
    durations: Floats
    """With the delays."""
    lateness: Floats
    """0 for an event that did not move."""

    @cached_property
    def moved(self) -> Wholes:
        """The events that moved, in the order in which they were due."""
        moved = np.flatnonzero(self.lateness)
        return moved[np.argsort(self.planned[moved], kind="stable")]

    @property
    def is_past_limit(self) -> Flags:
        """For each of `moved`, whether the damage up to it is too much."""
        each = np.ones(len(self.moved)) if self.promise.counts_events else self.lateness[self.moved]
        return np.cumsum(each) > self.promise.allowed

    @property
    def held(self) -> bool:
        return not self.is_past_limit.any()


def play(
    instance: Instance, times: Floats, disruptions: Sequence[Disruption], nominal: bool
) -> Playback:
    """Each delay in turn is recovered by the updating critical path method."""
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    day = _Day(network, promise, times, times, network.durations, np.zeros(len(times)))
    days = [day]
    for arrived in range(1, len(disruptions) + 1):
        durations = durations_after(network, disruptions[:arrived])
        actual = network.schedule(durations, day.actual)
        lateness = np.where(actual - times > promise.tolerance, actual - times, 0.0)
        day = _Day(network, promise, times, times + lateness, durations, lateness)
        days.append(day)
    trains = trains_of(instance)
    verdict = _verdict(instance, day, disruptions)
    first, finish = float(times.min()), float(day.actual.max())
    margin = float(f"{_MARGIN * (finish - first):.1g}") or 1.0
    start, end = max(first - margin, min(first, 0.0)), finish + margin
    opening = "The timetable that plans for no delay." if nominal else describe_promise(instance)
    story = _story(instance, days, disruptions)
    if not disruptions and not nominal and promise.max_delay > 0:
        story = [Caption(start + 2 * margin, "Slack soaks up a delay before it spreads far.")]
    if not story or story[-1].time < finish:
        story.append(Caption(finish, _outcome(instance, day, disruptions)))
    return Playback(
        verdict=verdict,
        start=start,
        end=end,
        styles=STYLES,
        movers=trains.names if trains.are_named else [""] * len(trains.names),
        legs=_legs(day, trains, start, end),
        node_states=_node_states(day),
        edge_states=_edge_states(day, trains),
        captions=[Caption(start, opening), *story],
        disruptions=disruptions,
        tables={
            DIAGRAM.table: diagram(instance, trains, times, day.actual),
            "moved": _moved_table(instance, day),
        },
    )


def _legs(day: _Day, trains: Trains, start: float, end: float) -> Legs:
    """A train takes an activity's least time, then stands until its next event is due."""
    activities = trains.activities
    sources, targets = day.network.sources[activities], day.network.targets[activities]
    leaves, due = day.actual[sources], day.actual[targets]
    arrives = np.minimum(leaves + day.durations[activities], due)
    waits = due - arrives > day.promise.tolerance
    arrives = np.where(waits, arrives, due)
    delayed = day.durations[activities] > day.network.durations[activities]
    running = np.where(delayed | (day.lateness[sources] > 0), Look.LATE, Look.ON_TIME)
    standing = np.where(day.lateness[targets] > 0, Look.LATE, Look.WAITING)
    drives = [trains.train_of, activities, sources, targets, leaves, arrives, running]
    stands = [trains.train_of, np.full(len(waits), -1), targets, targets, arrives, due, standing]
    after = np.flatnonzero(waits) + 1
    columns: Iterable[tuple[Any, Any]] = zip(drives, stands, strict=True)
    runs = Legs(*(np.insert(drive, after, stand[waits]) for drive, stand in columns))
    if not trains.are_named or len(trains.names) > _MOST_TRAINS_LEFT_STANDING:
        return runs
    movers, origins, ends = (
        np.arange(len(trains.names)),
        sources[trains.firsts],
        targets[trains.lasts],
    )
    arrived = np.where(day.lateness[ends] > 0, Look.LATE, Look.ARRIVED)
    legs = Legs.join(
        [
            Legs(movers, -1, origins, origins, start, day.actual[origins], Look.WAITING),
            runs,
            Legs(movers, -1, ends, ends, day.actual[ends], end, arrived),
        ]
    )
    by_train = np.argsort(legs.mover, kind="stable")
    return Legs(*(column[by_train] for column in vars(legs).values()))


def _node_states(day: _Day) -> States:
    moved = day.moved
    looks = np.where(day.is_past_limit, Look.PAST_LIMIT, Look.MOVED)
    return States(moved, day.planned[moved], np.inf, looks, day.lateness[moved])


def _edge_states(day: _Day, trains: Trains) -> States:
    network, tolerance = day.network, day.promise.tolerance
    slack = network.slack(day.planned)
    delays = day.durations - network.durations
    incoming = day.lateness[network.sources] + delays
    # Most transfers have time to spare anyway; marking them all would hide the slack that counts.
    notable = (slack > network.slack(network.soonest) + tolerance) & (
        slack <= day.promise.delays * day.promise.max_delay + tolerance
    )
    notable[trains.activities] = True
    spare = np.flatnonzero(notable & (slack > tolerance))
    parts = [States(spare, -np.inf, np.inf, Look.SLACK, slack[spare])]
    for look, marked in ((Look.LATE, incoming - slack > tolerance), (Look.DELAYED, delays > 0)):
        edges = np.flatnonzero(marked)
        parts.append(States(edges, day.actual[network.sources[edges]], np.inf, look))
    states: States = States.join(parts)
    return states


def _story(
    instance: Instance, days: list[_Day], disruptions: Sequence[Disruption]
) -> list[Caption]:
    problem, last = instance.problem, days[-1]
    captions = []
    for disruption, before, after in zip(disruptions, days, days[1:], strict=False):
        source, target = problem.sources[disruption.edge], problem.targets[disruption.edge]
        pushed = int(np.count_nonzero(after.lateness > before.lateness + last.promise.tolerance))
        effect = f"Recovery moves {count(pushed, 'event')}." if pushed else "Slack absorbs it."
        text = (
            f"From {problem.node_ids[source]} to {problem.node_ids[target]} takes "
            f"{span(instance, disruption.delay or 0.0)} longer. {effect}"
        )
        captions.append(Caption(float(last.actual[source]), text))
    moved = last.moved
    if not last.held:
        event = int(moved[np.argmax(last.is_past_limit)])
        text = f"{problem.node_ids[event]} must move too, and that passes the limit."
        captions.append(Caption(float(last.planned[event]), text))
    if len(moved):
        final = int(moved[np.argmax(last.actual[moved])])
        goes_on = np.any(problem.sources == final)
        text = "The delay dies out after {}." if goes_on else "The delay lasts to the end, at {}."
        captions.append(Caption(float(last.actual[final]), text.format(problem.node_ids[final])))
    return sorted(captions, key=lambda caption: caption.time)


def _verdict(instance: Instance, day: _Day, disruptions: Sequence[Disruption]) -> Verdict:
    promise, moved = day.promise, day.moved
    ids = instance.problem.ids_of(moved)
    message = _outcome(instance, day, disruptions)
    if len(moved):
        message = f"{message} The longest delay is {span(instance, day.lateness.max())}."
    delays = day.durations - day.network.durations
    too_many = np.count_nonzero(delays) > promise.delays
    if too_many or delays.max(initial=0.0) > promise.max_delay + promise.tolerance:
        planned_for = f"{count(promise.delays, 'delay')} of {span(instance, promise.max_delay)}"
        message += f" This is more than was planned for: {planned_for}."
    return Verdict(
        day.held,
        message,
        cost=objective_of(instance, day.actual),
        metrics={
            "affected": len(moved),
            "total_delay": tidy(day.lateness.sum()),
            "largest_delay": tidy(day.lateness.max()),
            "moved_by": dict(zip(ids[:_MOST_LISTED], map(tidy, day.lateness[moved]), strict=False)),
        },
        affected=Elements(nodes=ids),
    )


def _outcome(instance: Instance, day: _Day, disruptions: Sequence[Disruption]) -> str:
    promise, moved = day.promise, day.moved
    if not disruptions:
        return "No delay: every event is on time."
    if not len(moved):
        return "No event moves: slack absorbs the delay."
    text = f"{count(len(moved), 'event')} {'moves' if len(moved) == 1 else 'move'}"
    if not promise.counts_events:
        text += f" by {span(instance, day.lateness.sum())} in all"
    if np.isfinite(promise.limit):
        limit = number(promise.limit) if promise.counts_events else span(instance, promise.limit)
        text += f", {'within' if day.held else 'past'} the limit of {limit}"
    return f"{text}."


def _moved_table(instance: Instance, day: _Day) -> Table:
    moved = day.moved
    return Table(
        {
            "event": instance.problem.ids_of(moved),
            "planned": day.planned[moved],
            "time": day.actual[moved],
            "delay": day.lateness[moved],
        }
    )
