"""One side of the stage: a view of the network between its verdict and its caption."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from surefoot_gui.canvas.view import GraphView
from surefoot_gui.panels.widgets import column, tooltip
from surefoot_gui.playback.layer import PlaybackLayer
from surefoot_gui.playback.strips import CAPTION_HEIGHT, Headline, paint_caption, paint_headline


class Strip(QWidget):
    """A band of fixed height that a function paints."""

    def __init__(self, name: str, height: int, paint: Callable[[QPainter, QRectF], None]) -> None:
        super().__init__()
        self._paint = paint
        self.setAccessibleName(name)
        self.setFixedHeight(height)

    def say(self, text: str) -> None:
        """Repaint, with `text` for screen readers, and in full where the band cuts it short."""
        self.setAccessibleDescription(text)
        self.setToolTip(tooltip(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(painter, QRectF(self.rect()))


class Pane(QWidget):
    def __init__(self, view: GraphView) -> None:
        super().__init__()
        self.view = view
        self.layer: PlaybackLayer | None = None
        self.headline, self.caption = Headline(), ""
        self._banner = Strip("Verdict", self.headline.height, self._paint_headline)
        self._subtitle = Strip("Caption", CAPTION_HEIGHT, self._paint_caption)
        layout = column(self._banner, view, self._subtitle, spacing=0)
        layout.setStretchFactor(view, 1)
        self.setLayout(layout)
        # Two panes share the width evenly, whatever they hold.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.set_headline(None)

    def set_headline(self, headline: Headline | None) -> None:
        """None leaves the bare view."""
        self.headline = headline or Headline()
        self._banner.setFixedHeight(self.headline.height)
        self._banner.say(self.headline.text)
        for strip in (self._banner, self._subtitle):
            strip.setVisible(headline is not None)

    def set_layer(self, layer: PlaybackLayer | None) -> None:
        if self.layer is not None:
            self.view.layers.remove(self.layer)
        self.layer = layer
        if layer is not None:
            self.view.layers.append(layer)
        self.seek(layer.time if layer else 0.0)

    def seek(self, time: float) -> None:
        caption = ""
        if self.layer is not None:
            self.layer.time = time
            caption = self.layer.sampler.caption(time)
        if caption != self.caption:
            self.caption = caption
            self._subtitle.say(caption)
        self.view.update()

    def _paint_headline(self, painter: QPainter, box: QRectF) -> None:
        paint_headline(painter, box, self.view.scene.theme, self.headline)

    def _paint_caption(self, painter: QPainter, box: QRectF) -> None:
        paint_caption(painter, box, self.view.scene.theme, self.caption)
