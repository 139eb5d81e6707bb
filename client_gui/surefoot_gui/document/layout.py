"""Automatic layouts. The same problem always gets the same one."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.model.problem import Problem
from surefoot_gui.document.positions import stored_positions, with_positions

SPACING = 100.0
"""The usual length of an edge in a drawing made here."""

_MOST_FOR_ALL_PAIRS = 400
_MOST_FOR_LAYERS = 2000
_PIVOTS = 24
Graph = Any


def positioned(problem: Problem) -> Problem:
    """The problem with a position for every node; the positions it has are kept."""
    points = stored_positions(problem)
    missing = np.isnan(points[:, 0])
    if not missing.any():
        return problem
    if missing.all():
        return replace(with_positions(problem, arrange(problem, "Automatic")), geographic=False)
    return with_positions(problem, _beside_neighbours(problem, points))


def arrange(problem: Problem, layout: str) -> Floats:
    """A position for each node, by one of `LAYOUTS`."""
    import igraph

    if problem.node_count == 0:
        return np.zeros((0, 2))
    igraph.set_random_number_generator(random.Random(0))
    ends = np.column_stack([problem.sources, problem.targets])
    graph = igraph.Graph(problem.node_count, ends, directed=bool(problem.edge_directed.all()))
    graph.simplify()
    return np.round(LAYOUTS[layout](graph) * SPACING, 1)


def laid_out(problem: Problem, points: Floats) -> Problem:
    """With positions from `arrange`, which are not on the globe and fit no background."""
    return replace(with_positions(problem, points), geographic=False, shapes=())


def _automatic(graph: Graph) -> Floats:
    if graph.is_directed() and graph.ecount() and graph.is_dag():
        if graph.maxdegree(mode="in") == 1:
            return _tree(graph)
        if graph.vcount() <= _MOST_FOR_LAYERS:
            return _layered(graph)
    return _organic(graph)


def _organic(graph: Graph) -> Floats:
    parts = graph.as_undirected().connected_components()
    drawings = [_unit_edges(part, _by_distances(part)) for part in parts.subgraphs()]
    points = np.zeros((graph.vcount(), 2))
    for members, drawing in zip(parts, _packed(drawings), strict=True):
        points[members] = drawing
    return points


def _by_distances(graph: Graph) -> Floats:
    """Pivot MDS (Brandes and Pich, "Eigensolver Methods for Progressive Multidimensional
    Scaling of Large Data"), refined by Kamada and Kawai's springs where the graph is small."""
    size = graph.vcount()
    if size <= 2:
        return np.column_stack([np.arange(size, dtype=float), np.zeros(size)])
    rows, pivot, nearest = [], 0, np.full(size, np.inf)
    for _ in range(min(_PIVOTS, size)):
        rows.append(np.array(graph.distances(pivot)[0], dtype=np.float64))
        nearest = np.minimum(nearest, rows[-1])
        pivot = int(np.argmax(nearest))
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    strengths, directions = np.linalg.eigh(centred.T @ centred)
    weights = np.maximum(strengths[:-3:-1], 1e-9) ** -0.25
    points = _unit_edges(graph, centred @ directions[:, :-3:-1] * weights)
    # Nodes that are equally far from every pivot would otherwise coincide.
    points += np.random.default_rng(0).normal(scale=0.15, size=points.shape)
    if size <= _MOST_FOR_ALL_PAIRS:
        seed = points / math.sqrt(size)
        return np.array(graph.layout_kamada_kawai(seed=seed.tolist()).coords)
    return points


def _layered(graph: Graph) -> Floats:
    if graph.vcount() > _MOST_FOR_LAYERS:
        return _tree(graph)
    return _left_to_right(graph.layout_sugiyama().coords[: graph.vcount()])


def _tree(graph: Graph) -> Floats:
    # igraph's tidy tree recurses once a level, which a long chain would overflow.
    if graph.vcount() > _MOST_FOR_LAYERS:
        return _organic(graph)
    mode = "out" if graph.is_directed() else "all"
    return _left_to_right(graph.layout_reingold_tilford(mode=mode).coords)


def _circle(graph: Graph) -> Floats:
    return np.array(graph.layout_circle().coords) * max(1.0, graph.vcount() / (2 * math.pi))


def _grid(graph: Graph) -> Floats:
    return np.array(graph.layout_grid().coords) * [1.0, -1.0]


LAYOUTS: dict[str, Callable[[Graph], Floats]] = {
    "Automatic": _automatic,
    "Organic": _organic,
    "Layered": _layered,
    "Tree": _tree,
    "Circle": _circle,
    "Grid": _grid,
}


def _left_to_right(coordinates: list[list[float]]) -> Floats:
    across, depth = np.array(coordinates).T
    # Stretch the levels so that a wide, shallow graph still fills a window.
    level_gap = max(1.4, np.ptp(across) / max(np.ptp(depth), 1.0))
    return np.column_stack([depth * level_gap, -across * 0.8])


def _unit_edges(graph: Graph, points: Floats) -> Floats:
    if not graph.ecount():
        return points
    ends = np.array(graph.get_edgelist())
    usual = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1).mean()
    return points / (usual or 1.0)


def _packed(drawings: list[Floats]) -> list[Floats]:
    """The drawings moved onto shelves, tallest first."""
    sizes = np.array([np.ptp(drawing, axis=0) + 1 for drawing in drawings])
    shelf_width = max(sizes[:, 0].max(), 1.3 * math.sqrt(sizes.prod(axis=1).sum()))
    placed, left, top, shelf_height = list(drawings), 0.0, 0.0, 0.0
    for at in np.argsort(-sizes[:, 1], kind="stable").tolist():
        if left + sizes[at, 0] > shelf_width:
            left, top, shelf_height = 0.0, top - shelf_height, 0.0
        corner = [drawings[at][:, 0].min(), drawings[at][:, 1].max()]
        placed[at] = drawings[at] - corner + [left, top]
        left, shelf_height = left + sizes[at, 0], max(shelf_height, sizes[at, 1])
    return placed


def _beside_neighbours(problem: Problem, points: Floats) -> Floats:
    """Puts each unplaced node near its placed neighbours, or else below the drawing."""
    points = points.copy()
    low, extent = np.nanmin(points, axis=0), np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    gap = extent.max() / math.sqrt(len(points)) or SPACING
    tails = np.concatenate([problem.sources, problem.targets])
    heads = np.concatenate([problem.targets, problem.sources])
    for _ in range(20):
        missing = np.isnan(points[:, 0])
        links = missing[tails] & ~missing[heads]
        nodes, which, counts = np.unique(tails[links], return_inverse=True, return_counts=True)
        totals = np.zeros((len(nodes), 2))
        np.add.at(totals, which, points[heads[links]])
        turn = nodes * 2.4
        aside = 0.6 * gap * np.column_stack([np.cos(turn), np.sin(turn)])
        points[nodes] = totals / counts[:, None] + aside
    rest = np.flatnonzero(np.isnan(points[:, 0]))
    row, place = np.divmod(np.arange(len(rest)), math.ceil(math.sqrt(len(points))))
    points[rest] = low + gap * np.column_stack([place, -1 - row])
    return points
