"""Judges whether a timetable keeps its promise. Only verification uses this module.

Lateness passes along an activity less its slack, and where several meet the largest counts.
Take a scenario's delays in the network's order. Each either starts from an event that is already
late, and so continues an earlier one, or opens a fresh chain of lateness. Fresh chains together
do no more damage than the sum of what each does alone. And a fresh chain need only be opened
after an event with slack on every activity into it, since otherwise delaying the activity
without slack does at least as much.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices, Wholes
from surefoot.kernels import Adjacency, kernel
from surefoot.kernels.heap import heap_pop, heap_push
from surefoot_plugins.timetables.network import Network
from surefoot_plugins.timetables.promise import Promise

MOST_BRANCHINGS = 500_000
DEEPEST = 500
_BATCH = 256


class Undecided(Exception):
    """There are too many scenarios that no bound rules out."""


class _Timetable(NamedTuple):
    outgoing: Adjacency
    sources: Indices
    targets: Indices
    rank: Indices
    """Of each event, in the network's order."""
    slack: Floats
    max_delay: float
    tolerance: float
    counts_events: bool
    allowed: float


class _Scratch(NamedTuple):
    row_of: Indices
    lateness: Floats
    reached: Indices
    keys: Floats
    queue: Indices


def breaking_scenario(network: Network, slack: Floats, promise: Promise) -> list[int] | None:
    """Activities whose delays together pass the limit; None if there provably are none.

    One delay takes O(m) waves, each of which ends at the limit. Several take a branch and
    bound, unless a safe bound settles the matter first. Raises `Undecided`.
    """
    if promise.max_delay == 0 or (promise.counts_events and promise.limit >= len(network.order)):
        return None
    if promise.delays == len(slack):
        lateness = network.schedule(promise.max_delay - slack, np.zeros(len(network.order)))
        return list(range(len(slack))) if promise.damage(lateness) > promise.allowed else None
    return _Judge(network, slack, promise).run()


class _Judge:
    def __init__(self, network: Network, slack: Floats, promise: Promise) -> None:
        events = len(network.order)
        rank = np.empty(events, np.int32)
        rank[network.order] = np.arange(events, dtype=np.int32)
        self.promise = promise
        self.timetable = _Timetable(
            network.outgoing,
            network.sources,
            network.targets,
            rank,
            slack,
            promise.max_delay,
            promise.tolerance,
            promise.counts_events,
            promise.allowed,
        )
        self.scratch = _Scratch(
            np.full(events, -1, np.int32),
            np.empty((events, promise.delays)),
            np.empty(events, np.int32),
            np.empty(events + 1),
            np.empty(events + 1, np.int32),
        )
        pressed = np.zeros(events, dtype=bool)
        pressed[network.targets[slack <= 0]] = True
        exposed = slack < promise.max_delay - promise.tolerance
        self.openers = np.flatnonzero(exposed & ~pressed[network.sources])
        self.chains = self._waves([], self.openers, promise.delays - 1)
        """[i, j]: at most what opener i does, with j more delays that continue it."""
        self.longest = self.chains.max(axis=0, initial=0.0)
        self.most = [0.0]
        """[k]: at most what any k delays do."""
        self.worst: list[int] | None = None
        self.to_beat = 0.0
        self.branchings = 0

    @cached_property
    def place(self) -> Wholes:
        """Orders the activities by their first events."""
        ranks = self.timetable.rank[self.timetable.sources].astype(np.int64)
        return ranks * len(ranks) + np.arange(len(ranks))

    def run(self) -> list[int] | None:
        delays, allowed = self.promise.delays, self.promise.allowed
        if not len(self.openers):
            return None
        if self.chains[:, 0].max() > allowed:
            return [int(self.openers[np.argmax(self.chains[:, 0])])]
        for size in range(1, delays + 1):
            self.most.append(float(np.max(self.longest[:size] + self.most[::-1])))
        if self.most[delays] <= allowed:
            return None
        for size in range(2, delays + 1):
            self.worst, self.to_beat = None, allowed if size == delays else self.most[size - 1]
            self._branch([], np.zeros(1), size)
            if self.to_beat > allowed:
                return self.worst
            self.most[size] = self.to_beat
        return None

    def _branch(self, chosen: list[int], wave: Floats, left: int) -> None:
        """Try `chosen` with up to `left` later delays. `wave[j]` bounds it with j that go on."""
        self.branchings += 1
        if self.branchings > MOST_BRANCHINGS or len(chosen) > DEEPEST:
            raise Undecided
        for batch in self._candidates(chosen, wave, left):
            waves = self._waves(chosen, batch, left - 1)
            if waves[:, 0].max() > self.to_beat:
                self.to_beat = float(waves[:, 0].max())
                self.worst = [*chosen, int(batch[np.argmax(waves[:, 0])])]
            bounds = np.max(waves + self.most[left - 1 :: -1], axis=1)
            for row in np.argsort(-bounds).tolist():
                if self.to_beat > self.promise.allowed:
                    return
                if not self._may_beat(bounds[row]):
                    break
                self._branch([*chosen, int(batch[row])], waves[row], left - 1)

    def _candidates(self, chosen: list[int], wave: Floats, left: int) -> Iterator[Wholes]:
        """The activities that may be delayed next: those that continue, then those that open."""
        after = self.place[chosen[-1]] if chosen else -1
        continuing = _leaving_late_events(self.timetable, self.scratch, np.array(chosen, np.int64))
        later = continuing[self.place[continuing] > after]
        if len(later):
            yield later
        others = [
            max(wave[j] + self.most[rest - j] for j in range(min(rest + 1, len(wave))))
            for rest in range(left - 1, -1, -1)
        ]
        if not self._may_beat(np.max(self.longest[:left] + others)):
            return
        bounds = np.max(self.chains[:, :left] + others, axis=1)
        hopeful = np.flatnonzero(self._may_beat(bounds) & (self.place[self.openers] > after))
        hopeful = hopeful[~np.isin(self.openers[hopeful], continuing)]
        hopeful = hopeful[np.argsort(-bounds[hopeful])]
        for start in range(0, len(hopeful), _BATCH):
            if self._may_beat(bounds[hopeful[start]]):
                yield self.openers[hopeful[start : start + _BATCH]]

    def _may_beat(self, bound: Floats) -> Flags:
        return bound > self.to_beat * (1 + 1e-12)

    def _waves(self, chosen: list[int], candidates: Wholes, extra: int) -> Floats:
        prefix = np.array(chosen, np.int64)
        return _waves(self.timetable, self.scratch, prefix, candidates, extra)


@kernel
def _waves(
    timetable: _Timetable, scratch: _Scratch, chosen: Wholes, candidates: Wholes, extra: int
) -> Floats:
    damage = np.zeros((len(candidates), extra + 1))
    delayed = np.empty(len(chosen) + 1, np.int64)
    for index in range(len(chosen)):
        delayed[index] = chosen[index]
    for row in range(len(candidates)):
        delayed[-1] = candidates[row]
        _wave(timetable, scratch, delayed, damage[row])
    return damage


@kernel
def _leaving_late_events(timetable: _Timetable, scratch: _Scratch, delayed: Wholes) -> Wholes:
    offsets, _, activities = timetable.outgoing
    leaving = np.empty(len(activities), np.int64)
    found = 0
    for row in range(_wave(timetable, scratch, delayed, np.zeros(1))):
        if scratch.lateness[row, 0] > timetable.tolerance:
            for arc in range(offsets[scratch.reached[row]], offsets[scratch.reached[row] + 1]):
                leaving[found] = activities[arc]
                found += 1
    return leaving[:found]


@kernel
def _wave(timetable: _Timetable, scratch: _Scratch, delayed: Wholes, damage: Floats) -> int:
    """Add to `damage[0]` what the `delayed` activities do, and return how many events it met.

    `damage[j]` gets a bound for j more delays, as if every path could have its own j. The wave
    ends once `damage[0]` is past the limit.
    """
    offsets, heads, activities = timetable.outgoing
    row_of, lateness, reached, keys, queue = scratch
    levels, tolerance = len(damage), timetable.tolerance
    rows = queued = 0
    last_rank = -1
    for activity in delayed:
        last_rank = timetable.rank[timetable.sources[activity]]
        head, passed = timetable.targets[activity], timetable.max_delay - timetable.slack[activity]
        if passed <= tolerance:
            continue
        if row_of[head] < 0:
            row_of[head], reached[rows] = rows, head
            lateness[rows, :levels] = 0.0
            rows += 1
            queued = heap_push(keys, queue, queued, float(timetable.rank[head]), head)
        lateness[row_of[head], :levels] = max(lateness[row_of[head], 0], passed)
    while queued and damage[0] <= timetable.allowed:
        event = queue[0]
        queued = heap_pop(keys, queue, queued)
        here = row_of[event]
        for level in range(levels):
            if lateness[here, level] > tolerance:
                damage[level] += 1.0 if timetable.counts_events else lateness[here, level]
        for arc in range(offsets[event], offsets[event + 1]):
            head, activity = heads[arc], activities[arc]
            gain = -timetable.slack[activity]
            may_be_delayed = timetable.rank[event] >= last_rank
            for other in delayed:
                if other == activity:
                    gain, may_be_delayed = gain + timetable.max_delay, False
            for level in range(levels):
                passed = lateness[here, level] + gain
                if level and may_be_delayed and lateness[here, level - 1] > tolerance:
                    passed = max(passed, lateness[here, level - 1] + gain + timetable.max_delay)
                if passed <= tolerance:
                    continue
                if row_of[head] < 0:
                    row_of[head], reached[rows] = rows, head
                    lateness[rows, :levels] = 0.0
                    rows += 1
                    key = float(timetable.rank[head])
                    queued = heap_push(keys, queue, queued, key, head)
                lateness[row_of[head], level] = max(lateness[row_of[head], level], passed)
    for row in range(rows):
        row_of[reached[row]] = -1
    return rows
