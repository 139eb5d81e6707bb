"""What a drag does in the editor, from press to release, and how a route is clicked together."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from surefoot.arrays import Floats
from surefoot.text import quoted
from surefoot_gui.canvas.drawing import Drawing
from surefoot_gui.canvas.hits import elements_within, node_at
from surefoot_gui.document.routes import shortest_way
from surefoot_gui.document.selection import Selection
from surefoot_gui.session import Session
from surefoot_gui.theme import translucent

if TYPE_CHECKING:
    from surefoot_gui.canvas.editor import Canvas

_LEAST_PIXELS_TO_A_NEW_NODE = 28


class Gesture:
    """Its ends are points on the map, so it survives zooming on the way."""

    def __init__(self, canvas: "Canvas", pixel: Floats) -> None:
        self.canvas, self.session = canvas, canvas.session
        self.start = self.end = canvas.viewport.to_map(pixel)

    def drag(self, pixel: Floats) -> None:
        self.end = self.canvas.viewport.to_map(pixel)

    def finish(self) -> None:
        raise NotImplementedError

    def paint(self, drawing: Drawing) -> None:
        pass

    @property
    def pixels(self) -> Floats:
        return self.canvas.viewport.to_screen(np.array([self.start, self.end]))


class RubberBand(Gesture):
    def __init__(self, canvas: "Canvas", pixel: Floats, kept: Selection) -> None:
        super().__init__(canvas, pixel)
        self._kept = kept

    def finish(self) -> None:
        inside = elements_within(self.session.geometry, self.canvas.viewport, self.pixels)
        self.session.select(self._kept | inside)

    def paint(self, drawing: Drawing) -> None:
        box = QRectF(*(QPointF(x, y) for x, y in self.pixels.tolist())).normalized()
        drawing.plate(box, translucent(drawing.theme.selection, 0.15), drawing.theme.accent, 2)


class MoveNodes(Gesture):
    def __init__(self, canvas: "Canvas", pixel: Floats, held: int) -> None:
        super().__init__(canvas, pixel)
        self._held = self.session.geometry.points[held]

    def drag(self, pixel: Floats) -> None:
        super().drag(pixel)
        moved = self.session.geometry.moved(self.session.selection.nodes, self._shift)
        self.canvas.set_scene(replace(self.session.scene, geometry=moved))

    def finish(self) -> None:
        if self._shift.any():
            self.canvas.editing.move(self._shift)

    @property
    def _shift(self) -> Floats:
        return self.canvas.snapped(self._held + self.end - self.start) - self._held


class DrawEdge(Gesture):
    """Ends on a node, or makes one. Coming back to the start draws nothing."""

    def __init__(self, canvas: "Canvas", pixel: Floats, source: int) -> None:
        super().__init__(canvas, pixel)
        self._source = source
        self.start = self.session.geometry.points[source]

    def finish(self) -> None:
        target = self._target
        if (
            target is None
            and np.hypot(*np.diff(self.pixels, axis=0)[0]) > _LEAST_PIXELS_TO_A_NEW_NODE
        ):
            self.canvas.editing.add_edge(self._source, self.canvas.snapped(self.end))
        elif target is not None and target != self._source:
            self.canvas.editing.add_edge(self._source, target)

    def paint(self, drawing: Drawing) -> None:
        target, accent = self._target, drawing.theme.accent
        end = self.canvas.snapped(self.end) if target is None else drawing.geometry.points[target]
        pixels = drawing.viewport.to_screen(np.array([self.start, end]))
        drawing.lines(pixels.reshape(1, 4), accent, 2, dashed=target is None)
        drawing.dots(pixels, drawing.node_radius, drawing.theme.node, accent)

    @property
    def _target(self) -> int | None:
        return node_at(self.session.geometry, self.canvas.viewport, self.pixels[1])


class RouteDraft:
    """The route being clicked together. Between two clicks it takes the shortest way."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.nodes: list[int] = []
        self.edges: list[int] = []
        self._lengths_at_clicks: list[int] = []

    def extend(self, node: int) -> None:
        problem, geometry = self._session.problem, self._session.geometry
        way: list[int] = []
        if self.nodes:
            way = geometry.edge_finder.between(np.array(self.nodes[-1:]), np.array([node])).tolist()
            if way == [-1]:
                way = shortest_way(problem, geometry.points, self.nodes[-1], node)
            if not way:
                here, there = map(quoted, problem.ids_of([self.nodes[-1], node]))
                self._session.refused.emit(f"No way leads from {here} to {there}.")
                return
        self._lengths_at_clicks.append(len(self.nodes))
        if not self.nodes:
            self.nodes.append(node)
        for edge in way:
            ends = int(problem.sources[edge]), int(problem.targets[edge])
            self.nodes.append(ends[1] if ends[0] == self.nodes[-1] else ends[0])
            self.edges.append(edge)

    def step_back(self) -> None:
        if self._lengths_at_clicks:
            length = self._lengths_at_clicks.pop()
            del self.nodes[length:], self.edges[max(length - 1, 0) :]

    def paint(self, drawing: Drawing) -> None:
        accent = drawing.theme.accent
        drawing.edges(np.array(self.edges, dtype=int), accent, 4)
        drawing.nodes(np.array(self.nodes, dtype=int), accent, grow=1)
