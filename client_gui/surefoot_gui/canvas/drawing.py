"""Paints any number of edges or nodes in a few calls to Qt."""

from functools import cached_property, lru_cache

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from surefoot.arrays import Array, Floats
from surefoot_gui.canvas.geometry import Geometry, curve_points
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.theme import Theme, translucent

Color = str | QColor
MOST_WIDE_LINES = 4000
"""Qt strokes hairlines some twenty times faster than wider lines, so a crowd is drawn thin."""
_MOST_WHOLE_CURVES = 300
_MOST_ARROWS = 1500
_MOST_ROUND_DOTS = 3000
_LONGEST_LABEL = 28


class Drawing:
    """A painter together with the map it shows. Sizes and `pixels` are logical pixels.

    Elements are given as arrays of positions; those out of view cost next to nothing.
    """

    def __init__(
        self, painter: QPainter, geometry: Geometry, viewport: Viewport, theme: Theme
    ) -> None:
        self.painter, self.geometry, self.viewport, self.theme = painter, geometry, viewport, theme
        self.spacing = geometry.spacing * viewport.scale
        """The usual distance between neighbouring nodes on screen: a guide to how much fits."""
        self.node_radius = node_radius(self.spacing)
        self.edge_width = float(np.clip(self.spacing / 36, 1.0, 1.8))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @property
    def shows_lanes(self) -> bool:
        """Whether parallel edges are far enough apart to tell."""
        return self.geometry.lane_gap * self.viewport.scale > 2

    @cached_property
    def node_pixels(self) -> Floats:
        return self.viewport.to_screen(self.geometry.points)

    def edges(
        self,
        edges: Array,
        color: Color,
        width: float,
        *,
        dashed: bool = False,
        arrows: bool = False,
    ) -> None:
        """With `arrows`, one-way edges get a head where there is room for one."""
        if not len(edges):
            return
        edges = self.visible_edges(np.asarray(edges, dtype=np.int64))
        geometry, problem = self.geometry, self.geometry.problem
        bow = geometry.lane_gap * self.viewport.scale
        curved = (geometry.lanes[edges] != 0) & self.shows_lanes
        straight = edges[~curved]
        ends = [
            self.node_pixels.take(end[straight], axis=0)
            for end in (problem.sources, problem.targets)
        ]
        pieces = int(np.clip(2.5 * np.sqrt(bow), 2, 24))
        curves = self.edge_curves(edges[curved], pieces)
        if (dashed or QColor(color).alpha() < 255) and len(curves) <= _MOST_WHOLE_CURVES:
            # Separate pieces would restart the dashes, and overlap visibly at their joints.
            self.lines(np.hstack(ends), color, width, dashed=dashed)
            for curve in curves:
                self.polyline(curve, color, width, dashed=dashed)
        else:
            chords = np.concatenate([curves[:, :-1], curves[:, 1:]], axis=2).reshape(-1, 4)
            self.lines(np.vstack([np.hstack(ends), chords]), color, width, dashed=dashed)
        if arrows and len(edges) <= _MOST_ARROWS:
            self._arrows(edges[problem.edge_directed[edges]], color, width)

    def nodes(
        self, nodes: Array, fill: Color, outline: Color | None = None, grow: float = 0.0
    ) -> None:
        """Discs `grow` pixels wider than a plain node."""
        pixels = self.viewport.to_screen(self.geometry.points[nodes])
        self.dots(pixels, self.node_radius + grow, fill, outline)

    def dots(
        self, pixels: Floats, radius: float, fill: Color, outline: Color | None = None
    ) -> None:
        pixels = pixels[self.viewport.holds(pixels, radius)]
        if not len(pixels):
            return
        x, y = np.ascontiguousarray(pixels.T)
        if len(pixels) > _MOST_ROUND_DOTS:
            self._specks(pixels, min(radius, 1.5), outline or fill)
            return
        rim = 0.0 if outline is None else float(np.clip(radius / 4, 0.9, 1.8))
        for color, size in ((outline, radius), (fill, radius - rim)):
            if color is not None:
                self.painter.setPen(pen(color, 2 * size))
                self.painter.drawPointsNp(x, y)

    def lines(self, ends: Floats, color: Color, width: float, *, dashed: bool = False) -> None:
        """A straight line for each row (x1, y1, x2, y2) of pixels."""
        if not len(ends):
            return
        stroke = pen(color, width, dashed=dashed)
        if len(ends) > MOST_WIDE_LINES:
            stroke = QPen(QColor(color), 0)
        self.painter.setPen(stroke)
        rows = np.ascontiguousarray(ends, dtype=np.float64)
        # A QLineF is four doubles, so Qt can read the array in place.
        first = shiboken6.wrapInstance(rows.ctypes.data, QLineF)
        self.painter.drawLines(first, len(rows))  # type: ignore[call-overload]

    def polyline(self, pixels: Floats, color: Color, width: float, *, dashed: bool = False) -> None:
        self.painter.setPen(pen(color, width, dashed=dashed))
        self.painter.drawPolyline(polygon(pixels))

    def tag(self, pixel: Floats, text: str, color: Color, fill: Color | None = None) -> None:
        """Small bold text on a rounded plate, centred on `pixel`."""
        box = text_box(text, bold=True).adjusted(-5, -1, 5, 1).translated(*pixel.tolist())
        self.plate(box, fill or translucent(self.theme.canvas, 0.9), radius=box.height() / 2)
        self.text(box, text, color, bold=True)

    def plate(
        self, box: QRectF, fill: Color, outline: Color | None = None, radius: float = 4.0
    ) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen if outline is None else pen(outline, 1))
        self.painter.setBrush(QColor(fill))
        self.painter.drawRoundedRect(box, radius, radius)

    def text(self, box: QRectF, text: str, color: Color, *, bold: bool = False) -> None:
        self.painter.setFont(label_font(bold))
        self.painter.setPen(QColor(color))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def edge_curves(self, edges: Array, pieces: int) -> Floats:
        """Pixels along each edge, with shape (edges, pieces + 1, 2)."""
        controls = self.viewport.to_screen(self.geometry.controls(edges))[:, :, None, :]
        return curve_points(controls, np.linspace(0, 1, pieces + 1)[:, None])

    def visible_edges(self, edges: Array) -> Array:
        problem, sides = self.geometry.problem, self._sides_beyond
        return np.asarray(edges[sides[problem.sources[edges]] & sides[problem.targets[edges]] == 0])

    @cached_property
    def _sides_beyond(self) -> Array:
        """For each node, a bit for each border of the view that it lies well beyond."""
        (x, y), margin = self.node_pixels.T, 10 + self.spacing / 2
        beyond = (x < -margin, x > self.viewport.width + margin)
        beyond += (y < -margin, y > self.viewport.height + margin)  # type: ignore[assignment]
        return np.asarray(sum(flags.view(np.uint8) << bit for bit, flags in enumerate(beyond)))

    def _specks(self, pixels: Floats, radius: float, color: Color) -> None:
        reach = np.array([radius, 0.0])
        self.lines(np.hstack([pixels - reach, pixels + reach]), color, 1.0)

    def _arrows(self, edges: Array, color: Color, width: float) -> None:
        size = min(4 + 1.7 * width + self.spacing / 50, 9 + width)
        controls = self.viewport.to_screen(self.geometry.controls(edges))
        speed = 3 * np.hypot(*(controls[3] - controls[2]).T)
        roomy = speed > 2 * self.node_radius + 2.5 * size
        controls, speed = controls[:, roomy], speed[roomy, None]
        tips = curve_points(controls, 1 - (self.node_radius + 0.5) / speed)
        bases = curve_points(controls, 1 - (self.node_radius + 0.5 + size) / speed)
        wings = (tips - bases)[:, ::-1] * [0.42, -0.42]
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(color))
        for corners in np.stack([tips, bases + wings, bases - wings], axis=1):
            self.painter.drawConvexPolygon(polygon(corners))


def node_radius(spacing: float) -> float:
    return float(np.clip(spacing / 9, 1.5, 9.0))


def pen(color: Color, width: float, *, dashed: bool = False) -> QPen:
    stroke = QPen(QColor(color), width)
    stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
    stroke.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        stroke.setDashPattern([1.5, 2.2])
    return stroke


def polygon(pixels: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])


def label_font(bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(11)
    font.setBold(bold)
    return font


def text_box(text: str, *, bold: bool = False) -> QRectF:
    """The room that a label takes, centred on the origin."""
    width = _text_width(text, bold)
    return QRectF(-width / 2, -7, width, 14)


def shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_LABEL else line[: _LONGEST_LABEL - 1] + "…"


@lru_cache(maxsize=8192)
def _text_width(text: str, bold: bool) -> float:
    return QFontMetricsF(label_font(bold)).horizontalAdvance(text)
