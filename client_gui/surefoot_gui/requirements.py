"""Says what is missing before Qt would abort over it."""

import importlib.util
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from surefoot.errors import SurefootError
from surefoot_gui.system_libraries import install_command, missing_libraries

_PACKAGES = ("PySide6", "pyqtgraph")
_WITHOUT_DISPLAY = "Without a display, use the command surefoot, or surefoot-gui --export."


def require_qt(*, with_display: bool) -> None:
    if missing := [name for name in _PACKAGES if importlib.util.find_spec(name) is None]:
        raise SurefootError(
            f"The desktop client needs {' and '.join(missing)}. Install Surefoot with its "
            "extra 'gui'; in its folder: pip install '.[gui]'"
        )
    platform = _platform() if with_display else "offscreen"
    if libraries := missing_libraries(x11=platform == "xcb"):
        command = install_command(libraries)
        advice = f"Install them: sudo {shlex.join(command)}" if command else "Install them first."
        raise SurefootError(f"Qt needs the system libraries {', '.join(libraries)}. {advice}")
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        raise SurefootError(f"Qt cannot be loaded: {error}") from None


@contextmanager
def explaining_failed_start() -> Iterator[None]:
    """Where Qt would abort for want of a display, end with one message instead."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    def handle(kind: QtMsgType, context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            names = ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY")
            named = ", ".join(f"{name}={os.environ[name]}" for name in names if name in os.environ)
            print(
                f"Error: Cannot open the display ({named}). {_WITHOUT_DISPLAY}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(1)

    qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(None)


def _platform() -> str:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen
    if sys.platform != "linux":
        return sys.platform
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    if os.environ.get("DISPLAY"):
        return "xcb"
    raise SurefootError(f"There is no display: DISPLAY is not set. {_WITHOUT_DISPLAY}")
