"""A pyqtgraph plot in the client's look, whose rows can be pointed at, clicked and marked."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QGraphicsItem, QToolTip

from surefoot.arrays import Array
from surefoot_gui.canvas.drawing import label_font
from surefoot_gui.charts.axes import NumberAxis
from surefoot_gui.charts.key import KeyEntry, markup
from surefoot_gui.panels.widgets import tooltip
from surefoot_gui.theme import Theme, translucent

_REACH = 12
"""How many pixels from a row a click may land."""
_MOST_POINTS_OF_WIDE_LINES = 1500
_MOST_MARKED = 2000


class Plot(pg.PlotWidget):
    """Dragging pans, the wheel zooms, and a double click shows everything again."""

    row_clicked = Signal(int)
    time_chosen = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__(background=theme.panel, enableMenu=False)
        self.theme = theme
        self.describe: Callable[[int], str] = lambda row: ""
        self.time_cursor: pg.InfiniteLine | None = None
        self.marked = np.zeros(0, dtype=np.int64)
        self._left = self._right = self._y = np.zeros(0)
        self.key: list[KeyEntry] = []
        glow = translucent(theme.selection, 0.55)
        self._marks = pg.PlotDataItem(
            pen=pg.mkPen(glow, width=16), symbolBrush=glow, symbolPen=None, symbolSize=20
        )
        self._marks.setZValue(-1)
        self.addItem(self._marks, ignoreBounds=True)
        self.setAntialiasing(True)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(6, 8, 14, 2)
        self.scene().sigMouseClicked.connect(self._on_click)

    def set_axes(
        self, x_label: str, y_label: str, bottom: Any | None = None, left: Any | None = None
    ) -> None:
        axes = {"bottom": bottom or NumberAxis("bottom"), "left": left or NumberAxis("left")}
        self.plotItem.setAxisItems(axes)
        for axis, text in zip(axes.values(), (x_label, y_label), strict=True):
            axis.enableAutoSIPrefix(False)
            axis.setPen(self.theme.border)
            axis.setTickPen(self.theme.border)
            axis.setTextPen(self.theme.faint_text)
            axis.setStyle(tickFont=label_font(), hideOverlappingLabels=False)
            axis.setGrid(130)
            axis.setZValue(-1000)
            if text:
                axis.setLabel(markup(text, self.theme.faint_text))

    def explain(self, sign: str, color: str, text: str) -> None:
        self.key.append(KeyEntry(sign, color, text))

    def add_lines(
        self, x: Array, y: Array, color: str | QColor, connect: Any = "finite", **style: Any
    ) -> None:
        """`connect` is as in pyqtgraph; `style` may hold a `width` and `dashed`."""
        width = style.get("width", 2) if len(x) <= _MOST_POINTS_OF_WIDE_LINES else 1
        stroke = pg.mkPen(color, width=width, dash=[3, 3] if style.get("dashed") else None)
        self._add(pg.PlotCurveItem(x, y, pen=stroke, connect=connect, antialias=True))

    def add_points(
        self, x: Array, y: Array, color: str, size: float = 9, symbol: str = "o"
    ) -> None:
        known = np.isfinite(x) & np.isfinite(y)
        rim = pg.mkPen(self.theme.panel)
        self._add(
            pg.ScatterPlotItem(
                x[known], y[known], size=size, symbol=symbol, pen=rim, brush=color, antialias=True
            )
        )

    def add_bars(
        self, left: Array, right: Array, y: Array, color: str | QColor, height: float
    ) -> None:
        """The outline keeps a bar visible however thin it gets."""
        known = np.isfinite(left) & np.isfinite(right)
        if known.any():
            ends = {"x0": left[known], "x1": right[known], "y": y[known]}
            self._add(pg.BarGraphItem(**ends, height=height, brush=color, pen=pg.mkPen(color)))

    def add_time_cursor(self) -> None:
        cursor = pg.InfiniteLine(
            movable=True,
            pen=pg.mkPen(self.theme.text, width=1.5),
            hoverPen=pg.mkPen(self.theme.accent, width=3),
        )
        cursor.setZValue(10)
        cursor.setCursor(Qt.CursorShape.SizeHorCursor)
        cursor.sigDragged.connect(lambda: self.time_chosen.emit(cursor.value()))
        self.addItem(cursor, ignoreBounds=True)
        self.time_cursor = cursor

    def add_note(self, x: float, y: float, text: str) -> None:
        """To the right of the point."""
        note = pg.TextItem(text, self.theme.text, anchor=(0, 0.5))
        note.setFont(label_font())
        note.setPos(x, y)
        self.addItem(note, ignoreBounds=True)

    def include(self, x: Sequence[float], y: Sequence[float] = ()) -> None:
        """Count these values as data when the view shows everything."""
        for angle, values in ((90, x), (0, y)):
            for value in values:
                self.addItem(pg.InfiniteLine(value, angle, pen=pg.mkPen(None)))

    def share_time_with(self, other: "Plot") -> None:
        """Show the same stretch of the horizontal axis, starting with enough for both."""
        for plot, twin_plot in ((self, other), (other, self)):
            box, twin = plot.plotItem.vb, twin_plot.plotItem.vb
            plot.include(twin.childrenBounds()[0] or ())
            box.sigRangeChangedManually.connect(
                lambda _, box=box, twin=twin: twin.setXRange(*box.viewRange()[0], padding=0)
            )

    def set_rows(self, left: Array, right: Array, y: Array) -> None:
        """Where each row lies: from `left` to `right` at height `y`."""
        self._left, self._right, self._y = np.fmin(left, right), np.fmax(left, right), y

    def mark(self, rows: Array) -> None:
        self.marked = rows
        rows = rows[np.isfinite(self._left + self._right + self._y)[rows]][:_MOST_MARKED]
        x = np.column_stack([self._left[rows], self._right[rows]]).ravel()
        self._marks.setData(x, np.repeat(self._y[rows], 2).astype(float), connect="pairs")

    def pixel_of(self, row: int) -> QPointF:
        middle = QPointF((self._left[row] + self._right[row]) / 2, self._y[row])
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(middle)))

    def row_at(self, pixel: QPointF) -> int | None:
        box = self.plotItem.vb
        if not len(self._y) or not box.sceneBoundingRect().contains(pixel):
            return None
        point, (width, height) = box.mapSceneToView(pixel), box.viewPixelSize()
        across = (np.clip(point.x(), self._left, self._right) - point.x()) / width
        distances = np.nan_to_num(np.hypot(across, (self._y - point.y()) / height), nan=np.inf)
        return int(distances.argmin()) if distances.min() <= _REACH else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        on_row = self.row_at(event.position()) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if on_row else Qt.CursorShape.ArrowCursor)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        row = self.row_at(QPointF(event.pos()))
        text = "" if row is None else self.describe(row)
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def _add(self, item: Any) -> None:
        # The time cursor passes over every frame, and must not make the data draw again.
        item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.addItem(item)

    def _on_click(self, event: Any) -> None:
        box, pixel = self.plotItem.vb, event.scenePos()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():
            box.enableAutoRange()
        elif (row := self.row_at(pixel)) is not None:
            self.row_clicked.emit(row)
        elif self.time_cursor is not None and box.sceneBoundingRect().contains(pixel):
            self.time_chosen.emit(box.mapSceneToView(pixel).x())
