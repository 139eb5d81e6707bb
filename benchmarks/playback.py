"""Frame rate and scrub time of the playback, in the real window on an X display."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QLineF, QObject, QPoint, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPen
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QWidget

import surefoot
from benchmarks import harness
from surefoot_gui.application import open_window
from surefoot_gui.document.document import Document
from surefoot_gui.playback.film import Film
from surefoot_gui.playback.film_settings import FilmSettings
from surefoot_gui.playback.sampling import Sampler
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


def frames_a_second(window: MainWindow, picture: QWidget) -> float:
    """While the whole playback runs once."""
    clock, counter = window.stage.clock, PaintCounter(picture)
    assert clock.show is not None
    clock.seek(clock.scale.start)
    clock.speed = clock.show.seconds / _PLAYING_SECONDS
    started = time.perf_counter()
    clock.play()
    wait_for(lambda: not clock.playing)
    return counter.paints / (time.perf_counter() - started)


def scrub_seconds(window: MainWindow, picture: QWidget) -> list[float]:
    """From a click on the track until the window has painted, for times all over, shuffled."""
    scrubber, counter = window.stage.timeline.scrubber, PaintCounter(picture)
    places = np.random.default_rng(0).permutation(np.linspace(18, scrubber.width() - 18, _SCRUBS))

    def scrub(x: float) -> None:
        before = counter.paints
        QTest.mouseClick(scrubber, Qt.MouseButton.LeftButton, pos=QPoint(round(x), 10))
        while counter.paints == before:
            QApplication.processEvents()

    return [harness.timed(partial(scrub, x))[0] for x in places]


class ItemView(QGraphicsView):
    """The baseline, laid over the canvas: Qt's usual way, with an item an edge and a vehicle."""

    def __init__(self, window: MainWindow, sampler: Sampler) -> None:
        super().__init__(QGraphicsScene(window), window.canvas)
        self._sampler, self._geometry = sampler, window.session.geometry
        self._viewport, problem = window.canvas.viewport, window.session.problem
        pixels = self._viewport.to_screen(self._geometry.points)
        for ends in np.hstack([pixels[problem.sources], pixels[problem.targets]]).tolist():
            self.scene().addLine(QLineF(*ends), QPen(Qt.GlobalColor.gray, 0))
        dot = QRectF(-3, -3, 6, 6), QPen(Qt.GlobalColor.white), Qt.GlobalColor.blue
        self._vehicles = [self.scene().addEllipse(*dot) for _ in sampler.playback.movers]
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.resize(window.canvas.size())
        self.show()
        window.stage.clock.time_changed.connect(self._move_vehicles)

    def _move_vehicles(self, moment: float) -> None:
        places = self._sampler.movers(moment)
        points = self._geometry.along(places.edge, places.fraction, places.node)
        points[places.standing] = self._geometry.points[places.node[places.standing]]
        pixels = self._viewport.to_screen(points).tolist()
        for mover, pixel in zip(places.mover.tolist(), pixels, strict=True):
            self._vehicles[mover].setPos(*pixel)
        self.viewport().update()


def measured(window: MainWindow, name: str, picture: QWidget | None = None) -> Sequence[str]:
    picture = picture or window.canvas
    wait_for(lambda: not window.stage.player.busy)
    window.stage.clock.pause()
    run_window_for(0.5)
    fps, started = frames_a_second(window, picture), time.thread_time()
    scrubs = scrub_seconds(window, picture)
    seconds = statistics.median(scrubs), max(scrubs), (time.thread_time() - started) / _SCRUBS
    return name, f"{fps:.0f}", *map(harness.duration, seconds)


def rows(window: MainWindow, sampler: Sampler) -> Iterator[Sequence[str]]:
    stage, workspace = window.stage, window.workspace
    yield "Target", "25", "", "50 ms", ""
    workspace.show_tab(workspace.sheets["edges"])
    yield measured(window, "The whole city")
    baseline = ItemView(window, sampler)
    yield measured(window, "Baseline: a QGraphicsItem for each element", baseline.viewport())
    baseline.deleteLater()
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
                rows(window, show.robust),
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
