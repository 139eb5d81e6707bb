"""Runs CP-SAT under a solve's time limit, stop signal and share of the cores."""

import math
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from surefoot.context import Context


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[cp_model.CpSolverSolutionCallback], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)


def solve_model(
    model: cp_model.CpModel,
    context: Context,
    *,
    seconds: float = math.inf,
    on_solution: Callable[[cp_model.CpSolverSolutionCallback], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
    **parameters: Any,
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    """Search for at most `seconds`. `parameters` are CP-SAT's own, such as `num_workers`.

    Compare objective and bound before calling the result optimal: a stopped search may
    report OPTIMAL.
    """
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = context.threads
    # Left on, CP-SAT would take over the process's Ctrl-C handler.
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = 0.0 if context.stopped else seconds
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = on_bound
    with context.on_stop(solver.stop_search):
        status = solver.solve(model, _Listener(on_solution) if on_solution else None)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model: {model.validate() or solver.solution_info()}")
    return solver, status
