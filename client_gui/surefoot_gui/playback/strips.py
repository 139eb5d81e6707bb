"""The strips around the picture: verdict, caption and time track. Window and film share them."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from surefoot.model.playback import Tone, Verdict
from surefoot_gui.canvas.drawing import label_font, pen
from surefoot_gui.playback.marks import Sign, paint_badge
from surefoot_gui.playback.palette import blend
from surefoot_gui.playback.show import Show
from surefoot_gui.theme import Theme

CAPTION_HEIGHT, TRACK_HEIGHT = 38, 34
_MARGIN = 12
_PIXELS_A_TICK = 70
_MOST_CAPTION_DOTS = 80
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Headline:
    """What stands above a picture. `held` is None for anything but a verdict."""

    title: str = ""
    text: str = ""
    held: bool | None = None

    @classmethod
    def of(cls, title: str, verdict: Verdict) -> "Headline":
        return cls(title, verdict.message, verdict.held)

    @property
    def height(self) -> int:
        return 62 if self.title else 42


def paint_headline(painter: QPainter, box: QRectF, theme: Theme, headline: Headline) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    inner = box.adjusted(_MARGIN, 3, -_MARGIN, -3)
    if headline.held is None:
        painter.fillRect(box, QColor(theme.panel))
    else:
        color = theme.tone(Tone.GOOD if headline.held else Tone.BAD)
        painter.fillRect(box, QColor(blend(color, theme.panel, 0.88)))
        centre = np.array([inner.left() + 11, inner.center().y()])
        paint_badge(painter, centre, 10, color, color, Sign.TICK if headline.held else Sign.CROSS)
        inner.setLeft(inner.left() + 33)
    if headline.title:
        line = QRectF(inner.left(), inner.top() + 3, inner.width(), 18)
        _write(painter, line, headline.title, theme.text, _font(13, bold=True), _LEFT)
        inner.setTop(line.bottom())
    _write(painter, inner, headline.text, theme.text, _font(12 if headline.title else 13), _LEFT)
    painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 1), QColor(theme.border))


def paint_caption(painter: QPainter, box: QRectF, theme: Theme, caption: str) -> None:
    painter.fillRect(box, QColor(theme.canvas))
    inner = box.adjusted(_MARGIN, 0, -_MARGIN, -2)
    _write(painter, inner, caption, theme.text, _font(13), Qt.AlignmentFlag.AlignCenter)


def track_ends(box: QRectF) -> tuple[float, float]:
    """Where the start and the end of time lie."""
    return box.left() + 18, box.right() - 18


def paint_track(painter: QPainter, box: QRectF, theme: Theme, show: Show, time: float) -> None:
    """A ruler, with a dot for each caption and a knob at `time`."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    scale, (left, right), y = show.scale, track_ends(box), box.top() + 12

    def x_of(moment: float) -> float:
        return float(np.interp(moment, (scale.start, scale.end), (left, right)))

    for color, end in ((theme.border, right), (theme.accent, x_of(time))):
        painter.setPen(pen(color, 4))
        painter.drawLine(QLineF(left, y, end, y))
    painter.setFont(label_font())
    painter.setPen(QColor(theme.faint_text))
    for tick in scale.ticks(scale.start, scale.end, int((right - left) / _PIXELS_A_TICK)):
        label = QRectF(x_of(tick) - 40, y + 7, 80, 14)
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, scale.tick_text(tick))
    painter.setBrush(QColor(theme.panel))
    captioned = {moment for sampler in show.samplers for moment in sampler.caption_times}
    for moment in captioned if len(captioned) <= _MOST_CAPTION_DOTS else ():
        painter.setPen(pen(theme.accent if moment <= time else theme.edge, 1.5))
        painter.drawEllipse(QPointF(x_of(moment), y), 3, 3)
    knob = np.array([x_of(time), y])
    paint_badge(painter, knob, 6.5, theme.accent, theme.panel, Sign.NONE)


def _font(pixels: int, bold: bool = False) -> QFont:
    font = label_font(bold)
    font.setPixelSize(pixels)
    return font


def _write(
    painter: QPainter, box: QRectF, text: str, color: str, font: QFont, alignment: Qt.AlignmentFlag
) -> None:
    """Wrapped. What does not fit is first written smaller, then cut short."""
    flags = int(alignment | Qt.TextFlag.TextWordWrap)

    def overflows() -> bool:
        return QFontMetrics(font).boundingRect(box.toRect(), flags, text).height() > box.height()

    while overflows() and font.pixelSize() > 10:
        font.setPixelSize(font.pixelSize() - 1)
    while overflows() and " " in text:
        text = text[: int(0.95 * len(text))].rpartition(" ")[0] + "…"
    painter.setFont(font)
    painter.setPen(QColor(color))
    painter.drawText(box, flags, text)
