"""Every way in which a document arrives. Until one has, the present one stays as it is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from surefoot.client import Client, ExampleInfo
from surefoot.errors import SurefootError
from surefoot.model.problem import Problem
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.dialogs.matching import MatchingDialog, needs_matching
from surefoot_gui.dialogs.messages import choose_file, choose_folder, inform
from surefoot_gui.dialogs.reading import ReadingDialog
from surefoot_gui.document.document import Document
from surefoot_gui.document.edits import blank, switch_solver
from surefoot_gui.document.layout import positioned
from surefoot_gui.document.recovery import Draft
from surefoot_gui.preferences import Preferences
from surefoot_gui.session import Session
from surefoot_gui.storage import NATIVE_FORMAT, FileFormats, Reading, read, recognise
from surefoot_gui.window.chores import Chores
from surefoot_gui.window.saving import Saving


class Opening(QObject):
    recovered = Signal(object)
    """The `Draft` that is now the session's document."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        preferences: Preferences,
        formats: FileFormats,
        chores: Chores,
        saving: Saving,
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._readers, self._chores = formats.readers, chores
        self._saving = saving
        self._given_up: Problem | None = None
        """The problem that the user last agreed to leave."""

    def new(self) -> None:
        self._safely(lambda: self._show(Document(blank(self._session.problem.solver))))

    def example(self, example: ExampleInfo) -> None:
        document = Document(positioned(example.problem))
        document.question = example.question
        self._safely(partial(self._show, document))

    def browse(self) -> None:
        choose_file(self._window, self._preferences.folder, self._readers, self.file)

    def browse_folders(self) -> None:
        choose_folder(self._window, self._preferences.folder, self.file)

    def file(self, path: Path) -> None:
        self._safely(partial(self._recognise, path.absolute()))

    def draft(self, draft: Draft) -> None:
        def done(geometry: Geometry) -> None:
            document = Document(geometry.problem, draft.path)
            document.mark_unsaved()
            self._show(document, geometry, partial(self.recovered.emit, draft))

        work = partial(read, Reading(draft.file, NATIVE_FORMAT))
        self._safely(partial(self._chores.run, "Recovering", work, done, self._complain))

    def job(self, job_id: str) -> None:
        def fetch(client: Client) -> Problem:
            job = client.job(job_id)
            problem, name = job.problem(), job.info().solver
            solver = self._session.connection.solvers.get(name)
            if solver is None or problem.solver == name:
                return problem
            return switch_solver(problem, solver.declaration)

        def fetched(problem: Problem) -> None:
            self._chores.run("Opening the job", partial(positioned, problem), done, self._complain)

        def done(problem: Problem) -> None:
            self._show(Document(problem), then=partial(self._session.solving.watch, job_id))

        self._safely(partial(self._session.call, fetch, fetched, self._complain))

    def match_attributes(self) -> None:
        session = self._session
        dialog = MatchingDialog(self._window, session.problem, session.connection)
        dialog.matched.connect(self._apply_matching)
        dialog.open()

    def _apply_matching(self, problem: Problem) -> None:
        if problem is not self._session.problem:
            self._session.edit("Match attributes", lambda _: problem)

    def _recognise(self, path: Path) -> None:
        def recognised(reading: Reading) -> None:
            readers = (reader for reader in self._readers if reader.name == reading.format)
            # Advanced options, such as the encoding, are offered once reading has failed.
            if any(not option.advanced for reader in readers for option in reader.options):
                self._ask_how(reading)
            else:
                self._read(reading)

        failed = partial(self._failed, Reading(path))
        self._chores.run(f"Opening {path.name}", partial(recognise, path), recognised, failed)

    def _ask_how(self, reading: Reading, error: str = "") -> None:
        dialog = ReadingDialog(
            self._window, reading, self._readers, self._session.connection, error
        )
        dialog.chosen.connect(self._read)
        dialog.open()

    def _read(self, reading: Reading) -> None:
        done, failed = partial(self._match, reading), partial(self._failed, reading)
        self._chores.run(f"Opening {reading.path.name}", partial(read, reading), done, failed)

    def _failed(self, reading: Reading, error: SurefootError) -> None:
        if reading.path.exists():
            self._ask_how(reading, str(error))
        else:
            self._complain(error)

    def _match(self, reading: Reading, geometry: Geometry) -> None:
        problem = geometry.problem

        def matched(final: Problem) -> None:
            # Saving must never overwrite a file with less than it held.
            is_ours = reading.format == NATIVE_FORMAT and not problem.notices
            document = Document(final, reading.path if is_ours else None, reading.path)
            if is_ours and final is not problem:
                document.mark_unsaved()
            self._preferences.remember_file(reading.path)
            self._show(document, geometry)

        proposed = replace(problem, solver=reading.solver) if reading.solver else problem
        if needs_matching(proposed, self._session.connection):
            dialog = MatchingDialog(self._window, proposed, self._session.connection)
            dialog.matched.connect(matched)
            dialog.open()
        else:
            matched(proposed)

    def _safely(self, then: Callable[[], Any]) -> None:
        def agreed() -> None:
            self._given_up = self._session.problem
            then()

        self._saving.unless_work_is_lost(agreed)

    def _show(
        self,
        document: Document,
        geometry: Geometry | None = None,
        then: Callable[[], Any] | None = None,
    ) -> None:
        if self._session.problem is not self._given_up:
            # The user went on editing while the file was being read.
            self._safely(partial(self._show, document, geometry, then))
            return
        self._chores.cancel()
        self._session.open(document, geometry)
        if then is not None:
            then()

    def _complain(self, error: SurefootError) -> None:
        inform(self._window, str(error))
