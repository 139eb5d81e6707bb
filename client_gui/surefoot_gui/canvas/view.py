"""A widget that shows a scene, pans and zooms, and lets the user pick an element."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSinglePointEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from surefoot.arrays import Floats
from surefoot_gui.canvas.drawing import Drawing
from surefoot_gui.canvas.hits import edge_at, node_at
from surefoot_gui.canvas.layer import Layer
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.theme import translucent

CLICK_SLACK = 4
"""A press and release at most this many pixels apart are a click."""
ARROW_KEYS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_SLOW_REDRAW_SECONDS = 0.03
_SETTLE_MILLISECONDS = 140


@dataclass(frozen=True)
class Pick:
    """A request to click an element. `chosen` gets its position."""

    element: Literal["node", "edge"]
    prompt: str
    chosen: Callable[[int], None]
    repeat: bool = False
    """Keep picking until Escape or `set_pick(None)`."""


class GraphView(QWidget):
    """Read-only. Dragging pans, the wheel zooms. Call `update()` when a layer changes."""

    viewport_changed = Signal()
    pick_changed = Signal()

    def __init__(self, scene: Scene, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene = scene
        self.viewport = Viewport(self.width(), self.height())
        self.layers: list[Layer] = []
        self.pick: Pick | None = None
        self._candidate: int | None = None
        self._pressed_at: Floats | None = None
        self._panned_to: Floats | None = None
        self._keeps_fitting = True
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self.update)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 140)
        self.setAccessibleName("Network")

    @property
    def is_settling(self) -> bool:
        """Whether a stretched picture stands in for a slow one until the view comes to rest."""
        return self._settling.isActive()

    def set_scene(self, scene: Scene) -> None:
        self.scene, self._candidate = scene, None
        self.update()

    def set_viewport(self, viewport: Viewport) -> None:
        """Show the same middle at the same scale, whatever the size."""
        viewport = viewport.resized(self.width(), self.height())
        if viewport != self.viewport:
            self.viewport, self._keeps_fitting = viewport, False
            if self.scene.redraw_seconds > _SLOW_REDRAW_SECONDS:
                self._settling.start()
            self.update()
            self.viewport_changed.emit()

    def share_viewport(self, other: "GraphView") -> None:
        """Pan and zoom together with `other` from now on."""
        self.set_viewport(other.viewport)
        other.viewport_changed.connect(self._follow)
        self.viewport_changed.connect(other._follow)

    def fit(self) -> None:
        """Show everything, and keep doing so through resizes until the user moves the view."""
        self.set_viewport(self.scene.fitted(self.width(), self.height()))
        self._keeps_fitting = True

    def hold_still(self) -> None:
        self._keeps_fitting = False

    def reveal(self, points: Floats) -> None:
        """Bring these points of the map into view, close enough to make them out."""
        spacing = self.scene.geometry.spacing
        in_view = self.viewport.holds(self.viewport.to_screen(points), -12).all()
        if len(points) and not (in_view and spacing * self.viewport.scale > 24):
            self.set_viewport(self.viewport.fitted(points, 6 * spacing))

    def zoom(self, factor: float, pixel: Floats | None = None) -> None:
        spacing = self.scene.geometry.spacing * self.viewport.scale
        if (factor > 1 and spacing < 2e4) or (factor < 1 and spacing > 0.02):
            self.set_viewport(self.viewport.zoomed(factor, pixel))

    def set_pick(self, pick: Pick | None) -> None:
        self.pick, self._candidate = pick, None
        self.setCursor(Qt.CursorShape.CrossCursor if pick else Qt.CursorShape.ArrowCursor)
        if pick:
            self.setFocus()
        self.update()
        self.pick_changed.emit()

    def choose(self, position: int) -> None:
        """Answer the current pick."""
        pick = self.pick
        if pick is not None:
            if not pick.repeat:
                self.set_pick(None)
            pick.chosen(position)

    def paint_prompt(self, drawing: Drawing, prompt: str) -> None:
        top_middle = np.array([self.width() / 2, 20.0])
        drawing.tag(top_middle, prompt, drawing.theme.on_accent, drawing.theme.accent)

    def paint_interaction(self, drawing: Drawing) -> None:
        """What only the person at the mouse should see, so it is in no exported picture."""
        if self.pick is None:
            return
        if self._candidate is not None:
            glow, one = translucent(drawing.theme.selection, 0.55), np.array([self._candidate])
            if self.pick.element == "node":
                drawing.nodes(one, glow, grow=6)
            else:
                drawing.edges(one, glow, 10)
        self.paint_prompt(drawing, f"{self.pick.prompt}  ·  Esc to stop")

    def paintEvent(self, event: QPaintEvent) -> None:
        scene = self.scene
        with QPainter(self) as painter:
            scene.paint(painter, self.viewport, self.layers, draft=self.is_settling)
            self.paint_interaction(Drawing(painter, scene.geometry, self.viewport, scene.theme))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._keeps_fitting:
            self.fit()
        else:
            self.set_viewport(self.viewport)

    def event(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom(1 + event.value(), pixel_of(event))
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.2 ** (event.angleDelta().y() / 120), pixel_of(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = self._panned_to = pixel_of(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = pixel_of(event)
        if self._panned_to is not None:
            if self._pressed_at is None or np.abs(pixel - self._pressed_at).max() > CLICK_SLACK:
                self.set_viewport(self.viewport.panned(*(pixel - self._panned_to).tolist()))
                self._pressed_at, self._panned_to = None, pixel
        elif self.pick is not None:
            self._candidate = self._pickable_at(pixel)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click = self._pressed_at is not None
        self._pressed_at = self._panned_to = None
        if was_click:
            self.clicked(event)

    def clicked(self, event: QMouseEvent) -> None:
        """A press and release that did not pan."""
        if self.pick is not None and event.button() == Qt.MouseButton.LeftButton:
            position = self._pickable_at(pixel_of(event))
            if position is not None:
                self.choose(position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.pick is not None:
            self.set_pick(None)
        elif event.key() in ARROW_KEYS:
            right, down = ARROW_KEYS[event.key()]
            self.set_viewport(self.viewport.panned(-60 * right, -60 * down))
        else:
            super().keyPressEvent(event)

    def _pickable_at(self, pixel: Floats) -> int | None:
        find = node_at if self.pick and self.pick.element == "node" else edge_at
        return find(self.scene.geometry, self.viewport, pixel)

    def _follow(self) -> None:
        leader = self.sender()
        if isinstance(leader, GraphView):
            self.set_viewport(leader.viewport)


def pixel_of(event: QSinglePointEvent) -> Floats:
    return np.array([event.position().x(), event.position().y()])
