"""The answer in words and figures."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from surefoot.declaration import EDGE, Declaration
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution, Status
from surefoot_gui.document.cells import shown, title_of, unit_of
from surefoot_gui.document.selection import Selection
from surefoot_gui.panels.widgets import (
    button,
    choice_box,
    clear,
    column,
    holder,
    label,
    restyle,
    row,
    scrolling,
    show_text,
    tooltip,
)
from surefoot_gui.session import Session
from surefoot_gui.wording import amount, for_desktop

_BADGES = {
    Status.OPTIMAL: ("Proved best", "good"),
    Status.FEASIBLE: ("Valid, not proved best", "plan"),
    Status.INFEASIBLE: ("No plan exists", "bad"),
    Status.UNKNOWN: ("No plan found", ""),
}
_MOST_PATHS_LISTED = 500
_LONGEST_VALUE = 120


class ResultPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._empty = label("Press Solve, and the answer appears here.", "faint")
        self._question = label(role="heading")
        self.stale = label("Out of date: the problem has changed since.", "note")
        self.badge, self._seconds = label(role="badge", wrap=False), label(role="faint", wrap=False)
        self.objective, self._meaning, self.message = (
            label(role="title"),
            label(role="faint"),
            label(),
        )
        for copyable in (self.objective, self.message):
            copyable.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.cause = button("Show the cause", self._show_cause, flat=True)
        self.paths = choice_box("Path to show")
        self.paths.activated.connect(lambda: session.show_path(self.paths.currentData()))
        self._metrics = column(spacing=4)
        figure = column(self.objective, self._meaning, spacing=0)
        parts = (row(self.badge, None, self._seconds), figure, self.message, self.cause)
        self._answer = holder(column(*parts, self._metrics, self.paths, spacing=8))
        self.setLayout(
            column(
                scrolling(
                    column(self._question, self._empty, self.stale, self._answer, None, margin=12)
                )
            )
        )
        session.result_changed.connect(self._refresh)
        session.shown_path_changed.connect(self._show_current_path)
        self._refresh()

    def _refresh(self) -> None:
        session, result = self._session, self._session.result
        show_text(self._question, "" if result else session.document.question)
        self._empty.setVisible(result is None)
        self._answer.setVisible(result is not None)
        self._answer.setEnabled(not session.stale)
        self.stale.setVisible(session.stale)
        if result is None:
            return
        solution = result.solution
        solver = session.connection.solvers.get(solution.solver)
        declaration = solver.declaration if solver else None
        text, tone = _BADGES[solution.status]
        self.badge.setText("Best so far" if session.solving.running and not session.stale else text)
        restyle(self.badge, tone="" if session.stale else tone)
        seconds = solution.seconds
        self._seconds.setText(f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.0f} ms")
        has_objective = solution.objective is not None
        show_text(self.objective, _value(solution.objective) if has_objective else "")
        show_text(
            self._meaning, title_of(declaration.objective) if declaration and has_objective else ""
        )
        show_text(self.message, for_desktop(solution.message))
        self.cause.setVisible(bool(solution.blame))
        self.cause.setText("Show what decides it" if solution.has_plan else "Show the cause")
        self._list_metrics(solution, declaration, result.problem)
        self._list_paths(solution, declaration)

    def _list_metrics(
        self, solution: Solution, declaration: Declaration | None, problem: Problem
    ) -> None:
        clear(self._metrics)
        fields = {field.name: field for field in declaration.metrics} if declaration else {}
        if solution.status is not Status.OPTIMAL and solution.bound is not None:
            self._add_metric(
                "Bound", _value(solution.bound), "Proved: no plan is better than this."
            )
        for name, value in solution.metrics.items():
            field = fields.get(name)
            if value is not None:
                text = f"{_value(value)} {unit_of(field, problem.time_unit)}".strip()
                if field and field.unit == EDGE and value in range(problem.edge_count):
                    text = problem.edge_name(value)
                self._add_metric(title_of(name), text, field.help if field else "")

    def _add_metric(self, title: str, text: str, help: str) -> None:
        name, value = label(title, "faint"), label(text, wrap=len(text) > 16)
        value.setAlignment(Qt.AlignmentFlag.AlignRight)
        line = row(name, value)
        line.setStretch(0, 1)
        line.setStretch(1, int(value.wordWrap()))
        for part in (name, value):
            part.setToolTip(tooltip(help))
        self._metrics.addLayout(line)

    def _list_paths(self, solution: Solution, declaration: Declaration | None) -> None:
        self.paths.clear()
        of_routes = declaration is not None and declaration.reads_routes
        self.paths.addItem("Show all routes" if of_routes else "Show the plan", None)
        for path in solution.paths[0 if of_routes else 1 : _MOST_PATHS_LISTED]:
            self.paths.addItem(f"Show {path.id}", path.id)
        self.paths.setVisible(len(solution.paths) > 1)
        self._show_current_path()

    def _show_current_path(self) -> None:
        self.paths.setCurrentIndex(max(self.paths.findData(self._session.shown_path), 0))

    def _show_cause(self) -> None:
        session = self._session
        if session.solution is not None:
            session.select(Selection.of(session.problem, session.solution.blame), reveal=True)


def _value(value: Any) -> str:
    if isinstance(value, list):
        text = ", ".join(map(_value, value[:_LONGEST_VALUE]))
    elif isinstance(value, dict):
        text = ", ".join(f"{name} {_value(entry)}" for name, entry in value.items())
    else:
        text = amount(value) if isinstance(value, float) else shown(value)
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
