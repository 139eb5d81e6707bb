"""A strip that explains each style in use, with the marks as the picture draws them."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from surefoot.model.playback import Style, Tone
from surefoot_gui.canvas.drawing import label_font, pen, shortened, text_box
from surefoot_gui.playback.marks import Sign, paint_badge, sign_when_standing
from surefoot_gui.playback.palette import Bearer, Palette, blend

_ROW, _MARK, _GAP, _MARGIN = 20, 17, 11, 3
_MOST_ROWS = 4


class Legend:
    """Centred rows that fit `width`."""

    def __init__(self, palette: Palette, width: float) -> None:
        self._palette, self._width = palette, width
        self._rows: list[list[Style]] = []
        for style in palette.bearers:
            if self._rows and self._row_width([*self._rows[-1], style]) <= width - _GAP:
                self._rows[-1].append(style)
            else:
                self._rows.append([style])
        del self._rows[_MOST_ROWS:]

    @property
    def height(self) -> int:
        return len(self._rows) * _ROW + 2 * _MARGIN

    def paint(self, painter: QPainter, top: float) -> None:
        theme = self._palette.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, top, self._width, self.height), QColor(theme.panel))
        painter.fillRect(QRectF(0, top, self._width, 1), QColor(theme.border))
        painter.setFont(label_font())
        for place, styles in enumerate(self._rows):
            x, y = (self._width - self._row_width(styles)) / 2, top + _MARGIN + (place + 0.6) * _ROW
            for style in styles:
                for bearer in self._marks(style):
                    self._paint_mark(painter, style, bearer, x + _MARK / 2, y)
                    x += _MARK
                text = shortened(style.label)
                label = text_box(text).adjusted(0, 0, 6, 0)
                label.moveCenter(QPointF(x + label.width() / 2, y))
                painter.setPen(QColor(theme.faint_text))
                painter.drawText(label, Qt.AlignmentFlag.AlignCenter, text)
                x = label.right() + _GAP

    def _marks(self, style: Style) -> list[Bearer]:
        """A mover is shown once, whether it moves or stands."""
        bearers = self._palette.bearers[style]
        return [one for one in bearers if one is not Bearer.STANDING or one is bearers[0]]

    def _row_width(self, styles: list[Style]) -> float:
        texts = sum(text_box(shortened(style.label)).width() + 6 for style in styles)
        marks = sum(len(self._marks(style)) for style in styles)
        return texts + _MARK * marks + _GAP * (len(styles) - 1)

    def _paint_mark(
        self, painter: QPainter, style: Style, bearer: Bearer, x: float, y: float
    ) -> None:
        theme, color = self._palette.theme, self._palette.colors[style]
        if bearer is Bearer.EDGE:
            muted = style.tone is Tone.MUTED
            painter.setPen(pen(color, 2.2 if muted else 3, dashed=muted))
            painter.drawLine(QLineF(x - 6, y, x + 6, y))
        elif bearer is Bearer.NODE:
            painter.setPen(pen(color, 2.2))
            painter.setBrush(QColor(blend(color, theme.node, 0.8)))
            painter.drawEllipse(QPointF(x, y), 5.5, 5.5)
        else:
            sign = Sign.ARROW if bearer is Bearer.MOVING else sign_when_standing(style.tone)
            paint_badge(painter, np.array([x, y]), 6.8, color, theme.panel, sign)
