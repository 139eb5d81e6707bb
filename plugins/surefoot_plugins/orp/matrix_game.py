"""The game on a growing set of routes, as a linear program."""

import numpy as np
from ortools.linear_solver import pywraplp

from surefoot.arrays import Floats
from surefoot_plugins.orp.mix import Mix
from surefoot_plugins.orp.survey import Outcomes

_NEGLIGIBLE = 1e-12


class MatrixGame:
    """Minimize the mix's length plus the most that one failure adds to it.

    Lengths are taken from `least` and in units of `scale`, so that the program is well scaled.
    """

    def __init__(self, edge_count: int, least: float, scale: float) -> None:
        self._edge_count, self._least, self._scale = edge_count, least, scale
        self._program = program = pywraplp.Solver.CreateSolver("GLOP")
        # Without presolve, each solve starts from the last one's basis.
        program.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self._added = program.NumVar(0, program.infinity(), "")
        program.Objective().SetCoefficient(self._added, 1)
        program.Objective().SetMinimization()
        self._total = program.Constraint(1, 1)
        self._rows: dict[int, pywraplp.Constraint] = {}
        self._columns: dict[bytes, tuple[Outcomes, pywraplp.Variable]] = {}

    def __len__(self) -> int:
        return len(self._columns)

    def add(self, route: Outcomes) -> bool:
        """Let the traveller take this route too. False if they already could."""
        program, key = self._program, route.trip.edges.tobytes()
        if key in self._columns:
            return False
        share = program.NumVar(0, program.infinity(), "")
        self._columns[key] = route, share
        self._total.SetCoefficient(share, 1)
        program.Objective().SetCoefficient(share, (route.length - self._least) / self._scale)
        added = np.nan_to_num(route.if_failed - route.length) / self._scale
        matters = np.abs(added) > _NEGLIGIBLE
        for edge, amount in zip(route.trip.edges[matters].tolist(), added[matters], strict=True):
            if edge not in self._rows:
                self._rows[edge] = program.Constraint(0, program.infinity())
                self._rows[edge].SetCoefficient(self._added, 1)
            self._rows[edge].SetCoefficient(share, -amount)
        return True

    def interrupt(self) -> None:
        self._program.InterruptSolve()

    def equilibrium(self) -> tuple[Mix, Floats] | None:
        """The traveller's mix and the opponent's chance for each edge; None if the solve failed."""
        if self._program.Solve() != pywraplp.Solver.OPTIMAL:
            return None
        routes, variables = zip(*self._columns.values(), strict=True)
        shares = np.array([variable.solution_value() for variable in variables])
        used = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > _NEGLIGIBLE)]
        chances = np.zeros(self._edge_count)
        chances[list(self._rows)] = [row.dual_value() for row in self._rows.values()]
        chances[chances < _NEGLIGIBLE] = 0
        mix = Mix([routes[place] for place in used], shares[used] / shares[used].sum())
        return mix, chances / max(1.0, chances.sum())
