"""What lies under the pointer, or inside a rubber band."""

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot_gui.canvas.drawing import node_radius
from surefoot_gui.canvas.geometry import Geometry, curve_points
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.document.selection import Selection

_REACH = 6.0


def node_at(geometry: Geometry, viewport: Viewport, pixel: Floats) -> int | None:
    if not len(geometry.points):
        return None
    offsets = geometry.points - viewport.to_map(pixel)
    squares = np.einsum("ij,ij->i", offsets, offsets)
    nearest = int(np.argmin(squares))
    reach = max(node_radius(geometry.spacing * viewport.scale) + 3, _REACH)
    return nearest if np.sqrt(squares[nearest]) * viewport.scale <= reach else None


def edge_at(geometry: Geometry, viewport: Viewport, pixel: Floats) -> int | None:
    point, reach = viewport.to_map(pixel), _REACH / viewport.scale
    problem, near = geometry.problem, np.ones(geometry.problem.edge_count, dtype=bool)
    margin = reach + np.abs(geometry.lanes) * geometry.spacing / 2
    for axis in (0, 1):
        offsets = geometry.points[:, axis] - point[axis]
        tails, heads = offsets[problem.sources], offsets[problem.targets]
        near &= (np.minimum(tails, heads) <= margin) & (np.maximum(tails, heads) >= -margin)
    edges = np.flatnonzero(near)
    if not len(edges):
        return None
    shares = np.linspace(0, 1, 13)[:, None]
    curves = curve_points(geometry.controls(edges)[:, :, None, :], shares) - point
    starts, steps = curves[:, :-1], np.diff(curves, axis=1)
    foot = -(starts * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=2), 1e-300)
    closest = starts + np.clip(foot, 0, 1)[:, :, None] * steps
    distances = np.linalg.norm(closest, axis=2).min(axis=1)
    return int(edges[np.argmin(distances)]) if distances.min() <= reach else None


def element_at(geometry: Geometry, viewport: Viewport, pixel: Floats) -> Selection:
    node = node_at(geometry, viewport, pixel)
    if node is not None:
        return Selection(nodes=[node])
    edge = edge_at(geometry, viewport, pixel)
    return Selection(edges=[] if edge is None else [edge])


def elements_within(geometry: Geometry, viewport: Viewport, corners: Floats) -> Selection:
    """The nodes in the box between two pixels, and the edges between those nodes."""
    box = viewport.to_map(corners)
    inside = ((geometry.points >= box.min(axis=0)) & (geometry.points <= box.max(axis=0))).all(1)
    joined = inside[geometry.problem.sources] & inside[geometry.problem.targets]
    return Selection(np.flatnonzero(inside), np.flatnonzero(joined))


def node_towards(geometry: Geometry, start: Floats, heading: Floats, skipped: Array) -> int | None:
    """The nearest node from `start` in the direction `heading`; with no heading, in any."""
    offsets = geometry.points - start
    distances, ahead = np.hypot(*offsets.T), offsets @ heading
    costs = np.where((ahead > 0) | ~heading.any(), 3 * distances - 2 * ahead, np.inf)
    costs[skipped] = np.inf
    return int(np.argmin(costs)) if np.isfinite(costs).any() else None
