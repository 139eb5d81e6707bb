"""The cheapest timetable under a limit on events: solve the model, attack its answers, repeat.

Every gap in the model is a sum of the data, so some optimum lies on the data's own grid of times,
where CP-SAT searches. On a very fine grid CP-SAT creeps and cannot be stopped, so SCIP takes
those problems, with continuous times.
"""

import math
from fractions import Fraction

import numpy as np
from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

from surefoot.arrays import Floats
from surefoot.cpsat import solve_model
from surefoot.plugin import Stop
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.event_model import BYSTANDERS, EventModel
from surefoot_plugins.dynamic_timetable.linear_program import LinearProgram
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.task import Task

_FINEST_GRID = 1200
_LARGEST_DOMAIN = 1_000_000
_MOST_FLAGS = 100_000
_BATCH = 200
_FIRST_ROUND = 1.0
_SCIP_SETTINGS = "misc/catchctrlc = FALSE\nnumerics/feastol = 1e-8\n"


def minimize(standing: Standing, seed: int) -> None:
    """Search until the timetable is proved best, the solve is stopped or the model too large."""
    search = _Search(standing)
    model, arc_count = search.model, len(standing.task.activities)
    for first in range(0, arc_count, _BATCH):
        if standing.is_over or len(model.flags) > _MOST_FLAGS:
            return
        arcs = range(first, min(first + _BATCH, arc_count))
        model.add_scenarios([[arc] for arc in arcs], standing.shifts)
    steps, latest = _steps_a_delay(standing.task), _latest_shifts(standing)
    # Proving a model that still lacks scenarios is wasted, so rounds start short.
    seconds = _FIRST_ROUND if standing.task.rules.delays > 1 else math.inf
    while not standing.is_over and len(model.flags) <= _MOST_FLAGS:
        started = standing.context.seconds
        if steps and steps * latest.max() <= _LARGEST_DOMAIN:
            is_solved = search.on_the_grid(steps, latest, seconds, seed)
        else:
            is_solved = search.in_continuous_time(latest, seconds)
        if search.add_breaches():
            continue
        if is_solved:
            standing.complete()
        if is_solved or standing.context.seconds - started < seconds / 2:
            return
        seconds *= 3


class _Search:
    """Each way of searching returns whether it solved the model as it stands."""

    def __init__(self, standing: Standing) -> None:
        self.standing, self.task, self.context = standing, standing.task, standing.context
        self.model = EventModel(self.task)
        self._breaches: list[tuple[list[list[int]], Floats]] = []

    def add_breaches(self) -> bool:
        """Add the scenarios that broke the last search's timetables, and say if any is new."""
        known: set[tuple[int, ...]] = set()
        added = 0
        while self._breaches and not self.standing.is_over:
            scenarios, shifts = self._breaches.pop()
            fresh = [arcs for arcs in scenarios if tuple(arcs) not in known]
            known.update(map(tuple, fresh))
            added += self.model.add_scenarios(fresh, shifts)
        return added > 0

    def on_the_grid(self, steps: int, latest: Floats, seconds: float, seed: int) -> bool:
        task, model, unit = self.task, cp_model.CpModel(), self.task.rules.max_delay / steps
        shifts = [model.new_int_var(0, math.ceil(most * steps), "") for most in latest]
        flags = [model.new_bool_var("") for _ in self.model.flags]
        for row in self.model.rows:
            if self.context.stopped:
                return False
            scale = steps if row.shifts else 1
            terms = [factor * shifts[event] for event, factor in row.shifts]
            terms += [scale * factor * flags[flag] for flag, factor in row.flags]
            model.add(sum(terms) >= round(scale * row.least))
        costs, cost_unit = _scaled_costs(task.costs)
        model.minimize(cp_model.LinearExpr.weighted_sum(shifts, costs))

        def raise_bound(bound: float) -> None:
            self.standing.raise_bound(bound * unit * cost_unit, "Searching")

        start = self.standing.shifts
        hints = [*np.round(start / unit).astype(int).tolist(), *self.model.flag_values(start)]
        for variable, value in zip([*shifts, *flags], hints, strict=True):
            model.add_hint(variable, value)
        solver, status = solve_model(
            model,
            self.context,
            seconds=seconds,
            on_solution=lambda found: self._attack(
                task.mended(unit * np.array([found.value(shift) for shift in shifts]))
            ),
            on_bound=raise_bound,
            random_seed=seed,
            absolute_gap_limit=0.0,
        )
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise_bound(solver.best_objective_bound)
        return status == cp_model.OPTIMAL and not self.context.stopped

    def in_continuous_time(self, latest: Floats, seconds: float) -> bool:
        task, solver = self.task, pywraplp.Solver.CreateSolver("SCIP")
        solver.SetSolverSpecificParametersAsString(_SCIP_SETTINGS)
        shifts = [solver.NumVar(0.0, most, "") for most in latest.tolist()]
        flags = [solver.BoolVar("") for _ in self.model.flags]
        for row in self.model.rows:
            if self.context.stopped:
                return False
            constraint = solver.Constraint(row.least, math.inf)
            for variables, terms in ((shifts, row.shifts), (flags, row.flags)):
                for index, factor in terms:
                    constraint.SetCoefficient(variables[index], factor)
        heaviest = float(np.abs(task.costs).max())
        for shift, cost in zip(shifts, (task.costs / heaviest).tolist(), strict=True):
            solver.Objective().SetCoefficient(shift, cost)
        start = self.standing.shifts
        hints = [*(start / task.rules.max_delay), *self.model.flag_values(start)]
        solver.SetHint([*shifts, *flags], list(map(float, hints)))
        exactly = pywraplp.MPSolverParameters()
        exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0.0)
        # SCIP reports nothing while it runs, so a tenth of the time is kept to use its answer.
        last_call = 0.9 * min(self.context.remaining, 1e9)
        solver.SetTimeLimit(1 + int(1000 * min(seconds, last_call)))
        with self.context.on_stop(solver.InterruptSolve):
            status = solver.Solve(exactly)
        if status in (solver.OPTIMAL, solver.FEASIBLE):
            bound = solver.Objective().BestBound() * heaviest * task.rules.max_delay
            self.standing.raise_bound(bound, "Searching")
            self._attack_cheapest_with([flag.solution_value() > 0.5 for flag in flags])
        if status != solver.OPTIMAL and solver.WallTime() >= 1000 * last_call:
            self.context.stop(Stop.TIME_LIMIT)
        return bool(status == solver.OPTIMAL)

    def _attack_cheapest_with(self, flag_values: list[bool]) -> None:
        """A flag that is nearly 1 would leave its event slightly late, so fix them and solve."""
        program = LinearProgram(self.task, self.context)
        for gaps, is_kept in zip(self.model.flags, flag_values, strict=True):
            if is_kept and len(gaps) == 1:
                program.add_row([(gaps[0].event, 1.0), (gaps[0].origin, -1.0)], gaps[0].least)
        shifts = program.solve()
        if shifts is not None:
            self._attack(shifts)

    def _attack(self, shifts: Floats) -> None:
        standing, task = self.standing, self.task
        if task.cost(shifts) < standing.cost and not standing.offer(shifts, "Searching"):
            adversary = Adversary(task, shifts, self.context.stop_flag)
            breaches = adversary.breaches(task.rules.limit + BYSTANDERS)
            self._breaches.append((breaches.tolist(), shifts))


def _steps_a_delay(task: Task) -> int | None:
    """Into how many steps to cut a delay so that every spare time is whole; None if too many."""
    steps = 1
    for ratio in np.unique(task.arcs.spare / task.rules.max_delay).tolist():
        fraction = Fraction(ratio).limit_denominator(_FINEST_GRID)
        steps = math.lcm(steps, fraction.denominator)
        if abs(fraction - ratio) > 1e-10 or steps > _FINEST_GRID:
            return None
    return steps


def _latest_shifts(standing: Standing) -> Floats:
    """Some optimum has no larger shifts. In delays."""
    task, max_delay = standing.task, standing.task.rules.max_delay
    if not task.minimizes_activities:
        return standing.strict / max_delay
    # A longer pause between one event and the next could be closed up at no cost or risk.
    pause = task.network.durations.max() + task.rules.delays * max_delay
    soonest = task.network.soonest[task.events]
    return (soonest.max() + len(soonest) * pause - soonest) / max_delay


def _scaled_costs(costs: Floats) -> tuple[list[float], float]:
    """The costs and their unit. CP-SAT takes integers as they are, and rounds others to 1e-6."""
    heaviest = float(np.abs(costs).max())
    if np.all(costs == np.round(costs)) and heaviest < 2**16:
        return costs.astype(np.int64).tolist(), 1.0
    return (1000 * costs / heaviest).tolist(), heaviest / 1000
