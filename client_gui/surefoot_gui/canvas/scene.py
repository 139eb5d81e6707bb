"""The whole picture of a problem. It needs no widget, so it also paints into files."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from surefoot_gui.canvas.drawing import MOST_WIDE_LINES, Drawing
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.labels import Labels, paint_labels
from surefoot_gui.canvas.layer import Layer, paint_legend
from surefoot_gui.canvas.viewport import MARGIN, Viewport
from surefoot_gui.theme import Theme, translucent

_LEAST_SPACING_FOR_NODES = 14
_MOST_NODES_ALWAYS_SHOWN = 400
_MOST_NODES_OF_A_SKETCH = 4
_DRAFT_PATIENCE = 6
"""A stretched picture lasts this many times as long as it took to draw."""


@dataclass(frozen=True)
class _Cache:
    """The graph as two images, between which layers paint."""

    viewport: Viewport
    ratio: float
    edges: QImage
    nodes: QImage
    seconds: float
    made: float = field(default_factory=time.perf_counter)


@dataclass(eq=False)
class Scene:
    """A graph in a theme. Make a new one when any of the three changes."""

    geometry: Geometry
    theme: Theme
    labels: Labels = field(default_factory=Labels)
    _cache: _Cache | None = field(default=None, init=False, repr=False)

    @property
    def redraw_seconds(self) -> float:
        """How long the graph itself last took to draw."""
        return self._cache.seconds if self._cache else 0.0

    def fitted(self, width: int, height: int, margin: float = MARGIN) -> Viewport:
        """A viewport of this size that shows the whole graph, and room to add to a tiny one."""
        geometry = self.geometry
        spacings = 2.5 if len(geometry.points) <= _MOST_NODES_OF_A_SKETCH else 1.4
        least_extent = spacings * geometry.spacing
        return Viewport(width, height).fitted(geometry.outline(), least_extent, margin)

    def image(self, viewport: Viewport, layers: Sequence[Layer] = (), ratio: float = 1.0) -> QImage:
        """The picture, with `ratio` pixels of the image to a logical one."""
        image = _blank(viewport, ratio, self.theme.canvas)
        with QPainter(image) as painter:
            self.paint(painter, viewport, layers)
        return image

    def paint(
        self,
        painter: QPainter,
        viewport: Viewport,
        layers: Sequence[Layer] = (),
        *,
        draft: bool = False,
    ) -> None:
        """The graph is drawn anew only for a new viewport; a `draft` may stretch the last one."""
        ratio, cache = painter.device().devicePixelRatioF(), self._cache
        if cache is None or (
            (cache.viewport, cache.ratio) != (viewport, ratio)
            and not (draft and time.perf_counter() - cache.made < _DRAFT_PATIENCE * cache.seconds)
        ):
            cache = self._cache = self._rendered(viewport, ratio)
        corners = np.array([[0, 0], [cache.viewport.width, cache.viewport.height]], dtype=float)
        target = QRectF(0, 0, viewport.width, viewport.height)
        if cache.viewport != viewport:
            painter.fillRect(target, QColor(self.theme.canvas))
            target.setCoords(*viewport.to_screen(cache.viewport.to_map(corners)).ravel().tolist())
        self._compose(
            Drawing(painter, self.geometry, viewport, self.theme),
            layers,
            lambda _: painter.drawImage(target, cache.edges),
            lambda _: painter.drawImage(target, cache.nodes),
        )

    def paint_as_vectors(
        self, painter: QPainter, viewport: Viewport, layers: Sequence[Layer] = ()
    ) -> None:
        painter.fillRect(QRectF(0, 0, viewport.width, viewport.height), QColor(self.theme.canvas))
        drawing = Drawing(painter, self.geometry, viewport, self.theme)
        self._compose(drawing, layers, self._paint_edges, self._paint_nodes)

    def _compose(
        self,
        drawing: Drawing,
        layers: Sequence[Layer],
        paint_edges: Callable[[Drawing], None],
        paint_nodes: Callable[[Drawing], None],
    ) -> None:
        shown = [layer for layer in layers if layer.visible]
        paint_edges(drawing)
        for layer in shown:
            layer.below(drawing)
        paint_nodes(drawing)
        for layer in shown:
            layer.above(drawing)
        entries = [entry for layer in shown for entry in layer.legend(self.theme)]
        paint_legend(drawing, list(dict.fromkeys(entries)))

    def _rendered(self, viewport: Viewport, ratio: float) -> _Cache:
        started = time.perf_counter()
        edges, nodes = _blank(viewport, ratio, self.theme.canvas), _blank(viewport, ratio, None)
        for image, paint in ((edges, self._paint_edges), (nodes, self._paint_nodes)):
            with QPainter(image) as painter:
                paint(Drawing(painter, self.geometry, viewport, self.theme))
        return _Cache(viewport, ratio, edges, nodes, time.perf_counter() - started)

    def _paint_edges(self, drawing: Drawing) -> None:
        geometry, theme = self.geometry, self.theme
        for shape in geometry.problem.shapes:
            points = np.array(shape.points, dtype=float).reshape(-1, 2) * geometry.stretch
            pixels = drawing.viewport.to_screen(points)
            if shape.kind == "water":
                drawing.polyline(pixels, theme.water, float(np.clip(drawing.spacing / 4, 3, 22)))
            else:
                drawing.polyline(pixels, translucent(theme.edge, 0.5), 1.0, dashed=True)
        from_afar = not drawing.shows_lanes and geometry.problem.edge_count > MOST_WIDE_LINES
        edges = geometry.leaders if from_afar else np.arange(geometry.problem.edge_count)
        drawing.edges(edges, theme.edge, drawing.edge_width, arrows=True)

    def _paint_nodes(self, drawing: Drawing) -> None:
        problem = self.geometry.problem
        shown = np.ones(problem.node_count, dtype=bool)
        crowded = problem.node_count > _MOST_NODES_ALWAYS_SHOWN
        if crowded and drawing.spacing < _LEAST_SPACING_FOR_NODES:
            # From afar the edges tell where the nodes are, except for those that have none.
            shown[problem.sources] = shown[problem.targets] = False
        drawing.nodes(np.flatnonzero(shown), self.theme.node, self.theme.node_outline)
        paint_labels(drawing, self.labels)


def _blank(viewport: Viewport, ratio: float, background: str | None) -> QImage:
    width, height = (max(1, round(side * ratio)) for side in (viewport.width, viewport.height))
    formats = QImage.Format
    layout = formats.Format_RGB32 if background else formats.Format_ARGB32_Premultiplied
    image = QImage(width, height, layout)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(background or Qt.GlobalColor.transparent))
    return image
