"""How many vehicles stand at each node over time."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Array, Wholes


class Loads(NamedTuple):
    """`node` holds `load` vehicles, at least one, from `start` until just before `end`."""

    node: Wholes
    start: Array
    end: Array
    load: Wholes


def node_loads(node: Wholes, first_step: Array, last_step: Array) -> Loads:
    """From stays that each last from their first step through their last."""
    nodes, times = np.concatenate([node, node]), np.concatenate([first_step, last_step + 1])
    order = np.lexsort((times, nodes))
    nodes, times = nodes[order], times[order]
    load = np.cumsum(np.repeat([1, -1], len(node))[order])
    lasts = np.flatnonzero((load[:-1] > 0) & (times[1:] > times[:-1]))
    return Loads(nodes[lasts], times[lasts], times[lasts + 1], load[lasts])
