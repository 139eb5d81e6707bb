"""Puts the window on the screen."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from surefoot_gui.connection import Connection
from surefoot_gui.look import system_theme
from surefoot_gui.preferences import Preferences
from surefoot_gui.requirements import explaining_failed_start
from surefoot_gui.server_settings import ServerSettings
from surefoot_gui.session import Session
from surefoot_gui.theme import THEMES
from surefoot_gui.window.main_window import MainWindow


def open_window(
    server: ServerSettings | None, preferences: Preferences, theme: str | None = None
) -> MainWindow:
    """Without `server`, it starts a private one. It shows before any server has answered."""
    connection = Connection(server)
    connection.open()
    chosen = THEMES.get(theme or preferences.get("theme", "")) or system_theme()
    window = MainWindow(Session(connection, chosen), preferences)
    window.show()
    return window


def keep_pauses_short(window: MainWindow) -> None:
    """Get this process and its helper ready, once everything is imported."""
    window.chores.warm_up()
    # Each full collection would otherwise walk all of Qt's wrappers, for a tenth of a second.
    gc.freeze()
    # After each call into Qt, the window waits up to this long for a busy thread to yield.
    sys.setswitchinterval(0.0005)


def run(file: Path | None, server: ServerSettings | None, theme: str | None) -> int:
    with explaining_failed_start():
        application = QApplication(sys.argv[:1])
    application.setApplicationName("Surefoot")
    # Python's own handler would never run while Qt waits. Unsaved work stays as a draft.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = open_window(server, Preferences(), theme)
    keep_pauses_short(window)
    if file is not None:
        window.opening.file(file)
    return application.exec()
