"""Slow steps on the window's thread take turns, so that it hears input in between."""

from collections import deque
from collections.abc import Callable
from typing import Any

import shiboken6
from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

LARGE = 10_000
"""From this many elements on, painting them is worth a turn of its own."""
_MILLISECONDS_BETWEEN = 3

_waiting: deque[tuple[QObject, Callable[[], Any]]] = deque()


def take_turn(owner: QObject, step: Callable[[], Any]) -> None:
    """Run `step` after those already waiting, unless `owner` is gone by then."""
    _waiting.append((owner, step))
    if len(_waiting) == 1:
        _rest()


def paint_in_turn(widget: QWidget) -> None:
    def paint() -> None:
        widget.setUpdatesEnabled(True)
        widget.repaint()

    if widget.updatesEnabled():
        widget.setUpdatesEnabled(False)
        take_turn(widget, paint)


def _rest() -> None:
    # The rest counts from when the loop has dealt with whatever is under way now.
    QTimer.singleShot(0, lambda: QTimer.singleShot(_MILLISECONDS_BETWEEN, _next_turn))


def _next_turn() -> None:
    owner, step = _waiting[0]
    try:
        if shiboken6.isValid(owner):
            step()
    finally:
        _waiting.popleft()
        if _waiting:
            _rest()
