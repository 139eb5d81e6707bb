"""The one clock that the animation, the timeline and the charts follow."""

import numpy as np
from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

from surefoot_gui.playback.show import Show
from surefoot_gui.playback.time_scale import TimeScale

_FRAME_MILLISECONDS = 16
_REST_SECONDS = 1.5
"""How long a loop stays on the last frame."""
_FINEST_STEP = 1e-3
"""As a share of the whole span: a smaller step would not be seen."""


class Clock(QObject):
    """Runs by the wall clock, so a slow frame is skipped over and never slows the story."""

    time_changed = Signal(float)
    playing_changed = Signal(bool)
    show_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.show: Show | None = None
        self.time = 0.0
        self.speed = 1.0
        self.looping = False
        self._rested = 0.0
        self._stopwatch = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self.advance(self._stopwatch.restart() / 1000))

    @property
    def scale(self) -> TimeScale:
        return self.show.scale if self.show else TimeScale()

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def load(self, show: Show | None) -> None:
        """Stop, and go to the start of `show`."""
        self.pause()
        self.show = show
        self.time = self.scale.start
        self.show_changed.emit()
        self.time_changed.emit(self.time)

    def seek(self, time: float) -> None:
        self.time = min(max(float(time), self.scale.start), self.scale.end)
        self._rested = 0.0
        self.time_changed.emit(self.time)

    def play(self) -> None:
        if self.show is None or self.playing:
            return
        if self.time >= self.scale.end:
            self.seek(self.scale.start)
        self._stopwatch.start()
        self._timer.start()
        self.playing_changed.emit(True)

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.playing_changed.emit(False)

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def step(self, direction: int) -> None:
        """Pause at the next moment at which something happens, or with -1 the previous one."""
        if self.show is None:
            return
        self.pause()
        moments = self.show.moments
        beyond = self.time + direction * self.scale.span * _FINEST_STEP
        index = np.searchsorted(moments, beyond) - (direction < 0)
        self.seek(moments[np.clip(index, 0, len(moments) - 1)])

    def advance(self, seconds: float) -> None:
        """Move on by what `seconds` of watching cover."""
        if self.show is None:
            return
        if self.time < self.scale.end:
            self.seek(self.time + self.scale.span * self.speed * seconds / self.show.seconds)
        elif not self.looping:
            self.pause()
        elif self._rested < _REST_SECONDS:
            self._rested += seconds
        else:
            self.seek(self.scale.start)
