"""Solves the open problem for many values of its parameters, and charts the runs."""

import threading
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QGridLayout, QProgressBar, QWidget

from surefoot.errors import InvalidProblem, SurefootError
from surefoot.model.problem import Problem
from surefoot.studies.grid import combinations
from surefoot.studies.results_file import ResultsFile
from surefoot.studies.run import Run
from surefoot.studies.sweeping import sweep
from surefoot.text import count
from surefoot_gui.background import Task
from surefoot_gui.charts.key import Key
from surefoot_gui.charts.plot import Plot
from surefoot_gui.dialogs.messages import choose_destination
from surefoot_gui.document.cells import title_of
from surefoot_gui.document.selection import NOTHING
from surefoot_gui.panels import widgets
from surefoot_gui.panels.widgets import button, column, label, row
from surefoot_gui.session import Session
from surefoot_gui.storage import FileFormat
from surefoot_gui.study.chart import draw_study, figures_of, settings_text
from surefoot_gui.study.variation import Variation, suggested_values

_REDRAW_MILLISECONDS = 400
_MOST_RUNS = 10_000


class StudyDialog(QDialog):
    """Stays open beside the window, which shows whichever run is clicked."""

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session = session
        self.runs: list[Run] = []
        self.plot: Plot | None = None
        self._studied: Problem = session.problem
        self._grid: list[dict[str, Any]] = []
        self._drawn: list[Run] = []
        self._opened: Run | None = None
        self._task: Task | None = None
        self._cancel = threading.Event()
        self._redraw_timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw_timer.timeout.connect(self._draw)

        self.across, self.lines = Variation("Vary"), Variation("Also vary", optional=True)
        self.start = button("Run", self._start_or_stop, primary=True)
        self.start.setDefault(True)
        self.figure = widgets.choice_box("Figure to plot")
        self.figure.setMinimumWidth(190)
        self.figure.activated.connect(self._draw)
        self.save = button("Save as CSV…", self._ask_for_file)
        self.status, self.progress = label(role="faint"), QProgressBar(textVisible=False)
        self._page = column()
        self._lay_out()
        session.declaration_changed.connect(self._start_afresh)
        session.document_replaced.connect(self._start_afresh)
        session.theme_changed.connect(self._draw)
        self._start_afresh()

    @property
    def running(self) -> bool:
        return self._task is not None

    def done(self, result: int) -> None:
        self._abandon()
        super().done(result)

    def write_csv(self, path: Path) -> None:
        try:
            ResultsFile(path).write(self.runs)
        except SurefootError as error:
            self._tell(str(error), "error")
        else:
            self._tell(f"Saved {count(len(self.runs), 'run')} to {path.name}.")

    def _lay_out(self) -> None:
        form = QGridLayout()
        for line, (text, variation) in enumerate((("Vary", self.across), ("and", self.lines))):
            cells = label(text, wrap=False), variation.parameter, label("over", wrap=False)
            for place, cell in enumerate((*cells, variation.values)):
                form.addWidget(cell, line, place)
        form.addWidget(self.start, 0, 4)
        form.setColumnStretch(1, 2)
        form.setColumnStretch(3, 3)
        footer = row(label("Plot", wrap=False), self.figure, self.status, self.save, spacing=10)
        footer.setStretchFactor(self.status, 1)
        layout = column(form, self.progress, self._page, footer, margin=14, spacing=10)
        layout.setStretchFactor(self._page, 1)
        self.setLayout(layout)
        self.setWindowTitle("Parameter study")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(760, 540)

    def _start_afresh(self) -> None:
        self._abandon()
        session, self.runs = self._session, []
        declaration = session.declaration
        suggestions = suggested_values(session.problem, declaration) if declaration else {}
        self.across.offer(suggestions)
        self.lines.offer(suggestions)
        self.start.setEnabled(bool(suggestions))
        self._tell("" if suggestions else "Choose a solver that has parameters first.")
        self._draw()

    def _start_or_stop(self) -> None:
        if self.running:
            self._cancel.set()
            return
        try:
            vary = self._varied()
        except InvalidProblem as error:
            self._tell(str(error), "error")
            return
        session, cancel = self._session, threading.Event()
        self._studied, self._cancel, self.runs = session.problem, cancel, []
        study = partial(
            sweep,
            {session.document.title: session.problem},
            vary,
            time_limit=session.solving.time_limit,
            cancel=cancel,
            on_run=lambda run: session.background.post(partial(self._add, cancel, run)),
        )
        self._task = session.call(lambda client: study(client=client), self._finish, self._fail)
        self.progress.setRange(0, len(self._grid))
        self._tell(f"0 of {count(len(self._grid), 'run')}")
        self._draw()

    def _varied(self) -> dict[str, str]:
        if self.across.name == self.lines.name:
            raise InvalidProblem("Choose two different parameters.")
        vary = {one.name: one.values.text() for one in (self.across, self.lines) if one.name}
        grid = combinations(vary)
        if len(grid) > _MOST_RUNS:
            raise InvalidProblem(
                f"That makes {len(grid)} runs. For more than {_MOST_RUNS}, use surefoot sweep."
            )
        self._grid = grid
        return vary

    def _add(self, cancel: threading.Event, run: Run) -> None:
        if not cancel.is_set():
            self.runs.append(run)
            self.progress.setValue(len(self.runs))
            self._tell(f"{len(self.runs)} of {count(len(self._grid), 'run')}")
            if not self._redraw_timer.isActive():
                self._redraw_timer.start()

    def _finish(self, runs: list[Run]) -> None:
        self._task, self.runs = None, runs
        errors = [run.error for run in runs if run.error]
        done = count(len(runs), "run")
        if len(runs) < len(self._grid):
            done = f"Stopped after {len(runs)} of {len(self._grid)} runs"
        if errors:
            self._tell(f"{done}; {len(errors)} failed. {errors[0]}", "error")
        else:
            self._tell(f"{done}. Click one to open it.")
        self._draw()

    def _fail(self, error: SurefootError) -> None:
        self._task = None
        self._tell(str(error), "error")
        self._draw()

    def _abandon(self) -> None:
        self._cancel.set()
        self._redraw_timer.stop()
        if self._task is not None:
            self._task.drop()
            self._task = None

    def _tell(self, text: str, role: str = "faint") -> None:
        self.status.setText(text)
        widgets.restyle(self.status, role=role)

    def _draw(self) -> None:
        self._redraw_timer.stop()
        self.start.setText("Stop" if self.running else "Run")
        self.progress.setValue(len(self.runs) if self.running else 0)
        self.save.setEnabled(bool(self.runs) and not self.running)
        chosen = self.figure.currentData()
        self.figure.clear()
        for name in figures_of(self.runs):
            self.figure.addItem(title_of(name), name)
        self.figure.setCurrentIndex(max(0, self.figure.findData(chosen)))
        widgets.clear(self._page)
        if not self.runs:
            note = label("Each value is solved, and becomes a point that you can click.", "faint")
            note.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self._page.addWidget(note)
            self.plot = None
            return
        runs = self._drawn = list(self.runs)
        self.plot = draw_study(runs, self._grid, self.figure.currentData(), self._session.theme)
        self.plot.row_clicked.connect(lambda place: self._open(runs[place]))
        key = Key()
        key.show_entries(self.plot.key, self._session.theme.text)
        self._page.addWidget(self.plot, 1)
        self._page.addWidget(key)
        self._mark_opened()

    def _open(self, run: Run) -> None:
        """Undo brings back the problem as it was, with any edits made since the study."""
        session, problem = self._session, self._studied.with_params(run.params)
        session.edit("Open a run of the study", lambda _: problem, NOTHING)
        session.solving.start()
        self._opened = run
        self._mark_opened()
        if not self.running:
            self._tell(f"Opened {settings_text(run)}.")

    def _mark_opened(self) -> None:
        if self.plot is not None:
            self.plot.mark(np.flatnonzero([run is self._opened for run in self._drawn]))

    def _ask_for_file(self) -> None:
        kinds = [FileFormat("csv", "CSV", (".csv",))]
        choose_destination(self, "Save the runs", Path("study"), kinds, self.write_csv)
