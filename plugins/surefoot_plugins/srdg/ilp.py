"""The paper's integer program, (10) to (17), and its linear relaxation."""

import math
from itertools import combinations, permutations
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from surefoot.plugin import Context
from surefoot_plugins.srdg.model import Departures
from surefoot_plugins.srdg.traffic import Traffic, groups

_LP_TOLERANCE = 1e-6


class BigMModel(Departures):
    """Linear constraints only. M is the span of all possible times, since without a lifetime the
    paper's M need not cover an optimal schedule. Nodes that cannot fill get no constraints."""

    def __init__(
        self, model: Any, traffic: Traffic, least: int, most: int, context: Context
    ) -> None:
        super().__init__(model, traffic, least, most, context)
        self.big_m = int((self.closes + traffic.gap).max())
        edge_users = np.bincount(traffic.edge)
        self.count_pairs(int((edge_users * (edge_users - 1)).sum()) // 2)
        self.count_pairs(int((traffic.visits[traffic.can_fill] ** 2).sum()))
        for hops in groups(traffic.lane).values():
            for one, other in combinations(hops, 2):
                self._keep_apart(one, other, 1)
        for one, other in self.oncoming_pairs():
            self._keep_apart(one, other, traffic.gap.item(one))
        for capacity, stays in self.crowded_nodes():
            self._limit_node(capacity, stays)

    def _keep_apart(self, one: int, other: int, gap: int) -> None:
        """Constraint (13)."""
        self.count_pairs(0)
        x, one_first = self.departures, self.model.new_bool_var("")
        self.model.add(x[other] - x[one] + self.big_m * (1 - one_first) >= gap)
        self.model.add(x[one] - x[other] + self.big_m * one_first >= gap)

    def _limit_node(self, capacity: int, stays: list[int]) -> None:
        """Constraints (14) to (16). A route is always there when it arrives itself."""
        finds: dict[int, list[Any]] = {stay: [] for stay in stays}
        for stay, other in permutations(stays, 2):
            self.count_pairs(0)
            before, after, during = (self.model.new_bool_var("") for _ in range(3))
            arrival = self.arrival(stay)
            self.model.add(self.arrival(other) - arrival + self.big_m * (1 - before) >= 1)
            self.model.add(arrival - self.leaving(other) + self.big_m * (1 - after) >= 1)
            self.model.add(before + after + during == 1)
            finds[stay].append(during)
        for others in finds.values():
            self.model.add(sum(others) <= capacity - 1)


class _LinearProgram:
    """Stands in for a CP-SAT model, with every variable continuous."""

    def __init__(self) -> None:
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.add = self.solver.Add
        self.new_int_var = self.solver.NumVar

    def new_bool_var(self, name: str) -> Any:
        return self.solver.NumVar(0, 1, name)


def relaxation_bound(traffic: Traffic, least: int, most: int, context: Context) -> int | None:
    """The relaxation's optimum, rounded up as lead times are whole; None if it was not found."""
    program = _LinearProgram()
    model = BigMModel(program, traffic, least, most, context)
    program.solver.Minimize(model.extra_lead)
    with context.on_stop(program.solver.InterruptSolve):
        if program.solver.Solve() != pywraplp.Solver.OPTIMAL:
            return None
    extra: float = model.extra_lead.solution_value()
    return least + max(0, math.ceil(extra - _LP_TOLERANCE * model.big_m))
