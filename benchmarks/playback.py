"""Frame rate and scrub time of the playback, in the real window on an X display."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

import surefoot
from benchmarks import harness
from surefoot_gui.application import open_window
from surefoot_gui.document.document import Document
from surefoot_gui.playback.film import Film
from surefoot_gui.playback.film_settings import FilmSettings
from surefoot_gui.preferences import Preferences
from surefoot_gui.window.main_window import MainWindow

_CASE = "cases/large/flood-campo-1673.json.gz"
_WINDOW_SIZE = 1600, 1000
_PLAYING_SECONDS = 5
_SCRUBS = 60


class PaintCounter(QObject):
    def __init__(self, widget: QWidget) -> None:
        super().__init__()
        self.paints = 0
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.paints += event.type() == QEvent.Type.Paint
        return False


def run_window_for(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_for(condition: Callable[[], object]) -> None:
    while not condition():
        run_window_for(0.01)


def frames_a_second(window: MainWindow) -> float:
    """While the whole playback runs once."""
    clock, counter = window.stage.clock, PaintCounter(window.canvas)
    assert clock.show is not None
    clock.seek(clock.scale.start)
    clock.speed = clock.show.seconds / _PLAYING_SECONDS
    started = time.perf_counter()
    clock.play()
    wait_for(lambda: not clock.playing)
    return counter.paints / (time.perf_counter() - started)


def scrub_seconds(window: MainWindow) -> list[float]:
    """From a click on the track until the window has painted, for times all over, shuffled."""
    scrubber, counter = window.stage.timeline.scrubber, PaintCounter(window.canvas)
    places = np.random.default_rng(0).permutation(np.linspace(18, scrubber.width() - 18, _SCRUBS))

    def scrub(x: float) -> None:
        before = counter.paints
        QTest.mouseClick(scrubber, Qt.MouseButton.LeftButton, pos=QPoint(round(x), 10))
        while counter.paints == before:
            QApplication.processEvents()

    return [harness.timed(partial(scrub, x))[0] for x in places]


@contextmanager
def redrawing_everything(window: MainWindow) -> Iterator[None]:
    """The baseline: a fresh scene for each frame, so that the network is drawn anew."""

    def forget_picture() -> None:
        window.canvas.set_scene(replace(window.canvas.scene))

    window.stage.clock.time_changed.connect(forget_picture)
    yield
    window.stage.clock.time_changed.disconnect(forget_picture)


def measured(window: MainWindow, name: str) -> Sequence[str]:
    wait_for(lambda: not window.stage.player.busy)
    window.stage.clock.pause()
    run_window_for(0.5)
    fps, started = frames_a_second(window), time.thread_time()
    scrubs = scrub_seconds(window)
    seconds = statistics.median(scrubs), max(scrubs), (time.thread_time() - started) / _SCRUBS
    return name, f"{fps:.0f}", *map(harness.duration, seconds)


def rows(window: MainWindow) -> Iterator[Sequence[str]]:
    stage, workspace = window.stage, window.workspace
    yield "Target", "25", "", "50 ms", ""
    workspace.show_tab(workspace.sheets["edges"])
    yield measured(window, "The whole city")
    with redrawing_everything(window):
        yield measured(window, "Baseline: the network redrawn for each frame")
    workspace.show_tab(stage.charts)
    yield measured(window, "With the Gantt chart")
    window.canvas.zoom(5)
    yield measured(window, "With the chart, zoomed in 5 times")
    stage.compare.trigger()
    wait_for(lambda: not stage.player.busy)
    window.canvas.fit()
    yield measured(window, "Two plans compared, with both charts")


def export_rows(window: MainWindow, folder: Path) -> Iterator[Sequence[str]]:
    window.stage.player.set_comparing(False)
    wait_for(lambda: not window.stage.player.busy)
    show = window.stage.player.show
    window.stage.clock.pause()
    assert show is not None
    film = Film(show, window.session.scene, FilmSettings(seconds=10))
    for path in (folder / "film.gif", folder / "film.mp4"):
        seconds, _ = harness.timed(partial(film.write, path))
        yield path.suffix, harness.duration(seconds), f"{path.stat().st_size / 1e6:.1f} MB"


def main(arguments: argparse.Namespace) -> None:
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = open_window(None, Preferences(Path(folder)), "light")
        try:
            window.resize(*_WINDOW_SIZE)
            session = window.session
            wait_for(lambda: session.connection.link)
            session.open(Document(surefoot.load(arguments.data / _CASE)))
            session.solving.start()
            wait_for(lambda: not session.solving.running)
            opening, _ = harness.timed(lambda: wait_for(lambda: not window.stage.player.busy))
            show = window.stage.player.show
            if show is None:
                raise SystemExit(session.solving.error or window.stage.player.error)
            playback = show.robust.playback
            harness.print_table(
                f"flood-campo-1673 on {application.platformName()}: {len(playback.movers)} "
                f"vehicles, {len(playback.legs)} legs, {session.problem.edge_count} edges; "
                f"playing {harness.duration(opening)} after the answer",
                ["View", "Frames a second", "Median scrub", "Slowest scrub", "CPU a scrub"],
                rows(window),
            )
            harness.print_table(
                "The same as a film of 960x540, running 10 s",
                ["Format", "Time to export", "Size"],
                export_rows(window, Path(folder)),
            )
        finally:
            window.shut_down()


if __name__ == "__main__":
    main(harness.parser(__doc__, needs_data=True).parse_args())
