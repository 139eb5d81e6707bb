"""Finds the scenarios that do a timetable most damage, by branch and bound.

Delays are chosen in the order of their arcs. The next one either strikes a train that is already
late, and so grows a chain, or opens a new chain. Chains together do at most the sum of their
damages, so the worst damage of k delays, found for k = 1, 2, ... in turn, bounds the search for
more. A chain need only open at an event with slack on every arc into it: otherwise delaying the
arc without slack does at least as much.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.dynamic_timetable.spreading import Spread, follow, spread_of
from surefoot_plugins.dynamic_timetable.task import Task
from surefoot_plugins.timetables.robustness import DEEPEST, MOST_BRANCHINGS

# Verification must be able to repeat a proof, though it branches in another order.
_BRANCHINGS = MOST_BRANCHINGS // 10
_BRANCHINGS_FOR_A_CHAIN = 30
_PROOF_STEPS = 1_000_000_000
_REPORT_STEPS = 20_000_000
_NEVER = np.zeros(1, np.bool_)


@dataclass(frozen=True, eq=False)
class Worst:
    """The worst scenario found, as arcs. No scenario does more damage than `bound`."""

    scenario: Wholes
    damage: float
    bound: float


class _Openers(NamedTuple):
    arcs: Wholes
    reach: Floats
    """[i, j]: at most what a chain of j + 1 delays does that opens on `arcs[i]`."""
    longest: Floats
    """[j]: the most of `reach[:, j]`."""


class _Hunt(NamedTuple):
    """What one search looks for."""

    size: int
    """The most delays in a scenario."""
    above: float
    """Scenarios that do no more damage are of no interest."""
    enough: float
    """A scenario that does more needs no bettering."""
    for_each_opener: bool
    one_chain: bool
    branchings: int
    """The most in all or, with `one_chain`, for each opener."""


class _Moves(NamedTuple):
    """A stack of the delays still to try: each after `depths` chosen ones, with its bound."""

    arcs: Wholes
    depths: Wholes
    bounds: Floats


class Adversary:
    """Attacks one timetable. Its effort is capped, and it gives up when the flag is raised."""

    def __init__(self, task: Task, shifts: Floats, stop_flag: Flags | None = None) -> None:
        """Without a flag the effort is small, enough for a report."""
        self.spread = spread_of(task, shifts)
        self._rules = rules = task.rules
        self._stop_flag = _NEVER if stop_flag is None else stop_flag
        self._steps = np.array([_REPORT_STEPS if stop_flag is None else _PROOF_STEPS])
        self._exposed = self.spread.slack < rules.max_delay - rules.tolerance
        is_pressed = np.zeros(len(shifts), dtype=bool)
        is_pressed[task.arcs.heads[self.spread.slack == 0]] = True
        self._may_open = self._exposed & ~is_pressed[task.arcs.tails]

    def finds_no_breach(self) -> bool:
        """Whether the timetable is proved robust."""
        rules = self._rules
        if rules.counts_events and rules.limit >= len(self.spread.visited):
            return True
        return self._worst(rules.allowed, rules.allowed).bound <= rules.allowed

    def worst(self) -> Worst:
        return self._worst(0.0, np.inf)

    def breaches(self, enough: float) -> Wholes:
        """Scenarios past the limit, at most one for each opener: rows of arcs, padded with -1."""
        rules = self._rules
        if rules.delays == len(self._exposed):
            everything = self._delay_everything()
            return everything.scenario[None][: int(everything.damage > rules.allowed)]
        # Any exposed arc may open here: more scenarios a call save rounds of the search.
        openers = self._openers(self._exposed, enough)
        most, _ = self._climb(openers, rules.delays - 1, 0.0, enough)
        hunt = _Hunt(rules.delays, rules.allowed, enough, True, False, _BRANCHINGS)
        scenarios, damages, _ = self._hunt(openers, most, hunt)
        return scenarios[damages > rules.allowed]

    def chains(self, least: Floats, enough: float) -> Wholes:
        """For each arc and each k, a bad chain of up to k delays, if it passes `least[k - 1]`."""
        openers = self._openers(self._exposed, enough)
        found = []
        for size, above in enumerate(least.tolist(), start=1):
            hunt = _Hunt(size, above, enough, True, True, _BRANCHINGS_FOR_A_CHAIN + size)
            scenarios, damages, _ = self._hunt(openers, np.zeros(size), hunt)
            found.append(scenarios[damages > above])
        return np.unique(np.concatenate(found), axis=0)

    def _worst(self, above: float, enough: float) -> Worst:
        """Damage up to `above` need only be bounded, and the search may end past `enough`."""
        delays = self._rules.delays
        if delays == len(self._exposed):
            return self._delay_everything()
        openers = self._openers(self._may_open, enough)
        most = [0.0]
        for size in range(1, delays + 1):
            most.append(float(np.max(openers.longest[:size] + most[::-1])))
        if most[-1] <= above or openers.longest[0] > enough:
            return Worst(np.empty(0, np.int64), 0.0, most[-1])
        return self._climb(openers, delays, above, enough)[1]

    def _delay_everything(self) -> Worst:
        arcs, damage = np.arange(len(self._exposed)), np.zeros(1)
        follow(self.spread, arcs, damage, np.inf)
        return Worst(arcs, damage[0], damage[0])

    def _climb(
        self, openers: _Openers, delays: int, above: float, enough: float
    ) -> tuple[Floats, Worst]:
        """Bounds on the damage of 0, 1, ... `delays` delays, and the worst scenario found."""
        most = np.zeros(delays + 1)
        most[1:2] = openers.longest[0]
        scenario, damage = openers.arcs[:1], openers.reach[:, 0].max(initial=0.0)
        for size in range(2, delays + 1):
            most[size] = np.max(openers.longest[:size] + most[size - 1 :: -1])
            if damage > enough:
                continue
            floor = max(damage, above if size == delays else 0.0)
            hunt = _Hunt(size, floor, enough, False, False, _BRANCHINGS // (delays - 1) + size)
            scenarios, damages, complete = self._hunt(openers, most, hunt)
            if damages.max(initial=0.0) > damage:
                scenario, damage = scenarios[np.argmax(damages)], damages.max()
            if complete and damage <= enough and size <= DEEPEST and most[1] < np.inf:
                most[size] = max(damage, floor)
        return most, Worst(scenario[scenario >= 0], float(damage), float(most[-1]))

    def _openers(self, may_open: Flags, enough: float) -> _Openers:
        arcs = np.flatnonzero(may_open)
        reach, measured = _reach(self.spread, arcs, enough, self._steps, self._stop_flag)
        order = np.argsort(-reach[:measured, 0], kind="stable")
        return _Openers(arcs[order], reach[order], reach.max(axis=0, initial=0.0))

    def _hunt(self, openers: _Openers, most: Floats, hunt: _Hunt) -> tuple[Wholes, Floats, bool]:
        return _hunt(self.spread, openers, most, hunt, self._steps, self._stop_flag)


@kernel
def _reach(
    spread: Spread, arcs: Wholes, enough: float, steps: Wholes, stop_flag: Flags
) -> tuple[Floats, int]:
    """Infinite for the arcs that it did not get to; also returns how many it did."""
    reach = np.full((len(arcs), spread.rules.delays), np.inf)
    for row in range(len(arcs)):
        if steps[0] < 0 or should_stop(stop_flag):
            return reach, row
        visited = follow(spread, arcs[row : row + 1], reach[row], enough)
        steps[0] -= visited * (1 + spread.rules.delays // 8)
    return reach, len(arcs)


@kernel
def _hunt(
    spread: Spread, openers: _Openers, most: Floats, hunt: _Hunt, steps: Wholes, stop_flag: Flags
) -> tuple[Wholes, Floats, bool]:
    """For each opener, the worst scenario noted that starts there, and its damage.

    Also whether the search was complete. `most[k]` bounds the damage of any k delays.
    """
    scenarios = np.full((len(openers.arcs), spread.rules.delays), -1, np.int64)
    damages = np.zeros(len(openers.arcs))
    chosen, wave = np.empty(hunt.size, np.int64), np.empty(hunt.size)
    rest = np.empty(hunt.size)
    room = 2 * hunt.size * len(spread.slack) + 1
    moves = _Moves(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))
    to_beat, branchings = hunt.above, 0
    for row in range(len(openers.arcs)):
        to_beat = hunt.above if hunt.for_each_opener else to_beat
        branchings = 0 if hunt.one_chain else branchings
        moves.arcs[0], moves.depths[0], pending = openers.arcs[row], 0, 1
        moves.bounds[0] = _best_split(openers.reach[row], most, hunt.size - 1)
        while pending and to_beat <= hunt.enough and branchings <= hunt.branchings:
            pending -= 1
            if moves.bounds[pending] <= to_beat * (1 + 1e-12):
                continue
            if steps[0] < 0 or should_stop(stop_flag):
                return scenarios, damages, False
            size = moves.depths[pending] + 1
            chosen[size - 1], left = moves.arcs[pending], hunt.size - size
            visited = follow(spread, chosen[:size], wave[: left + 1], hunt.enough)
            steps[0] -= visited * (1 + left // 8)
            if wave[0] > to_beat:
                to_beat = damages[row] = wave[0]
                for index in range(hunt.size):
                    scenarios[row, index] = chosen[index] if index < size else -1
            bound = _best_split(wave, most, left)
            if bound > to_beat * (1 + 1e-12):
                branchings += 1
                if not hunt.one_chain:
                    # rest[j]: at most what all else does, beside a new chain of j + 1 delays.
                    for more in range(left):
                        rest[more] = _best_split(wave, most, left - 1 - more)
                    if _best_pair(openers.longest, rest[:left]) > to_beat * (1 + 1e-12):
                        steps[0] -= len(openers.arcs) // 8
                        pending = _push_openers(
                            spread, openers, rest[:left], chosen[:size], to_beat, moves, pending
                        )
                pending = _push_followers(spread, visited, chosen[:size], bound, moves, pending)
    return scenarios, damages, branchings <= hunt.branchings


@kernel
def _best_split(wave: Floats, most: Floats, left: int) -> float:
    """At most what `left` more delays lead to: some grow the chains, the others open new ones."""
    bound = 0.0
    for growing in range(left + 1):
        bound = max(bound, wave[growing] + most[left - growing])
    return bound


@kernel
def _best_pair(reach: Floats, rest: Floats) -> float:
    bound = 0.0
    for more in range(len(rest)):
        bound = max(bound, reach[more] + rest[more])
    return bound


@kernel
def _push_openers(
    spread: Spread,
    openers: _Openers,
    rest: Floats,
    chosen: Wholes,
    to_beat: float,
    moves: _Moves,
    pending: int,
) -> int:
    """The later openers that leave an event that is on time, the worst on top."""
    for row in range(len(openers.arcs) - 1, -1, -1):
        event = spread.arcs.tails[openers.arcs[row]]
        if openers.arcs[row] > chosen[-1] and spread.late_in[event] != spread.runs[0]:
            bound = _best_pair(openers.reach[row], rest)
            if bound > to_beat:
                moves.arcs[pending], moves.depths[pending] = openers.arcs[row], len(chosen)
                moves.bounds[pending] = bound
                pending += 1
    return pending


@kernel
def _push_followers(
    spread: Spread, visited: int, chosen: Wholes, bound: float, moves: _Moves, pending: int
) -> int:
    """The arcs that leave late events, so that the earliest is tried first."""
    offsets = spread.arcs.offsets
    for index in range(visited - 1, -1, -1):
        event = spread.visited[index]
        if spread.lateness[event, 0] > 0.0:
            for arc in range(offsets[event + 1] - 1, max(offsets[event] - 1, chosen[-1]), -1):
                moves.arcs[pending], moves.depths[pending] = arc, len(chosen)
                moves.bounds[pending] = bound
                pending += 1
    return pending
