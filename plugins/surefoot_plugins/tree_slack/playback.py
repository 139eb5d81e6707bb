"""Plays a solution of `tree-slack`."""

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Disruption, Instance, Playback, Scenario, Solution, numeric_column
from surefoot_plugins.timetables.forest import Forest
from surefoot_plugins.timetables.network import network_of
from surefoot_plugins.timetables.playback import play
from surefoot_plugins.timetables.promise import promise_of
from surefoot_plugins.timetables.recovery import full_delays


def simulate(instance: Instance, solution: Solution, scenario: Scenario) -> Playback:
    if scenario.nominal:
        times = instance.derived(network_of).soonest
    else:
        times = numeric_column(solution.nodes, "time")
    disruptions = _worst_delay(instance, times) if scenario.worst_case else scenario.disruptions
    return play(instance, times, disruptions, scenario.nominal)


def _worst_delay(instance: Instance, times: Floats) -> list[Disruption]:
    """The delay that moves most events; of several, the one with most events behind it.

    Exact if each activity has no slack or enough for the whole delay, as in every answer of ours.
    """
    network, promise = instance.derived(network_of), instance.derived(promise_of)
    if promise.max_delay == 0 or not len(network.sources):
        return []
    forest = Forest(network, instance.nodes["weight"])
    absorbs = network.slack(times) >= promise.max_delay - promise.tolerance
    moved, behind = forest.ball_sizes(absorbs), forest.ball_sizes(np.zeros_like(absorbs))
    return full_delays([int(np.argmax(np.where(moved == moved.max(), behind, -1)))], promise)
