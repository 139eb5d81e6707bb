"""Keeps a draft of the document on disk for as long as it has unsaved changes."""

import os
import uuid
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from surefoot.errors import SurefootError
from surefoot.model.problem import Problem
from surefoot_gui.document.recovery import Draft, write_draft
from surefoot_gui.helper_process import HelperProcess
from surefoot_gui.session import Session

_PAUSE_MILLISECONDS = 1500


class Autosave(QObject):
    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(session)
        self._session, self._helper = session, HelperProcess()
        self._file = folder / f"{uuid.uuid4().hex}.json"
        self._written: Problem | None = None
        self._writing = False
        self._recovered: list[Draft] = []
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._timer.timeout.connect(self._update)
        session.problem_changed.connect(self._schedule)
        session.saved.connect(self._update)

    def take_over(self, draft: Draft) -> None:
        """The session now holds this draft, which is kept until its work is safe elsewhere."""
        self._recovered.append(draft)
        self._update()

    def close(self) -> None:
        """The user has saved, or has chosen not to."""
        self._timer.stop()
        self._helper.close()
        self._discard(Draft(self._file))

    def _schedule(self) -> None:
        # Not restarted, so that steady editing cannot put the draft off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _update(self) -> None:
        document, problem = self._session.document, self._session.problem
        if self._writing:
            self._schedule()
        elif not document.modified:
            self._written = None
            self._discard(Draft(self._file))
        elif problem is not self._written:
            self._writing, self._written = True, problem
            draft = Draft(self._file, document.title, document.path)
            self._session.background.run(
                lambda: self._helper.call(write_draft, draft, problem, os.getpid()),
                self._done,
                self._failed,
            )

    def _done(self, _: None) -> None:
        self._writing = False
        self._discard()

    def _failed(self, error: SurefootError) -> None:
        self._writing, self._written = False, None
        self._session.refused.emit(f"Could not keep a copy for recovery. {error}")

    def _discard(self, *others: Draft) -> None:
        for draft in (*self._recovered, *others):
            draft.discard()
        self._recovered.clear()
