"""The cheapest timetable under a limit on events: CP-SAT, with scenarios on demand.

A scenario leaves an event alone exactly if the event is planned far enough after the start of
each delayed arc. Each such distance has a literal, shared by the scenarios that need it. The
distances are sums of the data, so some optimum lies on the data's own grid of times.
"""

import heapq
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from surefoot.arrays import Floats
from surefoot.cpsat import solve_model
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.linear_program import LinearProgram
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.task import Task

_FINEST_GRID = 2**22
_MOST_STEPS = 2**44
_MOST_LITERALS = 200_000
_BYSTANDERS = 40
"""How many events that a scenario does not yet move are put in its row, to save rounds."""


class _Distance(NamedTuple):
    """What an event's shift must exceed an origin's by to be on time, along the worst path."""

    steps: int
    delays: int
    arcs: int
    previous: int
    """The event before on that path, or -1 if the last arc is delayed."""
    exact: float
    """`steps` in true time."""


def minimize(standing: Standing, seed: int) -> None:
    """Search until the timetable is proved best, the solve is stopped or the model too large."""
    task, context = standing.task, standing.context
    steps_a_delay, is_exact = _grid(task)
    unit = task.rules.max_delay / steps_a_delay
    latest = _latest_shifts(standing) / unit
    if max(latest.max(), task.arcs.spare.max() / unit) * len(latest) > _MOST_STEPS:
        return
    model = _Model(task, steps_a_delay, latest)
    start = np.round(standing.shifts / unit).astype(np.int64).tolist()
    for arc in range(len(task.activities)):
        if context.stopped or len(model.literals) > _MOST_LITERALS:
            return
        model.add_scenario((arc,), start)
    while not standing.is_over and len(model.literals) <= _MOST_LITERALS:
        if not _Round(standing, model, unit, is_exact).run(seed):
            return


class _Round:
    """One search of the model. Every timetable that it finds is attacked."""

    def __init__(self, standing: Standing, model: "_Model", unit: float, is_exact: bool) -> None:
        self.standing, self.model, self.unit, self.is_exact = standing, model, unit, is_exact
        self.breaches: dict[tuple[int, ...], list[int]] = {}

    def run(self, seed: int) -> bool:
        """Returns whether scenarios were added, so that another round is worth it."""
        standing, model = self.standing, self.model
        model.hint(np.round(standing.shifts / self.unit).astype(np.int64).tolist())
        solver, status = solve_model(
            model.model,
            standing.context,
            on_solution=self._attack,
            on_bound=self._raise_bound,
            random_seed=seed,
            absolute_gap_limit=0.0,
            **PARAMS,
        )
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._raise_bound(solver.best_objective_bound)
        added = [model.add_scenario(*breach) for breach in self.breaches.items()]
        if status == cp_model.OPTIMAL and not any(added) and not standing.context.stopped:
            standing.complete()
        return any(added)

    def _raise_bound(self, steps: float) -> None:
        self.standing.raise_bound(steps * self.unit, "Searching")

    def _attack(self, found: cp_model.CpSolverSolutionCallback) -> None:
        standing, task = self.standing, self.standing.task
        steps = [found.value(shift) for shift in self.model.shifts]
        shifts = task.mended(np.array(steps) * self.unit)
        if not self.is_exact:
            shifts = self._off_the_grid(steps, shifts)
        if task.cost(shifts) >= standing.cost or standing.offer(shifts, "Searching"):
            return
        adversary = Adversary(task, shifts, standing.context.stop_flag)
        for scenario in adversary.breaches(task.rules.limit + _BYSTANDERS).tolist():
            self.breaches[tuple(arc for arc in scenario if arc >= 0)] = steps

    def _off_the_grid(self, steps: list[int], shifts: Floats) -> Floats:
        """The cheapest timetable in the true times that keeps the distances kept on the grid."""
        program = LinearProgram(self.standing.task, self.standing.context)
        for (origin, event, least), exact in self.model.exact_distances.items():
            if steps[event] - steps[origin] >= least:
                program.add_row([(event, 1.0), (origin, -1.0)], exact / program.unit)
        solved = program.solve()
        return shifts if solved is None else solved


PARAMS = {}


class _Model:
    def __init__(self, task: Task, steps_a_delay: int, latest: Floats) -> None:
        self.model = cp_model.CpModel()
        self.shifts = [self.model.new_int_var(0, math.ceil(most) + 1, "") for most in latest]
        self.literals: dict[tuple[int, int, int], cp_model.IntVar] = {}
        self.exact_distances: dict[tuple[int, int, int], float] = {}
        self._rows: set[frozenset[int]] = set()
        self._conjunctions: dict[tuple[tuple[int, int, int], ...], cp_model.IntVar] = {}
        self._delay, self._limit = steps_a_delay, int(task.rules.limit)
        self._max_delay = task.rules.max_delay
        self._offsets, self._tails, self._heads, self._exact_spare = (a.tolist() for a in task.arcs)
        # Rounding the spare time up only loosens the model, so its bound holds.
        spare = task.arcs.spare * steps_a_delay / task.rules.max_delay
        self._spare = np.ceil(spare - 1e-8 * steps_a_delay).astype(np.int64).tolist()
        for tail, head, room in zip(self._tails, self._heads, self._spare, strict=True):
            self.model.add(self.shifts[head] - self.shifts[tail] >= -room)
        self.model.minimize(cp_model.LinearExpr.weighted_sum(self.shifts, _plain(task.costs)))

    def hint(self, steps: list[int]) -> None:
        self.model.clear_hints()
        for shift, value in zip(self.shifts, steps, strict=True):
            self.model.add_hint(shift, value)
        kept = {key: steps[key[1]] - steps[key[0]] >= key[2] for key in self.literals}
        for key, literal in self.literals.items():
            self.model.add_hint(literal, kept[key])
        for keys, literal in self._conjunctions.items():
            self.model.add_hint(literal, all(kept[key] for key in keys))

    def add_scenario(self, scenario: tuple[int, ...], steps: list[int]) -> bool:
        """Hold the scenario to the limit, on the events that it moves or nearly moves in `steps`.

        Returns whether that is new.
        """
        region = self._region(scenario, steps)
        if len(region) <= self._limit:
            return False
        on_time = [self._on_time(event, region) for event in region]
        row = frozenset(literal.index for literal in on_time)
        if row in self._rows:
            return False
        self._rows.add(row)
        self.model.add(sum(on_time) >= len(on_time) - self._limit)
        return True

    def _region(
        self, scenario: tuple[int, ...], steps: list[int]
    ) -> dict[int, dict[int, _Distance]]:
        """For each event in reach, its distance from each origin."""
        distances: dict[int, dict[int, _Distance]] = {self._tails[arc]: {} for arc in scenario}
        waiting = sorted(distances)
        region, moved, bystanders = {}, 0, 0
        while waiting and moved <= self._limit + _BYSTANDERS:
            event = heapq.heappop(waiting)
            own = distances[event]
            if own:
                lateness = max(steps[o] + d.steps for o, d in own.items()) - steps[event]
                moved, bystanders = moved + (lateness > 0), bystanders + (lateness <= 0)
                if lateness > 0 or (bystanders <= _BYSTANDERS and lateness > -2 * self._delay):
                    region[event] = own
                else:
                    own = {}
            for arc in range(self._offsets[event], self._offsets[event + 1]):
                is_delayed = arc in scenario
                starts = {**own, event: _Distance(0, 0, 0, -1, 0.0)} if is_delayed else own
                for origin, start in starts.items():
                    if start.arcs > self._limit:
                        continue
                    distance = _Distance(
                        start.steps + is_delayed * self._delay - self._spare[arc],
                        start.delays + is_delayed,
                        start.arcs + 1,
                        -1 if is_delayed else event,
                        start.exact + is_delayed * self._max_delay - self._exact_spare[arc],
                    )
                    if self._heads[arc] not in distances:
                        heapq.heappush(waiting, self._heads[arc])
                    there = distances.setdefault(self._heads[arc], {})
                    there[origin] = max(distance, there.get(origin, distance))
        return region

    def _on_time(self, event: int, region: dict[int, dict[int, _Distance]]) -> cp_model.IntVar:
        keys = tuple(sorted((origin, event, d.steps) for origin, d in region[event].items()))
        for key in keys:
            if key not in self.literals:
                self._add_literal(key, region)
        if len(keys) == 1:
            return self.literals[keys[0]]
        if keys not in self._conjunctions:
            self._conjunctions[keys] = both = self.model.new_bool_var("")
            self.model.add_min_equality(both, [self.literals[key] for key in keys])
        return self._conjunctions[keys]

    def _add_literal(
        self, key: tuple[int, int, int], region: dict[int, dict[int, _Distance]]
    ) -> None:
        origin, event, least = key
        distance = region[event][origin]
        self.literals[key] = kept = self.model.new_bool_var("")
        self.exact_distances[key] = distance.exact
        # Without the literal the arcs alone keep all of the distance but the delays.
        delays = distance.delays * self._delay
        self.model.add(self.shifts[event] - self.shifts[origin] - delays * kept >= least - delays)
        if distance.previous >= 0:
            earlier = region[distance.previous][origin]
            self.model.add_implication(
                self.literals[origin, distance.previous, earlier.steps], kept
            )
        if distance.delays == 1 and distance.arcs > self._limit:
            self.model.add(kept == 1)


def _grid(task: Task) -> tuple[int, bool]:
    """Into how many steps to cut a delay, and whether all spare times are whole steps."""
    steps = 1
    for ratio in np.unique(task.arcs.spare / task.rules.max_delay).tolist():
        fraction = Fraction(ratio).limit_denominator(10_000)
        steps = math.lcm(steps, fraction.denominator)
        if abs(fraction - ratio) > 1e-9 or steps > _FINEST_GRID:
            return _FINEST_GRID, False
    return steps, True


def _latest_shifts(standing: Standing) -> Floats:
    """Some optimum has no larger shifts."""
    task = standing.task
    if not task.minimizes_activities:
        return standing.strict
    # A longer pause between one event and the next could be closed up at no cost or risk.
    pause = task.network.durations.max() + task.rules.delays * task.rules.max_delay
    soonest = task.network.soonest[task.events]
    return soonest.max() + len(soonest) * pause - soonest


def _plain(costs: Floats) -> list[float]:
    """Whole costs as integers, which CP-SAT then takes without scaling."""
    are_whole = np.all(costs == np.round(costs)) and np.abs(costs).max() < 2**16
    return list(costs.astype(np.int64).tolist() if are_whole else costs.tolist())
