"""Names beside nodes and values on edges. Whatever would overlap is left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF

from surefoot.arrays import Array, Floats
from surefoot.declaration import Declaration, Kind
from surefoot.model.problem import Problem
from surefoot.text import number
from surefoot_gui.canvas.drawing import Drawing, shortened, text_box
from surefoot_gui.theme import translucent

_MOST_LABELS = 260
_LEAST_SPACING_FOR_NODES, _LEAST_SPACING_FOR_EDGES = 26, 54
_FEW_NODES = 60
_NAMING_ATTRIBUTES = ("label", "name")
_CELL = 3
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)], float)


@dataclass(frozen=True)
class Labels:
    """Which attributes to write. A node without the attribute shows its id."""

    nodes: str | None = "id"
    edges: str | None = None
    roles: tuple[tuple[int, str], ...] = ()
    """Nodes that parameters name, such as where a trip starts. These show at any zoom."""

    @classmethod
    def usual(cls, problem: Problem, declaration: Declaration | None) -> "Labels":
        """Nodes by their name, and edges by the first attribute that the solver reads."""
        nodes = next((name for name in _NAMING_ATTRIBUTES if name in problem.nodes), "id")
        if declaration is None:
            return cls(nodes)
        read = (field.name for field in declaration.edge_attributes if field.kind is not Kind.FLAG)
        known = problem.node_ids.positions
        roles = tuple(
            (known[node], field.name.replace("_", " "))
            for field in declaration.parameters
            if field.kind is Kind.NODE and (node := str(problem.params.get(field.name))) in known
        )
        return cls(nodes, next((name for name in read if name in problem.edges), None), roles)


def paint_labels(drawing: Drawing, labels: Labels) -> None:
    shown = np.flatnonzero(drawing.viewport.holds(drawing.node_pixels))
    room = _Room(drawing)
    if drawing.spacing < _LEAST_SPACING_FOR_NODES and len(shown) > _FEW_NODES:
        _label_roles(drawing, room, labels, np.zeros(0, dtype=int))
        return
    reach = drawing.node_radius
    for x, y in drawing.node_pixels.take(shown[: 8 * _MOST_LABELS], axis=0).tolist():
        room.take(QRectF(x - reach, y - reach, 2 * reach, 2 * reach))
    edges = drawing.visible_edges(np.arange(drawing.geometry.problem.edge_count))
    _label_roles(drawing, room, labels, edges)
    if labels.nodes is not None:
        plain = np.setdiff1d(shown, [node for node, _ in labels.roles])
        _label_nodes(drawing, room, plain, edges, labels.nodes)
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
        sides = box.left(), box.top(), box.right(), box.bottom()
        left, top, right, bottom = (max(0, int(side / _CELL)) for side in sides)
        return self._taken[top : bottom + 1, left : right + 1]


def _label_roles(drawing: Drawing, room: _Room, labels: Labels, edges: Array) -> None:
    if not labels.roles:
        return
    theme, nodes = drawing.theme, np.array([node for node, _ in labels.roles])
    drawing.dots(drawing.node_pixels[nodes], max(drawing.node_radius, 5), theme.node_outline)
    crowding, _ = _crowding(drawing, edges)
    for node, role in labels.roles:
        name = _node_label(drawing.geometry.problem, node, labels.nodes or "id")
        width = max(text_box(name, bold=True).width(), text_box(role).width()) + 6
        box = QRectF(-width / 2, -13.5, width, 27)
        if placed := _beside(drawing, room, node, box, np.argsort(crowding[node], kind="stable")):
            drawing.plate(placed, translucent(theme.canvas, 0.85))
            drawing.text(placed.translated(0, -6.5), name, theme.text, bold=True)
            drawing.text(placed.translated(0, 6.5), role, theme.faint_text)


def _label_nodes(drawing: Drawing, room: _Room, nodes: Array, edges: Array, name: str) -> None:
    crowding, degrees = _crowding(drawing, edges)
    # Junctions come first, so they keep their labels longest as the view zooms away.
    nodes = nodes[np.argsort(-degrees[nodes], kind="stable")][:_MOST_LABELS]
    clearest = np.argsort(crowding[nodes], axis=1, kind="stable")[:, :5]
    for node, sides in zip(nodes.tolist(), clearest, strict=True):
        text = _node_label(drawing.geometry.problem, node, name)
        if placed := _beside(drawing, room, node, text_box(text).adjusted(-2, 0, 2, 0), sides):
            drawing.plate(placed, translucent(drawing.theme.canvas, 0.72))
            drawing.text(placed, text, drawing.theme.text)


def _beside(drawing: Drawing, room: _Room, node: int, box: QRectF, sides: Array) -> QRectF | None:
    """`box` on the first of the node's `sides` that is free."""
    x, y = drawing.node_pixels[node].tolist()
    for right, down in _SIDES[sides].tolist():
        gap = drawing.node_radius + (3 if right and down else 6.5)
        placed = box.translated(x + right * (box.right() + gap), y + down * (box.bottom() + gap))
        if room.claim(placed):
            return placed
    return None


def _node_label(problem: Problem, node: int, name: str) -> str:
    value = problem.nodes[name][node] if name in problem.nodes else None
    return _label(problem.node_ids[node] if value is None else value)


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
    key = f"On edges: {shortened(name)}"
    corner = text_box(key).translated(10 - text_box(key).left(), 14)
    if len(edges) and room.claim(corner):
        drawing.plate(corner, translucent(drawing.theme.canvas, 0.9))
        drawing.text(corner, key, drawing.theme.faint_text)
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
