"""Thousands of dots in a frame. Copying a picture of a dot is far quicker than drawing one."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import shiboken6
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap

from surefoot.arrays import Floats
from surefoot_gui.canvas.drawing import Drawing

_PHASES = 3
"""Each dot is pictured at this many offsets within a pixel either way, so that it glides."""


def stamp_dots(drawing: Drawing, pixels: Floats, radius: float, fill: str, rim: str) -> None:
    pixels = pixels[drawing.viewport.holds(pixels, radius)]
    if not len(pixels):
        return
    ratio = drawing.painter.device().devicePixelRatioF()
    side = 2 * math.ceil(radius * ratio) + 2
    whole, phase = np.divmod(np.rint(pixels * ratio * _PHASES), _PHASES)
    # A PixmapFragment is ten doubles: centre, corner and size on the sheet, scale, turn, opacity.
    fragments = np.empty((len(pixels), 10))
    fragments[:, :2], fragments[:, 2:4] = whole / ratio, phase * side
    fragments[:, 4:] = side, side, 1 / ratio, 1 / ratio, 0, 1
    first: Any = shiboken6.wrapInstance(fragments.ctypes.data, QPainter.PixmapFragment)
    sheet = _sheet(side, radius * ratio, ratio * min(max(radius / 4, 0.8), 2.4), fill, rim)
    drawing.painter.drawPixmapFragments(first, len(fragments), QPixmap.fromImage(sheet))


@lru_cache(maxsize=64)
def _sheet(side: int, radius: float, rim_width: float, fill: str, rim: str) -> QImage:
    image = QImage(_PHASES * side, _PHASES * side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    centres = [phase * side + side / 2 + phase / _PHASES for phase in range(_PHASES)]
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for color, size in ((rim, radius), (fill, radius - rim_width)):
            painter.setBrush(QColor(color))
            for x in centres:
                for y in centres:
                    painter.drawEllipse(QPointF(x, y), size, size)
    return image
