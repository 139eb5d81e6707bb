"""Asks how a film should look, and writes it in the background."""

import threading
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QProgressBar, QSpinBox, QWidget

from surefoot.errors import InvalidProblem, SurefootError
from surefoot_gui.background import Task
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.dialogs.messages import choose_destination
from surefoot_gui.panels import widgets
from surefoot_gui.panels.widgets import button, column, label, row
from surefoot_gui.playback.film_settings import MOST_SECONDS, USUAL_SIZE, FilmSettings
from surefoot_gui.playback.show import Show
from surefoot_gui.session import Session
from surefoot_gui.storage import FileFormat
from surefoot_gui.theme import THEMES

_FORMATS = (
    FileFormat("gif", "GIF, for pages and messages", (".gif",)),
    FileFormat("mp4", "MP4, for slides and large sizes", (".mp4",)),
)
_SIZES = ((640, 360), USUAL_SIZE, (1280, 720), (1920, 1080))


class ExportDialog(QDialog):
    def __init__(self, session: Session, show: Show, viewport: Viewport, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._show, self._viewport = session, show, viewport
        self._task: Task | None = None
        self.setWindowTitle("Export the playback")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self.format, self.film_size, self.theme = map(
            widgets.choice_box, ("Format", "Size", "Theme")
        )
        for kind in _FORMATS:
            self.format.addItem(kind.title, kind.name)
        self.film_size.addItems([f"{width} × {height}" for width, height in _SIZES])
        self.film_size.setCurrentIndex(_SIZES.index(USUAL_SIZE))
        for name in THEMES:
            self.theme.addItem(name.capitalize(), name)
        self.theme.setCurrentIndex(self.theme.findData(session.theme.name))
        self.seconds = QSpinBox(minimum=1, maximum=MOST_SECONDS, suffix=" s")
        self.seconds.setValue(round(show.seconds))
        self.as_seen = QCheckBox("Only the part now in view")
        form = widgets.form_layout()
        for title, field in (
            ("Format", self.format),
            ("Size", self.film_size),
            ("Theme", self.theme),
            ("Running time", self.seconds),
            ("", self.as_seen),
        ):
            form.addRow(title, field)
        self._form = widgets.holder(form)
        self.progress, self.error = QProgressBar(textVisible=False), label(role="error")
        self.error.hide()
        self.save = button("Export…", self._ask_for_file, primary=True)
        self.save.setDefault(True)
        buttons = row(None, button("Cancel", self.reject), self.save)
        self.setLayout(
            column(self._form, self.error, self.progress, buttons, margin=16, spacing=12)
        )

    def done(self, result: int) -> None:
        if self._task is not None:
            self._task.drop()
        super().done(result)

    def write(self, path: Path) -> None:
        # Pillow and the video encoder are loaded only by those who export.
        from surefoot_gui.playback.film import Film

        session = self._session
        settings = FilmSettings(_SIZES[self.film_size.currentIndex()], self.seconds.value())
        scene = replace(session.scene, theme=THEMES[self.theme.currentData()])
        film = Film(
            self._show, scene, settings, self._viewport if self.as_seen.isChecked() else None
        )
        cancelled = threading.Event()
        self.finished.connect(cancelled.set)

        def show_progress(share: float) -> None:
            if not cancelled.is_set():
                self.progress.setValue(round(100 * share))

        def on_progress(share: float) -> None:
            if cancelled.is_set():
                raise InvalidProblem("Cancelled.")
            session.background.post(partial(show_progress, share))

        self._set_busy(True)
        self._task = session.background.run(
            partial(film.write, path, on_progress), lambda _: self._saved(path), self._failed
        )

    def _ask_for_file(self) -> None:
        origin = self._session.document.origin
        stem = origin.with_suffix("") if origin else Path("playback")
        choose_destination(self, "Export", stem, [_FORMATS[self.format.currentIndex()]], self.write)

    def _set_busy(self, busy: bool, error: str = "") -> None:
        self._form.setEnabled(not busy)
        self.save.setEnabled(not busy)
        self.progress.setValue(0)
        widgets.show_text(self.error, error)

    def _saved(self, path: Path) -> None:
        self._session.tell(f"Exported {path.name}.")
        self.accept()

    def _failed(self, error: SurefootError) -> None:
        self._set_busy(False, str(error))
