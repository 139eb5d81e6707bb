"""Saving the document, and exporting its picture and its results."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from surefoot.client import Client
from surefoot.errors import SurefootError
from surefoot.files.atomic import write_atomically
from surefoot.files.writing import export, save
from surefoot.offers import Result
from surefoot_gui.canvas.pictures import PNG_RATIO, save_png, svg_of
from surefoot_gui.canvas.view import GraphView
from surefoot_gui.dialogs.messages import ask, choose_destination, inform
from surefoot_gui.helper_process import HelperProcess
from surefoot_gui.panels.editors import finish_typing
from surefoot_gui.preferences import Preferences
from surefoot_gui.session import Session
from surefoot_gui.storage import NATIVE_FORMAT, FileFormat, FileFormats

_NATIVE = FileFormat(NATIVE_FORMAT, "Surefoot problem", (".json", ".json.gz"))
_PICTURES = (
    FileFormat("png", "PNG picture", (".png",)),
    FileFormat("svg", "SVG drawing", (".svg",)),
)
Then = Callable[[], Any]


class Saving(QObject):
    def __init__(
        self, window: QWidget, session: Session, preferences: Preferences, formats: FileFormats
    ) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self._preferences, self._formats = preferences, formats
        self._helper = HelperProcess()
        self._writes_under_way = 0
        self._waiting: list[Then] = []

    def unless_work_is_lost(self, then: Then) -> None:
        """Go on once the document is saved, or the user has agreed to lose the changes."""
        finish_typing()
        document = self._session.document
        if self._writes_under_way:
            self._waiting.append(partial(self.unless_work_is_lost, then))
        elif document.modified:
            again = partial(self.unless_work_is_lost, then)
            answers: dict[str, Then] = {"Save": partial(self.save, again), "Don't save": then}
            ask(self._window, f"Save the changes to “{document.title}”?", answers)
        else:
            then()

    @property
    def all_is_saved(self) -> bool:
        return not self._writes_under_way and not self._session.document.modified

    def save(self, then: Then | None = None) -> None:
        path = self._session.document.path
        if path is None:
            self.save_as(then)
        else:
            self._save_to(then, path)

    def save_as(self, then: Then | None = None) -> None:
        self._choose("Save", "", [_NATIVE], partial(self._save_to, then))

    def export_network(self) -> None:
        def chosen(path: Path) -> None:
            self._write(path, self._in_helper(save, self._session.problem, path))

        self._choose("Export the network", "", self._formats.writers, chosen)

    def export_result(self) -> None:
        solution, document = self._session.solution, self._session.document
        if solution is not None:
            result = Result(document.problem, solution, document.origin)
            self._export(lambda: result)

    def export_job(self, job_id: str) -> None:
        def fetch(client: Client | None = self._session.connection.client) -> Result:
            if client is None:
                raise SurefootError("The server is out of reach.")
            job = client.job(job_id)
            return Result(job.problem(), job.result())

        self._export(fetch)

    def export_picture(self, view: GraphView, layers: Sequence[Any]) -> None:
        def chosen(path: Path) -> None:
            scene = replace(view.scene)
            if path.suffix.lower() == ".svg":
                self._write(
                    path, partial(write_atomically, path, svg_of(scene, view.viewport, layers))
                )
            else:
                self._write(
                    path, partial(save_png, scene.image(view.viewport, layers, PNG_RATIO), path)
                )

        self._choose("Export the picture", "", _PICTURES, chosen)

    def close(self) -> None:
        self._helper.close()

    def _export(self, fetch: Callable[[], Result]) -> None:
        def chosen(path: Path) -> None:
            self._write(path, lambda: self._helper.call(export, fetch(), path))

        self._choose("Export the result", "-result", self._formats.exporters, chosen)

    def _save_to(self, then: Then | None, path: Path) -> None:
        document, problem = self._session.document, self._session.problem

        def saved() -> None:
            document.mark_saved(problem, path)
            self._preferences.remember_file(path)
            self._session.saved.emit()
            if then is not None:
                then()

        self._write(path, self._in_helper(save, problem, path, NATIVE_FORMAT), saved)

    def _in_helper(self, function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
        return partial(self._helper.call, function, *arguments)

    def _write(
        self, path: Path, work: Callable[[], Sequence[str] | None], then: Then | None = None
    ) -> None:
        """`work` returns a sentence for each thing that the format could not hold."""

        def done(left_out: Sequence[str] | None) -> None:
            self._writes_under_way -= 1
            self._session.tell(f"Saved {path}")
            if left_out:
                inform(self._window, f"Saved {path.name}, with these remarks:", left_out)
            if then is not None:
                then()
            waiting, self._waiting = self._waiting, []
            for go_on in waiting:
                go_on()

        def failed(error: SurefootError) -> None:
            self._writes_under_way -= 1
            self._waiting.clear()
            inform(self._window, str(error))

        self._writes_under_way += 1
        self._session.tell(f"Saving {path.name}…")
        self._session.background.run(work, done, failed)

    def _choose(
        self, title: str, ending: str, formats: Sequence[FileFormat], chosen: Callable[[Path], Any]
    ) -> None:
        document = self._session.document
        file = document.path or document.origin
        name = re.sub(r"[^\w-]+", "-", document.title.partition(".")[0]).strip("-") or "network"
        folder = file.parent if file else self._preferences.folder
        choose_destination(self._window, title, folder / f"{name}{ending}", formats, chosen)
