"""Refuses what is not a forest."""

import numpy as np

from surefoot.plugin import Instance, InvalidProblem
from surefoot.text import listing, number, quoted
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.promise import promise_of


def validate(instance: Instance) -> None:
    problem, network = instance.problem, instance.derived(network_of)
    if not network.is_forest:
        event = int(np.argmax(network.predecessor_counts > 1))
        edges = np.flatnonzero(network.targets == event)
        predecessors = listing(map(quoted, problem.ids_of(network.sources[edges])))
        raise InvalidProblem(
            f"The event {quoted(problem.node_ids[event])} has {len(edges)} predecessors, "
            f"{predecessors}, so the network is not a tree or forest. "
            "The solver dynamic-timetable takes any network without a cycle.",
            "edges",
            nodes=[problem.node_ids[event]],
            edges=edges,
        )
    if len(network.held_events):
        event = int(network.held_events[0])
        raise InvalidProblem(
            f"The event {quoted(problem.node_ids[event])} would have to wait for its 'earliest' "
            f"time of {number(network.earliest[event])}, but only a root may. "
            "The solver dynamic-timetable takes earliest times on any event.",
            "nodes.earliest",
            nodes=[problem.node_ids[event]],
        )
    if instance.params["max_affected"] is None and instance.params["max_delay"] > 0:
        raise InvalidProblem(
            "The parameter 'max_affected' is missing: say how many events one delay may move.",
            "params.max_affected",
        )
    instance.derived(promise_of)
