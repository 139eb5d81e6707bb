"""Finds the nodes' positions among their attributes."""

from dataclasses import replace

import numpy as np

from surefoot.arrays import Array
from surefoot.model.column import Column, attribute_name
from surefoot.model.problem import Problem

_PLANE = (("x", "x_coord", "xcoord", "easting"), ("y", "y_coord", "ycoord", "northing"))
_GLOBE = (("longitude", "lon", "lng", "long"), ("latitude", "lat"))


def with_positions(problem: Problem) -> Problem:
    """The problem with its coordinates named `x` and `y`; `geographic` if they are degrees."""
    numeric = {
        attribute_name(name): name
        for name, column in problem.nodes.items()
        if column.values.dtype.kind in "fi"
    }
    for axes in (_PLANE, _GLOBE):
        x, y = (next((numeric[n] for n in names if n in numeric), "") for names in axes)
        if x and y and not {"x", "y"} & (problem.nodes.keys() - {x, y}):
            nodes = {{x: "x", y: "y"}.get(name, name): c for name, c in problem.nodes.items()}
            degrees = axes is _GLOBE and fit_the_globe(nodes["x"].values, nodes["y"].values)
            return replace(problem, nodes=nodes, geographic=problem.geographic or degrees)
    return problem


def fit_the_globe(x: Array, y: Array) -> bool:
    return not ((np.abs(x) > 180) | (np.abs(y) > 90)).any()


def position_columns(node_numbers: Array, listed: Array, x: Array, y: Array) -> dict[str, Column]:
    """`x` and `y` for the sorted `node_numbers`, from those of the nodes `listed` in a file."""
    known = np.isin(listed, node_numbers) & np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return {}
    where = np.searchsorted(node_numbers, listed[known])
    present, xy = np.zeros(len(node_numbers), dtype=bool), np.zeros((2, len(node_numbers)))
    present[where] = True
    xy[:, where] = x[known], y[known]
    return {"x": Column(xy[0], present), "y": Column(xy[1], present)}
