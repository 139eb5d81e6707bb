"""Where nodes are drawn: their `x` and `y`, as points on a flat map with y upward."""

import math
from dataclasses import replace

import numpy as np

from surefoot.arrays import Floats
from surefoot.model.column import Column
from surefoot.model.problem import Problem

AXES = ("x", "y")
_FARTHEST = 1e15
_EARTH_RADIUS_KM = 6371.0


def stored_positions(problem: Problem) -> Floats:
    """A row (x, y) for each node, with NaN where it has no usable position."""
    points = np.column_stack([_numbers(problem.nodes.get(a), problem.node_count) for a in AXES])
    points[~(np.abs(points) < _FARTHEST).all(axis=1)] = np.nan
    return points


def with_positions(problem: Problem, points: Floats) -> Problem:
    columns = {axis: Column(points[:, at].copy()) for at, axis in enumerate(AXES)}
    return replace(problem, nodes={**problem.nodes, **columns})


def map_stretch(problem: Problem, points: Floats) -> Floats:
    """Factors for x and y that make a degree of longitude as wide as it is on the ground."""
    if not problem.geographic or not len(points):
        return np.ones(2)
    # Rounded, so that moving one node does not shift the whole map.
    latitude = min(abs(round(float(np.median(points[:, 1])))), 85)
    return np.array([math.cos(math.radians(latitude)), 1.0])


def edge_distances(problem: Problem) -> Floats:
    """How far apart each edge's ends are: in kilometres on the globe, else as drawn."""
    points = stored_positions(problem)
    start, end = points[problem.sources], points[problem.targets]
    if not problem.geographic:
        return np.asarray(np.linalg.norm(end - start, axis=1).round(3))
    start, end = np.radians(start), np.radians(end)
    across, up = (np.sin((end - start) / 2) ** 2).T
    haversine = up + np.cos(start[:, 1]) * np.cos(end[:, 1]) * across
    return np.round(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))), 3)


def _numbers(column: Column | None, length: int) -> Floats:
    if column is None:
        return np.full(length, np.nan)
    if column.values.dtype == object:
        return np.array([_number(cell) for cell in column.to_list()], dtype=np.float64)
    return np.where(column.mask, column.values.astype(np.float64), np.nan)


def _number(cell: object) -> float:
    try:
        return float(str(cell))
    except ValueError:
        return math.nan
