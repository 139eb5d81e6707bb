"""Names beside nodes and values on edges. Whatever would overlap is left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF

from surefoot.arrays import Array, Floats
from surefoot.text import number
from surefoot_gui.canvas.drawing import Drawing, shortened, text_box
from surefoot_gui.theme import translucent

_MOST_LABELS = 260
_LEAST_SPACING_FOR_NODES, _LEAST_SPACING_FOR_EDGES = 26, 48
_CELL = 3
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)], float)


@dataclass(frozen=True)
class Labels:
    """Which attributes to write. A node without the attribute shows its id."""

    nodes: str | None = "id"
    edges: str | None = None


def paint_labels(drawing: Drawing, labels: Labels) -> None:
    few = drawing.geometry.problem.node_count <= 60
    shown = np.flatnonzero(drawing.viewport.holds(drawing.node_pixels))
    if drawing.spacing < _LEAST_SPACING_FOR_NODES and not few and len(shown) > 60:
        return
    room = _Room(drawing)
    reach = drawing.node_radius
    for x, y in drawing.node_pixels[shown[: 8 * _MOST_LABELS]].tolist():
        room.take(QRectF(x - reach, y - reach, 2 * reach, 2 * reach))
    edges = drawing.visible_edges(np.arange(drawing.geometry.problem.edge_count))
    if labels.nodes is not None:
        _label_nodes(drawing, room, shown, edges, labels.nodes)
    if labels.edges is not None and drawing.spacing >= _LEAST_SPACING_FOR_EDGES:
        _label_edges(drawing, room, edges[: 2 * _MOST_LABELS], labels.edges)


class _Room:
    """Which parts of the picture are taken."""

    def __init__(self, drawing: Drawing) -> None:
        viewport = drawing.viewport
        self._picture = QRectF(0, 0, viewport.width, viewport.height)
        self._taken = np.zeros((viewport.height // _CELL + 1, viewport.width // _CELL + 1), bool)

    def take(self, box: QRectF) -> None:
        self._cells(box)[:] = True

    def claim(self, box: QRectF) -> bool:
        if not self._picture.contains(box) or self._cells(box).any():
            return False
        self.take(box)
        return True

    def _cells(self, box: QRectF) -> Array:
        left, top, right, bottom = (max(0, int(side / _CELL)) for side in box.getCoords())
        return self._taken[top : bottom + 1, left : right + 1]


def _label_nodes(drawing: Drawing, room: _Room, nodes: Array, edges: Array, name: str) -> None:
    problem = drawing.geometry.problem
    column = problem.nodes.get(name)
    crowding, degrees = _crowding(drawing, edges)
    # Junctions come first, so they keep their labels longest as the view zooms away.
    for node in nodes[np.argsort(-degrees[nodes], kind="stable")][:_MOST_LABELS].tolist():
        value = None if column is None else column[node]
        text = _label(problem.node_ids[node] if value is None else value)
        box = text_box(text).adjusted(-2, 0, 2, 0)
        half = np.array([box.width(), box.height()]) / 2
        for side in _SIDES[np.argsort(crowding[node], kind="stable")[:4]]:
            gap = drawing.node_radius + (4 if side.all() else 6)
            placed = box.translated(*(drawing.node_pixels[node] + side * (half + gap)).tolist())
            if room.claim(placed):
                drawing.plate(placed, translucent(drawing.theme.canvas, 0.72))
                drawing.text(placed, text, drawing.theme.text)
                break


def _crowding(drawing: Drawing, edges: Array) -> tuple[Floats, Array]:
    """For each node, how much its edges are in the way on each side, and how many it has."""
    problem = drawing.geometry.problem
    controls = drawing.viewport.to_screen(drawing.geometry.controls(edges))
    nodes = np.concatenate([problem.sources[edges], problem.targets[edges]])
    leaving = np.concatenate([controls[1] - controls[0], controls[2] - controls[3]])
    leaving /= np.maximum(np.hypot(*leaving.T), 1e-9)[:, None]
    closeness = np.maximum(leaving @ (_SIDES / np.hypot(*_SIDES.T)[:, None]).T - 0.3, 0)
    crowding = np.zeros((problem.node_count, len(_SIDES)))
    np.maximum.at(crowding, nodes, closeness.round(1))
    return crowding, np.bincount(nodes, minlength=problem.node_count)


def _label_edges(drawing: Drawing, room: _Room, edges: Array, name: str) -> None:
    column = drawing.geometry.problem.edges.get(name)
    if column is None:
        return
    edges = edges[column.mask[edges]]
    spots = drawing.edge_curves(edges, 8)[:, [4, 3, 5]]
    for edge, choices in zip(edges.tolist(), spots.tolist(), strict=True):
        text = _label(column[edge])
        box = text_box(text).adjusted(-3, 0, 3, 0)
        for spot in choices:
            if room.claim(placed := box.translated(*spot)):
                drawing.plate(placed, translucent(drawing.theme.canvas, 0.94), radius=7)
                drawing.text(placed, text, drawing.theme.faint_text)
                break


def _label(value: Any) -> str:
    if isinstance(value, float):
        return number(round(value, 2) if abs(value) >= 0.1 else value)
    return shortened(str(value))
