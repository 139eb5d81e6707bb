"""The small signs of a playback: badges, gauges, and tags that keep out of each other's way."""

from enum import Enum

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from surefoot.arrays import Floats
from surefoot.model.playback import Tone
from surefoot.text import number
from surefoot_gui.canvas.drawing import Drawing, label_font, pen, polygon, text_box
from surefoot_gui.playback.palette import blend, ink_on

_FULL_TURN, _TWELVE_O_CLOCK = 360 * 16, 90 * 16


class Sign(Enum):
    """Strokes within a circle of radius 1. An arrow points to the right."""

    NONE = ()
    ARROW = (((-0.17, -0.4), (0.27, 0.0), (-0.17, 0.4)),)
    PAUSE = (((-0.22, -0.34), (-0.22, 0.34)), ((0.22, -0.34), (0.22, 0.34)))
    TICK = (((-0.42, 0.03), (-0.12, 0.33), (0.42, -0.28)),)
    CROSS = (((-0.33, -0.33), (0.33, 0.33)), ((-0.33, 0.33), (0.33, -0.33)))


def sign_when_standing(tone: Tone, finished: bool = False) -> Sign:
    if tone is Tone.BAD:
        return Sign.CROSS
    return Sign.TICK if finished or tone is Tone.GOOD else Sign.PAUSE


def paint_badge(
    painter: QPainter,
    pixel: Floats,
    radius: float,
    fill: str,
    rim: str,
    sign: Sign,
    degrees: float = 0.0,
) -> None:
    """A disc that bears a sign, turned clockwise by `degrees`."""
    painter.save()
    painter.translate(*pixel.tolist())
    painter.rotate(degrees)
    painter.setPen(pen(rim, 1.5))
    painter.setBrush(QColor(fill))
    painter.drawEllipse(QPointF(), radius + 0.75, radius + 0.75)
    _paint_sign(painter, np.zeros(2), radius, sign, fill)
    painter.restore()


def paint_failure(drawing: Drawing, pixel: Floats, fill: str) -> None:
    """Square, so that it is not taken for a mover that was caught."""
    box = QRectF(-8.5, -8.5, 17, 17).translated(*pixel.tolist())
    drawing.plate(box, fill, drawing.theme.canvas, radius=3)
    _paint_sign(drawing.painter, pixel, 10, Sign.CROSS, fill)


def _paint_sign(painter: QPainter, pixel: Floats, radius: float, sign: Sign, fill: str) -> None:
    painter.setPen(pen(ink_on(fill), radius / 4.6))
    for stroke in sign.value:
        painter.drawPolyline(polygon(pixel + np.array(stroke) * radius))


def paint_gauge(drawing: Drawing, pixel: Floats, radius: float, share: float, color: str) -> None:
    """A ring around a node, filled clockwise to `share`."""
    painter, theme = drawing.painter, drawing.theme
    box = QRectF(-radius, -radius, 2 * radius, 2 * radius).translated(*pixel.tolist())
    width = min(3.0, radius / 2)
    painter.setPen(pen(blend(color, theme.canvas, 0.72), width))
    painter.setBrush(QColor(blend(color, theme.node, 0.9)))
    painter.drawEllipse(box)
    if share > 0:
        painter.setPen(pen(color, width))
        painter.drawArc(box, _TWELVE_O_CLOCK, -round(min(share, 1) * _FULL_TURN))


def write_in_gauge(drawing: Drawing, pixel: Floats, radius: float, text: str) -> None:
    """On one line, or as a fraction on two; on a plate across the gauge if neither fits."""
    font = label_font(bold=True)
    for lines, largest in (([text], font.pixelSize()), (text.split("/"), 9)):
        widest = max(text_box(line, bold=True).width() for line in lines)
        size = min(largest, int(font.pixelSize() * (2 * radius - 5) / widest))
        if size >= 8:
            break
    else:
        drawing.tag(pixel, text, drawing.theme.text, drawing.theme.node)
        return
    font.setPixelSize(size)
    drawing.painter.setFont(font)
    for place, line in enumerate(lines):
        down = (place - (len(lines) - 1) / 2) * size
        box = QRectF(-20, down - 10, 40, 20).translated(*pixel.tolist())
        drawing.painter.setPen(QColor(drawing.theme.faint_text if place else drawing.theme.text))
        drawing.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, line)


class Tags:
    """Places tags, first come first served; one that finds no room is left out."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._taken: list[QRectF] = []

    def reserve(self, pixel: Floats, radius: float) -> None:
        x, y = pixel.tolist()
        self._taken.append(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))

    def place(self, text: str, color: str, *choices: Floats, solid: bool = False) -> None:
        """Square, so that a tag is not taken for a mover."""
        drawing = self._drawing
        fill = color if solid else blend(color, drawing.theme.canvas, 0.85)
        for pixel in choices:
            box = text_box(text, bold=True).adjusted(-4, -0.5, 4, 0.5).translated(*pixel.tolist())
            if not any(map(box.intersects, self._taken)):
                self._taken.append(box)
                drawing.plate(box, fill, color, radius=3)
                drawing.text(box, text, ink_on(fill) if solid else drawing.theme.text, bold=True)
                return


def reading(value: float, limit: float = np.nan) -> str:
    """
    >>> reading(3.0, 5.0), reading(2.3456), reading(1234.5, np.inf), reading(np.inf)
    ('3/5', '2.3', '1234', '∞')
    """
    return _brief(value) + (f"/{_brief(limit)}" if np.isfinite(limit) else "")


def _brief(value: float) -> str:
    if np.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) < 1:
        return number(float(f"{value:.2g}"))
    return number(round(value, 1 if abs(value) < 100 else 0))
