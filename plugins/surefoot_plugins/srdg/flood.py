"""Driving times, deadlines, capacities and zones, after section 5.1 of the paper."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot.plugin import Column, Problem
from surefoot_plugins.srdg.declaration import LONGEST_TIME
from surefoot_plugins.srdg.options import ZONE_STARTS

_DISTANCES_AT_ONCE = 500_000


def driving_times(lengths: Floats, options: Mapping[str, Any]) -> Wholes:
    """Whole seconds, at least 1, for lengths in metres."""
    seconds = np.rint(lengths / (options["driving_speed"] / 3.6))
    return np.clip(seconds, 1, LONGEST_TIME).astype(np.int64)


def distances_to(lines: Sequence[Floats], points: Floats) -> Floats:
    """From each point to the nearest of the lines, all as (x, y) rows in one plane.

    >>> distances_to([np.array([[0.0, 0], [4, 0]])], np.array([[2.0, 1], [7, 4]])).tolist()
    [1.0, 5.0]
    """
    as_complex = np.array([1, 1j])
    starts = np.concatenate([line[:-1] for line in lines]) @ as_complex
    sides = np.concatenate([line[1:] for line in lines]) @ as_complex - starts
    inverse = np.divide(1, sides, out=np.zeros_like(sides), where=sides != 0)
    batches = 1 + len(points) * len(starts) // _DISTANCES_AT_ONCE
    nearest = []
    for batch in np.array_split(points @ as_complex, batches):
        offsets = batch[:, None] - starts
        along = np.clip((offsets * inverse).real, 0, 1)
        nearest.append(np.abs(offsets - along * sides).min(axis=1))
    return np.concatenate(nearest)


def with_flood(streets: Problem, distance: Floats, options: Mapping[str, Any]) -> Problem:
    """Adds deadlines, capacities and zones. `distance` is each node's from the river, in metres."""
    distance = np.round(distance, 1)
    nearer_end = np.minimum(distance[streets.sources], distance[streets.targets])
    deadline = np.maximum(1, np.rint(nearer_end / options["flood_speed"])).astype(np.int64)
    ends = np.concatenate([streets.sources, streets.targets])
    zones = np.array(["0", *ZONE_STARTS], dtype=object)
    nodes = {
        "capacity": np.maximum(1, np.bincount(ends, minlength=streets.node_count)),
        "river_distance": distance,
        "zone": zones[np.searchsorted(list(ZONE_STARTS.values()), distance)],
    }
    return replace(
        streets,
        nodes={**streets.nodes, **{name: Column(values) for name, values in nodes.items()}},
        edges={**streets.edges, "deadline": Column(deadline)},
    )
