"""The choice of solver, its parameters, what needs attention, and Solve."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QWidget

from surefoot.context import DEFAULT_TIME_LIMIT
from surefoot.declaration import Field, Kind
from surefoot.errors import Issue
from surefoot_gui.canvas.view import GraphView, Pick
from surefoot_gui.connection import Connection
from surefoot_gui.document.edits import switch_solver
from surefoot_gui.document.selection import Selection
from surefoot_gui.panels.editors import finish_typing
from surefoot_gui.panels.issue_list import IssueList
from surefoot_gui.panels.parameter_form import ParameterForm
from surefoot_gui.panels.solve_bar import SolveBar
from surefoot_gui.panels.widgets import (
    chain_tab_order,
    choice_box,
    clear,
    column,
    holder,
    label,
    scrolling,
    show_text,
    tooltip,
)
from surefoot_gui.session import Session
from surefoot_gui.wording import first_sentence

_TIME_LIMIT = Field(
    "time_limit",
    Kind.NUMBER,
    "The search stops after this long, with its best answer so far. 0 means never.",
    default=DEFAULT_TIME_LIMIT,
    minimum=0,
    unit="s",
)


class SolverPanel(QWidget):
    matching_wanted = Signal()
    """The solver reads an attribute that the problem does not have."""

    def __init__(self, session: Session, canvas: GraphView) -> None:
        super().__init__()
        self._session, self._canvas = session, canvas
        self.solvers = choice_box("Solver")
        self.solvers.setPlaceholderText("Choose a solver")
        self.solvers.activated.connect(self._choose_solver)
        self._question = label(role="faint")
        self.form = ParameterForm(())
        self._form_slot = column()
        self.issues, self.solve_bar = IssueList(session), SolveBar(session, self.solve)
        self.issues.chosen.connect(self._go_to)
        top = column(label("SOLVER", "section"), self.solvers, self._question)
        settings = column(label("PARAMETERS", "section"), self._form_slot)
        foot = holder(column(self.issues, self.solve_bar, margin=12))
        foot.setObjectName("foot")
        whole = column(
            scrolling(column(top, settings, None, margin=12, spacing=14)), foot, spacing=0
        )
        whole.setStretch(0, 1)
        self.setLayout(whole)
        session.connection.established.connect(self._list_solvers)
        session.declaration_changed.connect(self._build_form)
        session.problem_changed.connect(self._show_values)
        session.issues_changed.connect(self._flag_fields)
        self._list_solvers()
        self._build_form()

    def solve(self) -> None:
        finish_typing()
        if self.form.mistake:
            self._session.refused.emit(self.form.mistake)
        else:
            self._session.solving.start()

    def pick(self, name: str) -> None:
        def chosen(node: int) -> None:
            self._session.set_params({name: self._session.problem.node_ids[node]})

        self._canvas.set_pick(Pick("node", f"Click the {name.replace('_', ' ')} node", chosen))

    def _list_solvers(self) -> None:
        fill_with_solvers(self.solvers, self._session.connection)
        self.solvers.setCurrentIndex(self.solvers.findData(self._session.problem.solver))

    def _choose_solver(self) -> None:
        declaration = self._session.connection.solvers[self.solvers.currentData()].declaration
        if declaration.name != self._session.problem.solver:
            self._session.edit("Change solver", lambda problem: switch_solver(problem, declaration))

    def _build_form(self) -> None:
        session, declaration = self._session, self._session.declaration
        show_text(self._question, declaration.question if declaration else "")
        about = f"{declaration.description}\n\n{declaration.citation}" if declaration else ""
        self._question.setToolTip(tooltip(about.strip()))
        clear(self._form_slot)
        fields = declaration.parameters if declaration else ()
        time_limit = replace(_TIME_LIMIT, advanced=not all(field.advanced for field in fields))
        self.form = ParameterForm(
            [*fields, time_limit],
            lambda: session.problem.node_ids,
            lambda: [n for n, c in session.problem.edges.items() if c.values.dtype.kind in "fi"],
            # A long form shows first sentences, and leaves the rest to the tooltips.
            caption=lambda field: first_sentence(field.help) if len(fields) > 7 else field.help,
        )
        self.form.changed.connect(self._set_parameter)
        self.form.pick_wanted.connect(self.pick)
        self._form_slot.addWidget(self.form)
        chain_tab_order(self.solvers, *self.form.inputs())
        self._show_values()

    def _show_values(self) -> None:
        problem, limit = self._session.problem, self._session.solving.time_limit
        self.solvers.setCurrentIndex(self.solvers.findData(problem.solver))
        own = {_TIME_LIMIT.name: 0 if math.isinf(limit) else limit}
        self.form.show_values({**problem.params, **own}, problem.time_unit)

    def _set_parameter(self, name: str, value: Any) -> None:
        if name == _TIME_LIMIT.name:
            self._session.solving.time_limit = (
                DEFAULT_TIME_LIMIT if value is None else value or math.inf
            )
        else:
            self._session.set_params({name: value})

    def _flag_fields(self) -> None:
        self.form.flag(
            {issue.field.removeprefix("params.") for issue in self._session.issues or ()}
        )

    def _go_to(self, issue: Issue) -> None:
        session, problem = self._session, self._session.problem
        place, _, name = issue.field.partition(".")
        columns = {"nodes": problem.nodes, "edges": problem.edges}.get(place)
        if name and columns and name not in columns:
            self.matching_wanted.emit()
        elif issue.elements:
            session.select(Selection.of(problem, issue.elements), reveal=True)
        elif place == "params" and name in self.form.pickers:
            self.pick(name)
        elif place == "params" and name in self.form.editors:
            self.form.focus_on(name)
        elif place == "params" and name in problem.params:
            # The form has no field for a parameter that the solver does not know.
            kept = {key: value for key, value in problem.params.items() if key != name}
            session.edit(f"Remove {name}", lambda problem: replace(problem, params=kept))
            session.tell(f"Removed the parameter {name!r}.")
        elif place == "solver":
            self.solvers.showPopup()


def fill_with_solvers(box: QComboBox, connection: Connection) -> None:
    """Each item's data is a solver's name."""
    box.clear()
    for name, solver in connection.solvers.items():
        box.addItem(solver.declaration.title, name)
        hint = tooltip(f"{solver.declaration.question} ({name})")
        box.setItemData(box.count() - 1, hint, Qt.ItemDataRole.ToolTipRole)
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
