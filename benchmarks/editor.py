"""The desktop client on Sydney's road network, in a real window under Xvfb."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QGraphicsScene, QGraphicsView

from benchmarks import harness
from surefoot_gui.application import keep_pauses_short, open_window
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.view import GraphView
from surefoot_gui.document.selection import Selection
from surefoot_gui.preferences import Preferences
from surefoot_gui.window.main_window import MainWindow

FRAMES = 40
TRIP = {"source": "28995", "target": "18048"}
_NO_KEYS = Qt.KeyboardModifier.NoModifier


def watched(start: Callable[[], Any], finished: Callable[[], object]) -> list[str]:
    """How long something takes, the longest that the window goes unanswered meanwhile, and the
    most CPU time that the client uses in one such pause. Dialogs are accepted as they open."""
    loop, ticker, ticks = QEventLoop(), QTimer(interval=2), [_clocks()]

    def tick() -> None:
        ticks.append(_clocks())
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            dialog.accept()
        elif finished():
            loop.quit()

    start()
    ticker.timeout.connect(tick)
    ticker.start()
    loop.exec()
    QApplication.processEvents()
    pauses = np.diff([*ticks, _clocks()], axis=0)
    return [harness.duration(seconds) for seconds in (pauses[:, 0].sum(), *pauses.max(axis=0))]


def _clocks() -> tuple[float, float]:
    return time.perf_counter(), time.process_time()


def frame_rate(step: Callable[[int], Any], frames: int = FRAMES) -> float:
    """Each frame is an input event and the painting that it causes."""
    seconds = []
    for frame in range(frames):
        started = time.perf_counter()
        step(frame)
        QApplication.processEvents()
        seconds.append(time.perf_counter() - started)
    return 1 / statistics.mean(seconds)


def pan_rate(view: GraphView) -> float:
    middle, button = view.rect().center(), Qt.MouseButton.MiddleButton
    QTest.mousePress(view, button, _NO_KEYS, middle)
    rate = frame_rate(lambda frame: QTest.mouseMove(view, middle + QPoint(6 + 3 * frame, frame)))
    QTest.mouseRelease(view, button, _NO_KEYS, middle)
    return rate


def zoom_rate(view: GraphView) -> float:
    middle = QPointF(view.rect().center())

    def turn(frame: int) -> None:
        notches = QPoint(0, 30 if frame < FRAMES // 2 else -30)
        rest = (Qt.MouseButton.NoButton, _NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(view, QWheelEvent(middle, middle, QPoint(), notches, *rest))

    return frame_rate(turn)


def motion(window: MainWindow) -> Iterator[list[object]]:
    view, geometry = window.canvas, window.session.geometry
    x, y = np.median(geometry.points, axis=0).tolist()
    for name, closer in (("Whole network", 1), ("6 times closer", 6), ("Streets, with labels", 90)):
        view.fit()
        if closer > 1:
            fitted = view.viewport
            view.set_viewport(replace(fitted, x=x, y=y, scale=fitted.scale * closer))
        watched(lambda: None, lambda: not view.is_settling)
        rates = pan_rate(view), zoom_rate(view)
        watched(lambda: None, lambda: not view.is_settling)
        sharp = harness.duration(view.scene.redraw_seconds)
        yield [name, *(f"{rate:.0f}" for rate in rates), 20, sharp]
    view.fit()
    yield ["Baseline, whole network: a Qt item an edge", *_baseline(geometry, view), "", ""]


def _baseline(geometry: Geometry, like: GraphView) -> list[str]:
    scene, problem = QGraphicsScene(), geometry.problem
    pixels = like.viewport.to_screen(geometry.points)
    for ends in np.hstack([pixels[problem.sources], pixels[problem.targets]]).tolist():
        scene.addLine(*ends)
    view = QGraphicsView(scene)
    view.setRenderHint(view.renderHints().Antialiasing)
    view.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
    view.setSceneRect(-5000, -5000, 10000 + like.width(), 10000 + like.height())
    view.resize(like.size())
    view.show()
    QTest.qWaitForWindowExposed(view)
    bar = view.horizontalScrollBar()
    pans = frame_rate(lambda _: bar.setValue(bar.value() + 3), 8)
    zooms = frame_rate(lambda _: view.scale(1.04, 1.04), 8)
    view.close()
    return [f"{pans:.0f}", f"{zooms:.0f}"]


def waits(window: MainWindow, network: Path, folder: Path) -> Iterator[list[object]]:
    session, commands = window.session, window.commands

    def settled() -> bool:
        busy = window.chores.description or session.solving.running or window.stage.player.busy
        return not busy and session.issues is not None

    def solve() -> None:
        session.set_params(TRIP)
        commands["Solve"].trigger()

    def save() -> None:
        session.document.path = folder / "sydney.json"
        commands["Save"].trigger()

    steps: dict[str, tuple[Callable[[], Any], Callable[[], object]]] = {
        "Open the TNTP files": (lambda: window.opening.file(network), window.workspace.isVisible),
        "Solve, and load the playback": (solve, settled),
        "Select a node": (lambda: session.select(Selection(nodes=[0])), settled),
        "Delete it": (commands["Delete"].trigger, settled),
        "Undo": (commands["Undo"].trigger, settled),
        "Save": (save, lambda: window.saving.all_is_saved),
        "Automatic layout": (commands["Automatic"].trigger, settled),
    }
    for name, (start, finished) in steps.items():
        takes, pause, computing = watched(start, finished)
        target = "3 s" if name.startswith("Open") else ""
        yield [name, takes, target, pause, computing, "100 ms"]
        if name.startswith("Open"):
            session.edit("Change solver", lambda problem: replace(problem, solver="orp"))
        watched(window.stage.clock.pause, settled)
    commands["Undo"].trigger()


def _server_is_idle() -> bool:
    """Its workers load the solvers just after it starts, which takes both cores."""
    workers = psutil.Process().children(recursive=True)
    before = sum(worker.cpu_times().user for worker in workers)
    time.sleep(0.5)
    return bool(sum(worker.cpu_times().user for worker in workers) - before < 0.03)


def main() -> None:
    arguments = harness.parser(__doc__, needs_data=True).parse_args()
    if "SUREFOOT_UNDER_XVFB" not in os.environ:
        if shutil.which("xvfb-run") is None:
            sys.exit("This benchmark needs xvfb-run.")
        command = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24", sys.executable, "-m"]
        environment = {**os.environ, "SUREFOOT_UNDER_XVFB": "1", "QT_QPA_PLATFORM": "xcb"}
        sys.exit(subprocess.call([*command, "benchmarks.editor", arguments.data], env=environment))
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = open_window(None, Preferences(Path(folder)), "light")
        window.resize(1920, 1080)
        keep_pauses_short(window)
        watched(application.processEvents, lambda: window.session.connection.link)
        watched(lambda: None, _server_is_idle)
        harness.print_table(
            "Waiting",
            ["Step", "Takes", "Target", "Longest pause", "In CPU time", "Target"],
            waits(window, arguments.data / "data/tntp/Sydney_net.tntp", Path(folder)),
        )
        harness.print_table(
            "Frames a second",
            ["View", "Pan", "Zoom", "Target", "One sharp redraw"],
            motion(window),
        )
        window.shut_down()


if __name__ == "__main__":
    main()
