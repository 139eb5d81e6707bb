"""Asks which solver a network is for, and which of its attributes mean what."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from surefoot.declaration import Declaration, Field, Kind
from surefoot.errors import InvalidProblem
from surefoot.mapping import map_attributes
from surefoot.model.column import Column
from surefoot.model.problem import Problem
from surefoot_gui.connection import Connection
from surefoot_gui.dialogs.messages import FormDialog
from surefoot_gui.document.cells import shown
from surefoot_gui.document.edits import switch_solver
from surefoot_gui.document.positions import AXES, edge_distances
from surefoot_gui.panels.solver_panel import fill_with_solvers
from surefoot_gui.panels.widgets import (
    chain_tab_order,
    choice_box,
    clear,
    column,
    field_title,
    form_layout,
    holder,
    label,
    scrolling,
    show_text,
    tooltip,
)
from surefoot_gui.wording import for_desktop, size_of

_DISTANCE, _DISTANCE_IN_KM = "(distance as drawn)", "(distance in km, as the crow flies)"


class MatchingDialog(FormDialog):
    matched = Signal(object)
    """The `Problem`, with its solver and attributes as chosen."""

    def __init__(self, parent: QWidget, problem: Problem, connection: Connection) -> None:
        super().__init__(parent, "Match attributes", "Done")
        self._problem, self._connection = problem, connection
        self.boxes: dict[str, QComboBox] = {}
        self.solvers = choice_box("Solver")
        self.solvers.setPlaceholderText("Choose a solver")
        self.solvers.activated.connect(self._list_attributes)
        self._question, self.error = label(role="faint"), label(role="error")
        self._form = form_layout()
        area = scrolling(column(self._form, None, margin=12))
        area.setMinimumHeight(190)
        self.notices = QPlainTextEdit(for_desktop("\n".join(f"• {n}" for n in problem.notices)))
        self.notices.setReadOnly(True)
        self.notices.setTabChangesFocus(True)
        self.notices.setFixedHeight(96)
        left_out = holder(column(label("LEFT OUT OR ASSUMED", "section"), self.notices))
        parts = (
            label(size_of(problem), "heading"),
            column(label("WHAT DO YOU WANT TO KNOW?", "section"), self.solvers, self._question),
            column(label("WHERE THE SOLVER FINDS ITS VALUES", "section"), area),
        )
        self.setLayout(column(*parts, left_out, self.error, self.buttons, margin=16, spacing=12))
        left_out.setVisible(bool(problem.notices))
        self.error.hide()
        connection.established.connect(self._list_solvers)
        self._list_solvers()

    def accept(self) -> None:
        problem, declaration = self._problem, self._declaration
        texts = {key: box.currentText().strip() for key, box in self.boxes.items()}
        mapping = {
            key: text for key, text in texts.items() if text not in ("", key.partition(".")[2])
        }
        if declaration is not None and declaration.name != problem.solver:
            problem = switch_solver(problem, declaration)
        try:
            problem = _mapped(problem, mapping) if mapping else problem
        except InvalidProblem as error:
            show_text(self.error, str(error))
            return
        super().accept()
        self.matched.emit(problem)

    @property
    def _declaration(self) -> Declaration | None:
        solver = self._connection.solvers.get(self.solvers.currentData())
        return solver.declaration if solver else None

    def _list_solvers(self) -> None:
        fill_with_solvers(self.solvers, self._connection)
        declarations = [solver.declaration for solver in self._connection.solvers.values()]
        name = self._problem.solver or _best_suited(self._problem, declarations)
        self.solvers.setCurrentIndex(self.solvers.findData(name))
        self._list_attributes()

    def _list_attributes(self) -> None:
        clear(self._form)
        self.boxes, declaration = {}, self._declaration
        show_text(self._question, declaration.question if declaration else "")
        for side, field, columns in _read(self._problem, declaration) if declaration else ():
            box = self.boxes[f"{side}.{field.name}"] = choice_box(f"{field.name} of the {side}")
            names = [name for name in columns if side == "edges" or name not in AXES]
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.addItems(names)
            if side == "edges" and field.kind is Kind.NUMBER:
                box.addItem(_DISTANCE_IN_KM if self._problem.geographic else _DISTANCE)
            box.setCurrentIndex(box.findText(_likely(field, names)))
            default = f"default: {shown(field.default) or 'none'}"
            if (line := box.lineEdit()) is not None:
                line.setPlaceholderText(
                    "Choose one, or type a number" if field.required else default
                )
            box.setToolTip(tooltip(field.help))
            self._form.addRow(field_title(f"{side[:-1].capitalize()} {field.name}"), box)
            self._form.addRow(label(field.help, "help"))
        chain_tab_order(self.solvers, *self.boxes.values())


def needs_matching(problem: Problem, connection: Connection) -> bool:
    """Whether a file that was just read leaves anything to ask or to tell."""
    solver = connection.solvers.get(problem.solver or "")
    lacking = solver is not None and _lacks(problem, solver.declaration)
    return bool(problem.notices or not problem.solver or lacking)


def _mapped(problem: Problem, mapping: Mapping[str, str]) -> Problem:
    measured = [key for key, text in mapping.items() if text in (_DISTANCE, _DISTANCE_IN_KM)]
    mapped = map_attributes(problem, {k: v for k, v in mapping.items() if k not in measured})
    distances = {key.partition(".")[2]: Column(edge_distances(problem)) for key in measured}
    return replace(mapped, edges={**mapped.edges, **distances})


def _read(
    problem: Problem, declaration: Declaration
) -> Iterator[tuple[str, Field, Mapping[str, Column]]]:
    yield from (("edges", field, problem.edges) for field in declaration.edge_attributes)
    yield from (("nodes", field, problem.nodes) for field in declaration.node_attributes)


def _lacks(problem: Problem, declaration: Declaration) -> int:
    """How many required attributes the problem lacks."""
    read = _read(problem, declaration) if problem.edge_count else ()
    return sum(field.required and field.name not in columns for _, field, columns in read)


def _best_suited(problem: Problem, declarations: list[Declaration]) -> str | None:
    def misfit(declaration: Declaration) -> tuple[int, ...]:
        found = sum(field.name in columns for _, field, columns in _read(problem, declaration))
        # Between given nodes one can look for a way in any network, whatever its shape.
        takes_nodes = any(field.kind is Kind.NODE for field in declaration.parameters)
        wrong_about_routes = declaration.reads_routes != bool(problem.routes)
        return wrong_about_routes, _lacks(problem, declaration), -found, not takes_nodes

    return min(declarations, key=misfit).name if declarations else None


def _likely(field: Field, names: list[str]) -> str:
    alike = (name for name in names if name.casefold() == field.name.casefold())
    return field.name if field.name in names else next(alike, "")
