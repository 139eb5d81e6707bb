"""A CP-SAT model for many vehicles on few different routes, within a short time."""

from collections import defaultdict
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from surefoot.arrays import Wholes
from surefoot_plugins.srdg.traffic import Traffic


class FlowModel:
    """A Boolean for each set of twin routes, hop and step: whether one of them departs then.

    It does not tell twins apart, so a proof need not try each order of them, and its linear
    relaxation can count vehicles in a queue.
    """

    def __init__(self, traffic: Traffic, lead: int) -> None:
        self.model, self._traffic = cp_model.CpModel(), traffic
        self._closes = traffic.last_departures(lead)
        self._departs: dict[int, dict[int, cp_model.IntVar]] = {}
        self._entering: dict[tuple[int, int], list[Any]] = defaultdict(list)
        self._standing: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for twins in traffic.twins:
            self._send(twins[0], len(twins))
        for (node, _), vehicles in self._standing.items():
            if traffic.can_fill[node]:
                self.model.add(sum(vehicles) <= traffic.capacity.item(node))
        self._share_streets()

    @staticmethod
    def size(traffic: Traffic, lead: int) -> float:
        """About how many constraints the model would have."""
        hops = np.concatenate([twins[0] for twins in traffic.twins])
        steps = traffic.last_departures(lead) - traffic.earliest + 1.0
        return float((steps * (3 + traffic.gap * traffic.two_way))[hops].sum())

    def read(self, solver: cp_model.CpSolver) -> Wholes:
        """Twins leave everywhere in their own order."""
        departures = np.zeros(len(self._traffic), np.int64)
        for twins in self._traffic.twins:
            for hops in zip(*twins, strict=True):
                departs = self._departs[hops[0]]
                departures[list(hops)] = [step for step in departs if solver.value(departs[step])]
        return departures

    def _send(self, hops: range, vehicles: int) -> None:
        model, traffic = self.model, self._traffic
        arrives: dict[int, cp_model.IntVar] = {}
        for hop in hops:
            steps = range(traffic.earliest[hop], self._closes[hop] + 1)
            departs = self._departs[hop] = {step: model.new_bool_var("") for step in steps}
            model.add(sum(departs.values()) == vehicles)
            waiting: Any = 0
            for step in steps:
                present = departs[step]
                if hop != hops[0]:
                    present = waiting + arrives.get(step, 0)
                    waiting = model.new_int_var(0, vehicles, "")
                    model.add(waiting == present - departs[step])
                self._standing[traffic.tail.item(hop), step].append(present)
                self._entering[traffic.lane.item(hop), step].append(departs[step])
            arrives = {step + traffic.time.item(hop): departs[step] for step in steps}
        for step, arrival in arrives.items():
            self._standing[traffic.head.item(hops[-1]), step].append(arrival)

    def _share_streets(self) -> None:
        gap = dict(zip(self._traffic.lane.tolist(), self._traffic.gap.tolist(), strict=True))
        entered = {slot: self.model.new_bool_var("") for slot in self._entering}
        for (lane, step), is_entered in entered.items():
            self.model.add(sum(self._entering[lane, step]) == is_entered)
            if lane % 2 and lane - 1 in gap:
                for near in range(step - gap[lane] + 1, step + gap[lane]):
                    if (lane - 1, near) in entered:
                        self.model.add_implication(is_entered, ~entered[lane - 1, near])
