"""The best schedule and bound of a running search, and the solution that they make."""

import threading
from functools import partial

import numpy as np

from surefoot.arrays import Wholes
from surefoot.plugin import Context, Path, Problem, Solution, Status, Table
from surefoot_plugins.srdg.bottleneck import describe_bottleneck
from surefoot_plugins.srdg.bounds import Bound
from surefoot_plugins.srdg.occupancy import node_loads
from surefoot_plugins.srdg.traffic import Traffic
from surefoot_plugins.srdg.wording import advice, span


class Incumbent:
    """Takes schedules and bounds from any thread, keeps the best, and streams them."""

    def __init__(
        self, problem: Problem, traffic: Traffic, context: Context, departures: Wholes, bound: Bound
    ) -> None:
        self.problem, self.traffic, self.context = problem, traffic, context
        self.departures, self.lead, self.bound = departures, traffic.lead(departures), bound
        self._lock = threading.Lock()
        self._announce_schedule()

    @property
    def is_proved(self) -> bool:
        return self.bound.lead >= self.lead

    @property
    def is_done(self) -> bool:
        return self.is_proved or self.context.stopped

    def offer_schedule(self, departures: Wholes) -> None:
        lead = self.traffic.lead(departures)
        with self._lock:
            if lead < self.lead:
                self.departures, self.lead = departures.copy(), lead
                self._announce_schedule()

    def offer_bound(self, bound: Bound) -> None:
        with self._lock:
            if bound.lead > self.bound.lead:
                self.bound = bound
                self.context.progress("Raised the bound", objective=self.lead, bound=bound.lead)

    def _announce_schedule(self) -> None:
        self.context.progress("Found a schedule", objective=self.lead, bound=self.bound.lead)
        if not self.is_proved:
            self.context.improve(
                partial(solution_of, self.problem, self.traffic, self.departures, self.bound)
            )


def solution_of(problem: Problem, traffic: Traffic, departures: Wholes, bound: Bound) -> Solution:
    lead, alone = traffic.lead(departures), int(traffic.lead_alone.max())
    arrivals = departures + traffic.time
    spare = traffic.deadline + lead - arrivals
    slack = np.full(problem.edge_count, np.inf)
    np.minimum.at(slack, traffic.edge, spare)
    loads = node_loads(traffic.stays.node, *traffic.stays.spans(departures))
    peak_load = np.zeros(problem.node_count, np.int64)
    np.maximum.at(peak_load, loads.node, loads.load)

    words, blame = describe_bottleneck(problem, traffic, bound)
    message = f"{advice(problem, lead)}."
    if bound.lead < lead:
        message += f" A better schedule could save at most {span(problem, lead - bound.lead)}."
    return Solution(
        status=Status.OPTIMAL if bound.lead == lead else Status.FEASIBLE,
        objective=lead,
        bound=bound.lead,
        message=f"{message} Bottleneck: {words}.",
        metrics={
            "fits": lead <= 0,
            "nominal_objective": alone,
            "price_of_robustness": lead / alone if alone else None,
            "gap": lead - bound.lead,
            "last_arrival": arrivals.max(),
        },
        nodes={"peak_load": peak_load},
        edges={"vehicles": np.bincount(traffic.edge, minlength=problem.edge_count), "slack": slack},
        paths=_paths(problem, traffic, departures),
        tables={"schedule": _schedule(problem, traffic, departures, spare)},
        blame=blame,
    )


def _paths(problem: Problem, traffic: Traffic, departures: Wholes) -> list[Path]:
    tails, heads = problem.ids_of(traffic.tail), problem.ids_of(traffic.head)
    first = traffic.first.tolist()
    return [
        Path(
            route.id,
            [tails[begin], *heads[begin:end]],
            traffic.edge[begin:end].tolist(),
            {"departures": departures[begin:end]},
        )
        for route, begin, end in zip(problem.routes, first[:-1], first[1:], strict=True)
    ]


def _schedule(problem: Problem, traffic: Traffic, departures: Wholes, spare: Wholes) -> Table:
    starts, ends = traffic.first[:-1], traffic.first[1:] - 1
    behind = departures - traffic.earliest
    return Table(
        {
            "route": [route.id for route in problem.routes],
            "source": problem.ids_of(traffic.tail[starts]),
            "target": problem.ids_of(traffic.head[ends]),
            "departure": departures[starts],
            "arrival": departures[ends] + traffic.time[ends],
            "wait": behind[ends] - behind[starts],
            "slack": np.minimum.reduceat(spare, starts),
        }
    )
