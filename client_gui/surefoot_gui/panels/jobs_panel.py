"""The server's jobs."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QTableView, QWidget

from surefoot.client import Client, Job, JobInfo
from surefoot.model.column import Column
from surefoot.text import count
from surefoot_gui.background import Task
from surefoot_gui.dialogs.messages import ask
from surefoot_gui.panels.grid import GridColumn, GridModel, GridView
from surefoot_gui.panels.widgets import button, column, label, row
from surefoot_gui.session import Session

_CELLS: dict[str, Callable[[JobInfo], object]] = {
    "submitted": lambda job: f"{datetime.fromtimestamp(job.submitted):%Y-%m-%d %H:%M:%S}",
    "name": lambda job: job.name,
    "solver": lambda job: job.solver,
    "state": lambda job: job.state.value,
    "answer": lambda job: job.error or (job.status.value if job.status else ""),
    "objective": lambda job: job.objective,
    "bound": lambda job: job.bound,
    "seconds": lambda job: round(job.seconds, 2),
    "id": lambda job: job.id,
}


class JobsPanel(QWidget):
    open_wanted = Signal(str)
    """Open the problem of the job with this id, and follow it to its answer."""
    fetch_wanted = Signal(str)
    """Save the answer of the job with this id to a file."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.jobs: list[JobInfo] = []
        self.model = GridModel()
        self.view = GridView(self.model, "Jobs")
        self.view.verticalHeader().hide()
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.open = button("Open", lambda: self._with_first(self.open_wanted.emit), flat=True)
        self.fetch = button(
            "Save answer…", lambda: self._with_first(self.fetch_wanted.emit), flat=True
        )
        self.cancel = button("Cancel", lambda: self._do(Job.cancel, self.chosen), flat=True)
        self.delete = button("Delete…", self._confirm_deletion, flat=True)
        self._summary = label(role="faint", wrap=False)
        buttons = (self.open, self.fetch, self.cancel, self.delete)
        self.setLayout(
            column(row(self._summary, None, *buttons, margin=5, spacing=12), self.view, spacing=0)
        )
        self._listing: Task | None = None
        self._poll = QTimer(self, singleShot=True, interval=1000)
        self._poll.timeout.connect(self.refresh)
        self.view.selectionModel().selectionChanged.connect(self._enable_buttons)
        self.view.activated.connect(self.open.click)
        session.solving.finished.connect(self.refresh)
        self._enable_buttons()

    @property
    def chosen(self) -> list[JobInfo]:
        return [self.jobs[at] for at in self.model.rows[self.view.chosen_cells()[0]]]

    def refresh(self) -> None:
        if self._listing is not None:
            self._listing.drop()
        if self.isVisible():
            self._listing = self._session.call(
                Client.jobs, self._show, lambda _: self._poll.start()
            )

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._poll.stop()

    def _show(self, jobs: list[JobInfo]) -> None:
        self._poll.start()
        self._summary.setText(f"{count(len(jobs), 'job')} · {self._session.connection.name}")
        if jobs == self.jobs and self.model.columns:
            return
        chosen, self.jobs = {job.id for job in self.chosen}, jobs
        columns = [
            GridColumn(title, Column.of(list(map(cell, jobs)))) for title, cell in _CELLS.items()
        ]
        self.model.show(columns)
        # Rows shift as jobs come and go, and the selection must stay with the jobs.
        selecting = self.view.selectionModel()
        selecting.clearSelection()
        for shown_at, at in enumerate(self.model.rows.tolist()):
            if jobs[at].id in chosen:
                how = selecting.SelectionFlag.Select | selecting.SelectionFlag.Rows
                selecting.select(self.model.index(shown_at, 0), how)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        jobs = self.chosen
        unfinished = any(not job.state.finished for job in jobs)
        self.open.setText("Watch" if unfinished else "Open")
        self.open.setEnabled(len(jobs) == 1)
        self.fetch.setEnabled(len(jobs) == 1 and not unfinished and not jobs[0].error)
        self.cancel.setEnabled(unfinished)
        self.delete.setEnabled(bool(jobs))

    def _with_first(self, send: Callable[[str], object]) -> None:
        for job in self.chosen[:1]:
            send(job.id)

    def _confirm_deletion(self) -> None:
        jobs = self.chosen
        question = f"Delete {count(len(jobs), 'job')} from the server? This cannot be undone."
        ask(self, question, {"Delete": lambda: self._do(Job.delete, jobs)})

    def _do(self, command: Callable[[Job], None], jobs: list[JobInfo]) -> None:
        def work(client: Client) -> None:
            for job in jobs:
                command(client.job(job.id))

        self._session.call(work, lambda _: self.refresh())
