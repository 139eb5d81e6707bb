"""The transport controls: play, step, scrub, speed and loop."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QComboBox, QToolButton, QToolTip, QWidget

from surefoot_gui.icons import icon
from surefoot_gui.panels.widgets import label, row, tooltip
from surefoot_gui.playback.clock import Clock
from surefoot_gui.playback.pane import Strip
from surefoot_gui.playback.strips import TRACK_HEIGHT, paint_track, track_ends
from surefoot_gui.session import Session

SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 8)
_SHARE_OF_A_KEY: dict[int, float] = {
    Qt.Key.Key_Left: -0.01,
    Qt.Key.Key_Right: 0.01,
    Qt.Key.Key_PageUp: -0.1,
    Qt.Key.Key_PageDown: 0.1,
    Qt.Key.Key_Home: -1.0,
    Qt.Key.Key_End: 1.0,
}


class Scrubber(Strip):
    """Dragging pauses the clock; letting go resumes it."""

    def __init__(self, session: Session, clock: Clock) -> None:
        super().__init__("Time", TRACK_HEIGHT, self._paint_track)
        self._session, self._clock = session, clock
        self._was_playing = False
        self.setMinimumWidth(120)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        clock.time_changed.connect(lambda: self.update())

    def time_at(self, x: float) -> float:
        scale = self._clock.scale
        return float(np.interp(x, track_ends(QRectF(self.rect())), (scale.start, scale.end)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._was_playing = self._clock.playing
        self._clock.pause()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._clock.seek(self.time_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._was_playing and self._clock.time < self._clock.scale.end:
            self._clock.play()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (share := _SHARE_OF_A_KEY.get(event.key())) is None:
            super().keyPressEvent(event)
        else:
            self._clock.seek(self._clock.time + share * self._clock.scale.span)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or (show := self._clock.show) is None:
            return super().event(event)
        # A little to the right, so that pointing at a caption's dot finds that caption.
        time = self.time_at(QPointF(event.pos()).x() + 4)
        captions = dict.fromkeys(sampler.caption(time) for sampler in show.samplers)
        QToolTip.showText(event.globalPos(), tooltip("\n".join(filter(None, captions))), self)
        return True

    def _paint_track(self, painter: QPainter, box: QRectF) -> None:
        if (show := self._clock.show) is not None:
            paint_track(painter, box, self._session.theme, show, self._clock.time)


class Timeline(QWidget):
    def __init__(self, session: Session, clock: Clock) -> None:
        super().__init__()
        self._session, self._clock = session, clock
        self.play = make_action(self, "Play", lambda _: clock.toggle(), "Space")
        self.step_back = make_action(self, "Step back", lambda _: clock.step(-1), ",")
        self.step_forward = make_action(self, "Step forward", lambda _: clock.step(1), ".")
        self.loop = make_action(self, "Loop", self._set_looping, "L", checkable=True)
        self.scrubber = Scrubber(session, clock)
        self.readout = label(role="heading", wrap=False)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("Speed")
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(1))
        self.speed.currentIndexChanged.connect(self._set_speed)

        self.buttons = {action: _button(action) for action in self.transport}
        play, back, forward, loop = self.buttons.values()
        self._row = layout = row(
            back, play, forward, self.readout, self.scrubber, self.speed, loop, spacing=2
        )
        layout.setStretchFactor(self.scrubber, 1)
        layout.setContentsMargins(8, 0, 8, 4)
        self.setLayout(layout)
        self.setProperty("panel", True)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        clock.time_changed.connect(self._show_time)
        for signal in (clock.show_changed, clock.playing_changed, session.theme_changed):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def transport(self) -> Sequence[QAction]:
        return self.play, self.step_back, self.step_forward, self.loop

    def add_button(self, action: QAction) -> None:
        self.buttons[action] = _button(action)
        self._row.addWidget(self.buttons[action])

    def _set_looping(self, looping: bool) -> None:
        self._clock.looping = looping

    def _set_speed(self, index: int) -> None:
        self._clock.speed = SPEEDS[index]

    def _show_time(self) -> None:
        self.readout.setText(self._clock.scale.text(self._clock.time) if self._clock.show else "")

    def _refresh(self) -> None:
        clock, theme = self._clock, self._session.theme
        self.play.setText("Pause" if clock.playing else "Play")
        names = ("pause" if clock.playing else "play", "step_back", "step_forward", "loop")
        for action, name in zip(self.transport, names, strict=True):
            action.setIcon(icon(name, theme.accent if action is self.play else theme.text))
            action.setToolTip(f"{action.text()} ({action.shortcut().toString()})")
            action.setEnabled(clock.show is not None)
        # A fixed width, so that the track does not jitter as digits change.
        ends = (clock.scale.text(time) for time in (clock.scale.start, clock.scale.end))
        self.readout.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, ends)) + 26)


def make_action(
    parent: QWidget,
    text: str,
    triggered: Callable[[bool], object],
    key: str = "",
    checkable: bool = False,
) -> QAction:
    """`triggered` gets whether the action is now checked."""
    action = QAction(text, parent, checkable=checkable)
    action.setShortcut(key)
    action.triggered.connect(lambda: triggered(action.isChecked()))
    return action


def _button(action: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setIconSize(button.iconSize() * 1.2)
    return button
