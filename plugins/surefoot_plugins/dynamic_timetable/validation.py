"""Refuses limits that clash, and methods that do not fit the network."""

import numpy as np

from surefoot.plugin import Instance, InvalidProblem
from surefoot.text import quoted
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.promise import promise_of

_MOST_CELLS = 100_000_000


def validate(instance: Instance) -> None:
    params, problem = instance.params, instance.problem
    instance.derived(network_of)
    _check_limits(instance)
    if (
        instance.derived(promise_of).delays * (problem.node_count + problem.edge_count)
        > _MOST_CELLS
    ):
        raise InvalidProblem(
            f"Following {params['delays']} delays through {problem.node_count} events would take "
            "too much memory. Lower 'delays'.",
            "params.delays",
        )
    if params["method"] == "scaled":
        _check_scalable(instance)
    elif params["method"] == "late":
        _check_line(instance)


def _check_limits(instance: Instance) -> None:
    given = [instance.is_given(name) for name in ("max_affected", "max_total_delay")]
    if all(given):
        raise InvalidProblem(
            "Both 'max_affected' and 'max_total_delay' are set. Give exactly one: limit either "
            "how many events recovery moves, or their summed delay.",
            "params.max_total_delay",
        )
    if not any(given) and instance.params["max_delay"] > 0:
        raise InvalidProblem(
            "Recovery has no limit. Give exactly one of 'max_affected' (how many events may "
            "move) and 'max_total_delay' (their summed delay).",
            "params.max_affected",
        )


def _check_scalable(instance: Instance) -> None:
    instant = np.flatnonzero(instance.edges["duration"] < 1e-100)
    if len(instant):
        raise InvalidProblem(
            "The method scaled multiplies durations, so it can give no slack to "
            f"{instance.problem.describe_edge(int(instant[0]))}, whose duration is zero. "
            "Use the method auto or uniform.",
            "edges.duration",
            edges=instant[:1000],
        )


def _check_line(instance: Instance) -> None:
    problem, network = instance.problem, instance.derived(network_of)
    if instance.params["delays"] > 1 or instance.is_given("max_total_delay"):
        raise InvalidProblem(
            "The method late plans for one delay, with 'max_affected' as the limit. "
            "Use the method auto.",
            "params.method",
        )
    junctions = (network.predecessor_counts > 1) | (np.diff(network.outgoing.offsets) > 1)
    if junctions.any():
        event = problem.node_ids[int(np.argmax(junctions))]
        raise InvalidProblem(
            f"The method late needs a line, but activities branch or meet at {quoted(event)}. "
            "Use the method auto.",
            "params.method",
            nodes=[event],
        )
