"""The linear program of a timetable, to which rows are added between solves."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from surefoot.arrays import Floats
from surefoot.plugin import Context
from surefoot_plugins.dynamic_timetable.task import Task

MOST_ARCS = 150_000
"""Beyond this, the simplex method is of no use within any patience."""
# Without presolve, the dual simplex method goes on from its last basis.
_SETTINGS = "use_preprocessing:false use_dual_simplex:true use_scaling:false"


class LinearProgram:
    """Variable v is the shift of event v, in units of `unit`; every arc has its least duration."""

    def __init__(self, task: Task, context: Context) -> None:
        self.task, self._context = task, context
        self.unit = task.rules.max_delay or float(task.arcs.spare.max(initial=0.0)) or 1.0
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(_SETTINGS)
        self._variables: list[Any] = []
        self._arc_rows: list[Any] = []
        self.values = np.zeros(0)
        """Of all variables, after a solve."""
        objective = self._solver.Objective()
        for cost in (task.costs / (np.abs(task.costs).max() or 1.0)).tolist():
            objective.SetCoefficient(self._variables[self.add_variable()], cost)
        _, tails, heads, spare = task.arcs
        for tail, head, room in zip(tails.tolist(), heads.tolist(), spare.tolist(), strict=True):
            self._arc_rows.append(self.add_row([(head, 1.0), (tail, -1.0)], -room / self.unit))

    def add_variable(self, highest: float = math.inf) -> int:
        """A variable from 0 up, which costs nothing."""
        self._variables.append(self._solver.NumVar(0.0, highest, ""))
        return len(self._variables) - 1

    def add_row(self, terms: Iterable[tuple[int, float]], least: float) -> Any:
        """The sum of factor × variable is at least `least`. No variable may come twice."""
        row = self._solver.Constraint(least, math.inf)
        for variable, factor in terms:
            row.SetCoefficient(self._variables[variable], factor)
        return row

    def require_slack(self, slack: Floats) -> None:
        """At least this much on each arc, in place of what was required before."""
        for row, least in zip(self._arc_rows, slack - self.task.arcs.spare, strict=True):
            row.SetLb(float(least) / self.unit)

    def solve(self, seconds: float = math.inf) -> Floats | None:
        """The cheapest timetable; None if stopped, out of time or defeated by rounding."""
        if self._context.stopped or seconds <= 0:
            return None
        self._solver.SetTimeLimit(1 + int(1000 * min(seconds, 1e9)))
        with self._context.on_stop(self._solver.InterruptSolve):
            if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
                return None
        self.values = np.array([variable.solution_value() for variable in self._variables])
        return self.task.mended(self.values[: len(self.task.events)] * self.unit)
