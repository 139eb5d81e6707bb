"""The scheduling problem as a CP-SAT model."""

from itertools import product

import numpy as np
from ortools.sat.python import cp_model

from surefoot.arrays import Wholes
from surefoot_plugins.srdg.traffic import Traffic, groups


class ScheduleModel:
    """Minimizes the lead time, between `least` and `most`."""

    def __init__(self, traffic: Traffic, least: int, most: int) -> None:
        self.traffic, self.model = traffic, cp_model.CpModel()
        self.lead = self.model.new_int_var(least, most, "")
        self.opens = traffic.earliest.tolist()
        self.closes = (traffic.latest + most).tolist()
        self.departures = [
            self.model.new_int_var(opens, closes, "")
            for opens, closes in zip(self.opens, self.closes, strict=True)
        ]
        self._drive_in_time()
        self._share_lanes()
        self._share_nodes()
        self.model.minimize(self.lead)

    def read(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Wholes:
        return np.array([solver.value(departure) for departure in self.departures], np.int64)

    def _drive_in_time(self) -> None:
        traffic, x = self.traffic, self.departures
        for hop in range(len(traffic)):
            self.model.add(x[hop] <= self.lead + int(traffic.latest[hop]))
            if hop and traffic.route[hop - 1] == traffic.route[hop]:
                self.model.add(x[hop] >= x[hop - 1] + int(traffic.time[hop - 1]))

    def _share_lanes(self) -> None:
        lanes, x = groups(self.traffic.lane), self.departures
        for lane, hops in lanes.items():
            self.model.add_all_different(x[hop] for hop in hops)
            if lane % 2:
                gap = int(self.traffic.gap[hops[0]])
                for one, other in product(hops, lanes.get(lane - 1, [])):
                    first = self.model.new_bool_var("")
                    self.model.add(x[other] >= x[one] + gap).only_enforce_if(first)
                    self.model.add(x[one] >= x[other] + gap).only_enforce_if(~first)

    def _share_nodes(self) -> None:
        stays, x = self.traffic.stays, self.departures
        for node, visits in groups(stays.node).items():
            if self.traffic.can_fill[node]:
                intervals = []
                for stay in visits:
                    start = x[stays.enter[stay]] + int(stays.lag[stay])
                    end = x[stays.leave[stay]] + int(stays.hold[stay]) + 1
                    size = self.model.new_int_var(1, max(self.closes), "")
                    intervals.append(self.model.new_interval_var(start, size, end, ""))
                self.model.add_cumulative(
                    intervals, [1] * len(intervals), int(self.traffic.capacity[node])
                )
