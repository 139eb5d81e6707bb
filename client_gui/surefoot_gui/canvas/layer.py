"""What is painted over the graph, and how it explains itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QRectF

from surefoot_gui.canvas.drawing import Drawing, text_box
from surefoot_gui.theme import Theme, translucent

_ROW, _MARK, _PADDING, _MARGIN = 19, 24, 9, 8


@dataclass(frozen=True)
class LegendEntry:
    label: str
    color: str
    mark: Literal["line", "dashed"] = "line"


class Layer:
    """Override what you need. The order is: edges, `below`, nodes and labels, `above`."""

    visible = True

    def below(self, drawing: Drawing) -> None:
        """Paint what belongs under the nodes and labels, such as a highlighted path."""

    def above(self, drawing: Drawing) -> None:
        """Paint what belongs on top, such as vehicles."""

    def legend(self, theme: Theme) -> Sequence[LegendEntry]:
        return ()


def paint_legend(drawing: Drawing, entries: Sequence[LegendEntry]) -> None:
    """A strip along the bottom, which wraps where the picture is narrow."""
    if not entries:
        return
    theme, viewport = drawing.theme, drawing.viewport
    room = viewport.width - 2 * (_MARGIN + _PADDING)
    places, left, row, widest = [], 0.0, 0, 0.0
    for entry in entries:
        width = _MARK + text_box(entry.label).width()
        if left and left + width > room:
            left, row = 0.0, row + 1
        places.append((left, row))
        widest, left = max(widest, left + width), left + width + 14
    height = (row + 1) * _ROW + 6
    box = QRectF(_MARGIN, viewport.height - _MARGIN - height, widest + 2 * _PADDING, height)
    drawing.plate(box, translucent(theme.panel, 0.92), theme.border, radius=6)
    for entry, (left, row) in zip(entries, places, strict=True):
        x, y = box.left() + _PADDING + left, box.top() + 3 + (row + 0.5) * _ROW
        ends = np.array([[x + 1, y, x + 17, y]])
        drawing.lines(ends, entry.color, 3, dashed=entry.mark == "dashed")
        label = text_box(entry.label)
        drawing.text(label.translated(x + _MARK + label.width() / 2, y), entry.label, theme.text)
