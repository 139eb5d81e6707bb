"""A view whose drawing stays under the mouse when a bar above or below it comes or goes."""

from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QPaintEvent, QResizeEvent

from surefoot_gui.canvas.scene import Scene
from surefoot_gui.canvas.view import GraphView
from surefoot_gui.canvas.viewport import Viewport

_BORDER = 36


class SteadyView(GraphView):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._top = 0
        self._seen_in: QSize | None = None
        """The size of the window when the user last saw this drawing."""

    def start_afresh(self) -> None:
        self._seen_in = None
        self.fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._top, self._seen_in = self._top_in_window(), self.window().size()
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        old, former_top, self._top = self.viewport, self._top, self._top_in_window()
        if self._seen_in != self.window().size() or old.width != self.width():
            super().resizeEvent(event)
            return
        down = former_top - self._top + (old.height - self.height()) / 2
        anchored = old.resized(old.width, self.height()).panned(0, down)
        if self._shows_all(old) and not self._shows_all(anchored):
            self.fit()
        else:
            keeps_fitting = self._keeps_fitting
            self.set_viewport(anchored)
            self._keeps_fitting = keeps_fitting

    def _top_in_window(self) -> int:
        return self.mapTo(self.window(), QPoint()).y()

    def _shows_all(self, viewport: Viewport) -> bool:
        pixels = viewport.to_screen(self.scene.geometry.points)
        return bool(viewport.holds(pixels, -_BORDER).all())
