"""Where a problem's nodes and edges lie on the map, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from surefoot.arrays import Array, Floats, Wholes
from surefoot.model.problem import Problem
from surefoot_gui.document.layout import SPACING, positioned
from surefoot_gui.document.positions import AXES, map_stretch, stored_positions
from surefoot_gui.document.routes import EdgeFinder

_MOST_EDGES_OF_A_DIAGRAM = 500
_LANE_GAP_IN_A_DIAGRAM, _LANE_GAP_ON_A_MAP = 0.22, 0.08


@dataclass(frozen=True, eq=False)
class Geometry:
    """Map coordinates have y upward and are equally long in both directions.

    Every edge is a cubic Bézier curve. Edges between the same two nodes bow apart into lanes.
    """

    problem: Problem
    points: Floats
    """A row (x, y) for each node."""
    stretch: Floats
    """A stored position times this is a point on the map."""
    lanes: Floats
    """For each edge, how many lanes it bows to its own right; for a loop, its size."""
    leaders: Wholes
    """One edge for each pair of joined nodes: all there is to see from afar."""
    spacing: float
    """The usual distance between neighbouring nodes."""

    @classmethod
    def of(cls, problem: Problem) -> "Geometry":
        """Nodes without `x` and `y` are laid out, which takes a while if there are many."""
        stored = stored_positions(positioned(problem))
        stretch = map_stretch(problem, stored)
        points = stored * stretch
        return cls(problem, points, stretch, *_lanes(problem), _spacing(problem, points))

    def updated(self, problem: Problem) -> "Geometry":
        """The geometry of an edited problem, reusing what the edit left alone."""
        old = self.problem
        same_graph = old.sources is problem.sources and old.targets is problem.targets
        same_places = all(old.nodes.get(axis) is problem.nodes.get(axis) for axis in AXES)
        same_map = old.geographic == problem.geographic and old.node_count == problem.node_count
        if not (same_graph and same_map):
            return Geometry.of(problem)
        if same_places:
            return replace(self, problem=problem)
        points = stored_positions(positioned(problem)) * self.stretch
        return replace(self, problem=problem, points=points, spacing=_spacing(problem, points))

    def moved(self, nodes: Array, shift: Floats) -> "Geometry":
        points = self.points.copy()
        points[nodes] += shift
        return replace(self, points=points)

    @cached_property
    def edge_finder(self) -> EdgeFinder:
        return EdgeFinder(self.problem)

    @property
    def lane_gap(self) -> float:
        """The widest gap between two lanes."""
        is_diagram = self.problem.edge_count <= _MOST_EDGES_OF_A_DIAGRAM
        return self.spacing * (_LANE_GAP_IN_A_DIAGRAM if is_diagram else _LANE_GAP_ON_A_MAP)

    def controls(self, edges: Array) -> Floats:
        """The four control points of each edge, with shape (4, edges, 2)."""
        tails, heads = self.problem.sources[edges], self.problem.targets[edges]
        start, end, lanes = self.points[tails], self.points[heads], self.lanes[edges, None]
        along = end - start
        length = np.hypot(along[:, :1], along[:, 1:])
        right = along[:, ::-1] * [1, -1] / np.maximum(length, self.spacing)
        bow = right * lanes * (self.lane_gap * 4 / 3)
        first, second = start + along / 3 + bow, end - along / 3 + bow
        loops = tails == heads
        reach = lanes[loops] * self.spacing
        first[loops] = start[loops] + reach * [-0.3, 0.45]
        second[loops] = start[loops] + reach * [0.3, 0.45]
        return np.stack([start, first, second, end])

    def along(self, edges: Array, fractions: Array | float, leaving: Array | None = None) -> Floats:
        """The point at each fraction of each edge, from its source or from the node `leaving`."""
        shares = np.broadcast_to(fractions, len(edges))
        if leaving is not None:
            shares = np.where(self.problem.sources[edges] == leaving, shares, 1 - shares)
        return curve_points(self.controls(edges), shares[:, None])

    def outline(self, nodes: Array | None = None, edges: Array | None = None) -> Floats:
        """Points that a view must hold to show these elements; by default, everything."""
        if nodes is None or edges is None:
            bowed = np.flatnonzero(self.lanes)[:_MOST_EDGES_OF_A_DIAGRAM]
            return np.concatenate([self.points, self.along(bowed, 0.5)])
        ends = (nodes, self.problem.sources[edges], self.problem.targets[edges])
        return self.points[np.concatenate(ends)]


def curve_points(controls: Floats, share: Array | float) -> Floats:
    rest = 1 - share
    weights = (rest**3, 3 * rest**2 * share, 3 * rest * share**2, share**3)
    return np.asarray(sum(w * control for w, control in zip(weights, controls, strict=True)))


def _lanes(problem: Problem) -> tuple[Floats, Wholes]:
    sources, targets = problem.sources.astype(np.int64), problem.targets
    backward = sources > targets
    pairs: Wholes = np.minimum(sources, targets) * problem.node_count + np.maximum(sources, targets)
    # Ordering by direction within a pair of nodes makes traffic keep to the right.
    order = np.argsort(2 * pairs + ~backward, kind="stable")
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    sizes = np.diff(starts, append=len(order))
    rank, size = np.empty(len(order)), np.empty(len(order))
    rank[order] = np.arange(len(order)) - np.repeat(starts, sizes)
    size[order] = np.repeat(sizes, sizes)
    lanes = (rank - (size - 1) / 2) * np.minimum(1, 6 / size)
    lanes = np.where(sources == targets, 1 + 0.4 * rank, np.where(backward, -lanes, lanes))
    return lanes, np.flatnonzero(rank == 0)


def _spacing(problem: Problem, points: Floats) -> float:
    if len(points) < 2:
        return SPACING
    sample = slice(None, None, 1 + problem.edge_count // 5000)
    lengths = np.hypot(*(points[problem.sources[sample]] - points[problem.targets[sample]]).T)
    room = 1.5 * float(np.ptp(points, axis=0).max()) / np.sqrt(len(points))
    if lengths.any():
        return float(min(np.median(lengths[lengths > 0]), room))
    return float(room) or SPACING
