"""What the window shows: the document, the selection, the issues and the answer.

Widgets change things through the session and learn of changes from its signals, so none of
them knows another.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from surefoot.client import Client
from surefoot.declaration import Declaration
from surefoot.errors import InvalidProblem, Issue, SurefootError
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.offers import Result
from surefoot_gui.background import Failed, Task
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.labels import Labels
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.connection import Connection, is_outage
from surefoot_gui.document.document import Document, Step, asks_the_same
from surefoot_gui.document.edits import blank
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.selection import NOTHING, Selection, Side
from surefoot_gui.document.sheets import Sheet
from surefoot_gui.solving import Solving
from surefoot_gui.theme import LIGHT, Theme

Outcome = TypeVar("Outcome")
_VALIDATION_PAUSE_MILLISECONDS = 200


class Session(QObject):
    document_replaced = Signal()
    problem_changed = Signal()
    saved = Signal()
    declaration_changed = Signal()
    scene_changed = Signal()
    theme_changed = Signal()
    selection_changed = Signal()
    reveal_wanted = Signal()
    """The selection should be brought into view."""
    fit_wanted = Signal()
    issues_changed = Signal()
    result_changed = Signal()
    """There is another result, or it went stale, or an undo made it fresh again."""
    shown_path_changed = Signal()
    told = Signal(str)
    refused = Signal(str)

    def __init__(self, connection: Connection, theme: Theme = LIGHT) -> None:
        super().__init__()
        self.connection, self.background = connection, connection.background
        self.document = Document(blank())
        self.scene = Scene(Geometry.of(self.problem), theme)
        self.declaration: Declaration | None = None
        self.selection = NOTHING
        self.issues: tuple[Issue, ...] | None = None
        """None until the server has judged the problem as it is now."""
        self.result: Result | None = None
        self.stale = False
        self.shown_path: str | None = None
        self._chosen_labels: dict[str, Any] = {}
        self._validation: Task | None = None
        self._validation_timer = QTimer(self, singleShot=True)
        self._validation_timer.setInterval(_VALIDATION_PAUSE_MILLISECONDS)
        self._validation_timer.timeout.connect(self._validate)
        connection.established.connect(self._on_established)
        self.solving = Solving(self)

    @property
    def problem(self) -> Problem:
        return self.document.problem

    @property
    def geometry(self) -> Geometry:
        return self.scene.geometry

    @property
    def theme(self) -> Theme:
        return self.scene.theme

    @property
    def solution(self) -> Solution | None:
        """The answer to the problem as it is now."""
        return None if self.result is None or self.stale else self.result.solution

    def sheet(self, side: Side) -> Sheet:
        result = self.result
        same_solver = result is not None and result.problem.solver == self.problem.solver
        solution = result.solution if result and same_solver else None
        return Sheet(self.problem, side, self.declaration, solution, self.stale)

    def open(self, document: Document, prepared: Geometry | None = None) -> None:
        """`prepared` saves working out the geometry, as far as it still fits the problem."""
        problem = document.problem
        geometry = prepared.updated(problem) if prepared else Geometry.of(problem)
        self.solving.abandon()
        self.document, self._chosen_labels = document, {}
        self.result, self.stale, self.shown_path, self.selection = None, False, None, NOTHING
        self._refresh(NOTHING, geometry, asks_anew=True, replaced=True)

    def edit(
        self, label: str, change: Callable[[Problem], Problem], select: Selection | None = None
    ) -> bool:
        """Make an undoable edit. One that raises `InvalidProblem` is refused, saying why."""
        before = self.problem
        try:
            after = change(before)
        except InvalidProblem as error:
            self.refuse(error)
            return False
        selection = self.selection if select is None else select
        self.document.apply(Step(label, after, self.selection, selection))
        self._after_edit(before, selection)
        return True

    def amend(self, problem: Problem) -> None:
        """Correct what was just opened. It is not the user's edit, so it leaves no history."""
        before, self.document = self.problem, Document(problem)
        self._after_edit(before, self.selection)

    def undo(self) -> None:
        if self.document.undo_label is not None:
            self._after_edit(self.problem, self.document.undo())

    def redo(self) -> None:
        if self.document.redo_label is not None:
            self._after_edit(self.problem, self.document.redo())

    def set_params(self, params: Mapping[str, Any]) -> None:
        """None unsets a parameter."""
        if self.problem.with_params(params).params != self.problem.params:
            label = f"Set {', '.join(params).replace('_', ' ')}"
            self.edit(label, lambda problem: problem.with_params(params))

    def select(self, selection: Selection, reveal: bool = False) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
        if reveal:
            self.reveal_wanted.emit()

    def set_result(self, result: Result) -> None:
        self.result, self.shown_path = result, None
        self.stale = not self._asks_the_same(result.problem)
        self.result_changed.emit()

    def set_issues(self, issues: Sequence[Issue]) -> None:
        self.issues = tuple(issues)
        self.issues_changed.emit()

    def show_path(self, path_id: str | None) -> None:
        if path_id != self.shown_path:
            self.shown_path = path_id
            self.shown_path_changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.scene = replace(self.scene, theme=theme)
        self.theme_changed.emit()
        self.scene_changed.emit()

    def choose_labels(self, **attributes: str | None) -> None:
        """Which attribute to write on `nodes` or `edges`."""
        self._chosen_labels |= attributes
        self.scene = replace(self.scene, labels=self._labels())
        self.scene_changed.emit()

    def tell(self, message: str) -> None:
        self.told.emit(message)

    def refuse(self, error: SurefootError) -> None:
        self.refused.emit(str(error))

    def call(
        self,
        work: Callable[[Client], Outcome],
        done: Callable[[Outcome], Any],
        failed: Failed | None = None,
    ) -> Task:
        """Call the server without blocking the window. By default a failure is shown."""
        return self.connection.call(work, done, failed or self.refuse)

    def close(self) -> None:
        self._validation_timer.stop()
        self.solving.abandon()
        self.connection.close()

    def _after_edit(self, before: Problem, selection: Selection) -> None:
        geometry = self.geometry.updated(self.problem)
        self._refresh(selection, geometry, asks_anew=not self._asks_the_same(before))

    def _on_established(self) -> None:
        self._refresh(self.selection, self.geometry, asks_anew=True)

    def _refresh(
        self, selection: Selection, geometry: Geometry, asks_anew: bool, replaced: bool = False
    ) -> None:
        """Bring everything up to date before the first signal, so no widget sees a mixture."""
        solver = self.connection.solvers.get(self.problem.solver or "")
        declaration = solver.declaration if solver else None
        other_solver, self.declaration = declaration != self.declaration, declaration
        stale = self.result is not None and not self._asks_the_same(self.result.problem)
        staleness_changed, self.stale = stale != self.stale, stale
        other_selection, self.selection = selection != self.selection, selection
        self.scene = Scene(geometry, self.theme, self._labels())
        if asks_anew:
            self.issues = None
            if self._validation is not None:
                self._validation.drop()
            self._validation_timer.start()
        for happened, signal in (
            (True, self.scene_changed),
            (replaced, self.document_replaced),
            (other_solver, self.declaration_changed),
            (True, self.problem_changed),
            (replaced or staleness_changed, self.result_changed),
            (replaced or other_selection, self.selection_changed),
            (asks_anew, self.issues_changed),
        ):
            if happened:
                signal.emit()

    def _labels(self) -> Labels:
        return replace(Labels.usual(self.problem, self.declaration), **self._chosen_labels)

    def _asks_the_same(self, other: Problem) -> bool:
        read = self.declaration.node_attributes if self.declaration else ()
        positions_matter = any(field.name in AXES for field in read)
        return asks_the_same(self.problem, other, positions_matter=positions_matter)

    def _validate(self) -> None:
        problem = self.problem

        def failed(error: SurefootError) -> None:
            if not is_outage(error):
                self.set_issues([Issue(str(error))])

        if not problem.solver:
            self.set_issues([Issue("Choose a solver.", "solver")])
        elif self.connection.client is not None:
            self._validation = self.call(lambda c: c.validate(problem), self.set_issues, failed)
