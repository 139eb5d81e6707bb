"""An event-activity network: its order, and the critical path method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surefoot.arrays import Floats, Indices, Wholes
from surefoot.kernels import Adjacency, build_adjacency, kernel
from surefoot.plugin import Instance, InvalidProblem, Problem

_MOST_EVENTS_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Network:
    """Activity a leads from event `sources[a]` to event `targets[a]`; there is no cycle."""

    sources: Indices
    targets: Indices
    durations: Floats
    earliest: Floats
    outgoing: Adjacency
    order: Indices
    """Every event after its predecessors. In a forest it is a depth-first order."""

    @cached_property
    def predecessor_counts(self) -> Wholes:
        return np.bincount(self.targets, minlength=len(self.order))

    @cached_property
    def is_forest(self) -> bool:
        return bool(self.predecessor_counts.max() <= 1)

    @cached_property
    def soonest(self) -> Floats:
        """The timetable without slack: every event as early as it can be."""
        return self.schedule(self.durations)

    @cached_property
    def held_events(self) -> Wholes:
        """In a forest, the events that wait for their own earliest time, roots apart."""
        return self.targets[self.slack(self.soonest) > self.rounding].astype(np.int64)

    @cached_property
    def rounding(self) -> float:
        """The error that floating point may leave in a difference of two times."""
        return 4 * float(np.spacing(np.abs(self.soonest).max()))

    def schedule(self, durations: Floats, not_before: Floats | None = None) -> Floats:
        """The earliest times for these durations, in O(n + m): the critical path method.

        With a timetable as `not_before` it is the updating method, which recovers from delays.
        """
        floor = self.earliest if not_before is None else not_before
        return _push_forward(self.outgoing, self.order, durations, floor.copy())

    def slack(self, times: Floats) -> Floats:
        """Each activity's slack. What is only rounding error is 0."""
        return _slack(self.sources, self.targets, self.durations, times, self.rounding)


def network_of(instance: Instance) -> Network:
    """For `Instance.derived`. Refuses undirected activities and cycles."""
    problem = instance.problem
    if not problem.edge_directed.all():
        edge = int(np.argmin(problem.edge_directed))
        raise InvalidProblem(
            f"An activity leads from one event to a later one, but {problem.describe_edge(edge)} "
            "is undirected. Make every edge directed.",
            "edges",
            edges=[edge],
        )
    sources, targets = problem.sources, problem.targets
    outgoing = build_adjacency(problem.node_count, sources, targets, problem.edge_directed)
    order = _topological_order(outgoing)
    if len(order) < problem.node_count:
        raise _cycle_refusal(problem, order)
    durations, earliest = instance.edges["duration"], instance.nodes["earliest"]
    return Network(sources, targets, durations, earliest, outgoing, order)


def _cycle_refusal(problem: Problem, ordered: Indices) -> InvalidProblem:
    # Every event left out of the order has a predecessor that was left out too.
    stuck = np.ones(problem.node_count, dtype=bool)
    stuck[ordered] = False
    inner = np.flatnonzero(stuck[problem.sources])
    way_in = dict(zip(problem.targets[inner].tolist(), inner.tolist(), strict=True))
    steps: dict[int, int] = {}
    event = int(np.argmax(stuck))
    while event not in steps:
        steps[event] = len(steps)
        event = int(problem.sources[way_in[event]])
    edges = [way_in[later] for later in list(steps)[steps[event] :]][::-1]
    events = problem.ids_of(problem.sources[edges])
    shown = events if len(events) <= _MOST_EVENTS_SHOWN else [*events[:_MOST_EVENTS_SHOWN], "..."]
    return InvalidProblem(
        f"The activities form a cycle, so an event would have to follow itself: "
        f"{' -> '.join([*shown, events[0]])}. Remove or reverse one of them.",
        "edges",
        nodes=events,
        edges=edges,
    )


@kernel
def _topological_order(outgoing: Adjacency) -> Indices:
    """Kahn's method with a stack. Events on or behind a cycle are left out."""
    offsets, heads, _ = outgoing
    event_count = len(offsets) - 1
    waiting_for = np.zeros(event_count, np.int32)
    for head in heads:
        waiting_for[head] += 1
    order = np.empty(event_count, np.int32)
    ready = np.empty(event_count, np.int32)
    placed = top = 0
    for event in range(event_count - 1, -1, -1):
        if waiting_for[event] == 0:
            ready[top] = event
            top += 1
    while top:
        top -= 1
        event = ready[top]
        order[placed] = event
        placed += 1
        for arc in range(offsets[event], offsets[event + 1]):
            waiting_for[heads[arc]] -= 1
            if waiting_for[heads[arc]] == 0:
                ready[top] = heads[arc]
                top += 1
    return order[:placed]


@kernel
def _slack(
    sources: Indices, targets: Indices, durations: Floats, times: Floats, rounding: float
) -> Floats:
    slack = np.empty(len(durations))
    for activity in range(len(slack)):
        amount = times[targets[activity]] - times[sources[activity]] - durations[activity]
        slack[activity] = amount if abs(amount) > rounding else 0.0
    return slack


@kernel
def _push_forward(outgoing: Adjacency, order: Indices, durations: Floats, times: Floats) -> Floats:
    offsets, heads, activities = outgoing
    for event in order:
        for arc in range(offsets[event], offsets[event + 1]):
            times[heads[arc]] = max(times[heads[arc]], times[event] + durations[activities[arc]])
    return times
