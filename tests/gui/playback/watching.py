"""Puts a playback on the stage of the real window."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

import surefoot
from surefoot_gui.playback.strips import track_ends
from tests.gui.driving import click, open_problem, solve, wait_for


def settled(window):
    """The show, paused, once the server has answered."""
    stage = window.stage
    wait_for(lambda: not stage.player.busy)
    assert stage.player.show is not None, stage.player.error
    stage.clock.pause()
    QApplication.processEvents()
    return stage.player.show


def watch(window, problem):
    """Open a problem or the example of this name, solve it, and return its show."""
    open_problem(window, surefoot.generate(problem) if isinstance(problem, str) else problem)
    solve(window)
    return settled(window)


def open_what_if(window):
    click(window.stage.timeline.buttons[window.stage.try_what_if])
    return window.stage.what_if


def track_place(window, share):
    scrubber = window.stage.timeline.scrubber
    left, right = track_ends(scrubber.rect().toRectF())
    return QPoint(round(left + share * (right - left)), 10)
