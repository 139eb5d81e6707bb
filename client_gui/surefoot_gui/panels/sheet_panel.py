"""The table of all nodes, all edges or all routes."""

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QInputDialog, QLineEdit, QMenu, QWidget

from surefoot.model.problem import Problem
from surefoot_gui.document.cells import grid_from_text
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.selection import Selection, Side
from surefoot_gui.document.sheet_paste import pasted_cells
from surefoot_gui.editing import Editing
from surefoot_gui.panels.grid import GridView
from surefoot_gui.panels.sheet_model import SheetModel
from surefoot_gui.panels.widgets import button, column, label, literal, row
from surefoot_gui.session import Session
from surefoot_gui.turns import LARGE, paint_in_turn, take_turn


class SheetView(GridView):
    """Paste and delete work on cells, as in a spreadsheet."""

    typing_ended = Signal()

    def __init__(self, session: Session, model: SheetModel) -> None:
        super().__init__(model, model.side.capitalize())
        self._session, self._model = session, model
        self.verticalHeader().setVisible(model.side == "edges")

    @property
    def is_typed_into(self) -> bool:
        return self.state() == self.State.EditingState

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.typing_ended.emit()

    def paste(self) -> None:
        model, (rows, columns) = self._model, self.chosen_cells()
        text = QGuiApplication.clipboard().text()
        top, left = (int(chosen[0]) if len(chosen) else 0 for chosen in (rows, columns))

        def change(_: Problem) -> Problem:
            grid = grid_from_text(text)
            if len(grid) == 1 and len(rows) > 1:
                return pasted_cells(model.sheet, grid * len(rows), model.rows[rows], left)
            return pasted_cells(model.sheet, grid, model.rows[top:], left)

        was_empty = not self._session.problem.node_count
        if text and self._session.edit("Paste cells", change) and was_empty:
            self._session.fit_wanted.emit()

    def delete(self) -> None:
        """Empty the cells; if they tell which element it is, delete the elements."""
        model, (rows, columns) = self._model, self.chosen_cells()
        if not len(rows):
            return
        positions = model.rows[rows]
        if any(model.sheet.headings[at].identifies for at in columns):
            self._session.select(Selection(**{model.side: positions}))
            Editing(self._session).delete()
        else:
            self._session.edit("Clear cells", lambda _: model.sheet.cleared(columns, positions))


class SheetPanel(QWidget):
    def __init__(self, session: Session, side: Side) -> None:
        super().__init__()
        self._session, self._side = session, side
        self.model = SheetModel(session, side)
        self.view = SheetView(session, self.model)
        self.filter = QLineEdit(placeholderText="Filter: text, or column > 5")
        self.filter.setAccessibleName(f"Filter the {side}")
        self.filter.setClearButtonEnabled(True)
        self.filter.setFixedWidth(220)
        self._count = label(role="faint", wrap=False)
        self.add = button("Add column…", self._ask_for_attribute, flat=True)
        self.setLayout(
            column(row(self.filter, self._count, None, self.add, margin=5), self.view, spacing=0)
        )
        self._choosing = self._awaits_turn = False
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._refresh)
        self.filter.textChanged.connect(lambda: self._typing.start())
        self.view.selectionModel().selectionChanged.connect(self._select_chosen_rows)
        self.view.typing_ended.connect(self._refresh)
        self.view.doubleClicked.connect(session.reveal_wanted)
        for widget in (self.view, self.view.horizontalHeader()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(self._show_menu)
        for signal in (session.problem_changed, session.result_changed, session.issues_changed):
            signal.connect(self._refresh)
        session.selection_changed.connect(self._follow_selection)
        session.document_replaced.connect(self.filter.clear)

    def showEvent(self, event: QShowEvent) -> None:
        if len(self._session.sheet(self._side)) > LARGE:
            self._awaits_turn = True
            take_turn(self, self._catch_up)
            paint_in_turn(self.view)
        self._refresh()

    @property
    def _is_live(self) -> bool:
        return self.isVisible() and not self._awaits_turn

    def _catch_up(self) -> None:
        self._awaits_turn = False
        self._refresh()

    def _refresh(self) -> None:
        # Refreshing would wipe what is being typed, so an answer's arrival has to wait.
        must_wait = self.view.is_typed_into and self.model.sheet.problem is self._session.problem
        if self._is_live and not must_wait:
            self.model.refresh(self.filter.text())
            shown, total = len(self.model.rows), len(self.model.sheet)
            self._count.setText(f"{shown:,} of {total:,}" if shown < total else f"{total:,} in all")

    def _select_chosen_rows(self) -> None:
        rows, _ = self.view.chosen_cells()
        if len(rows):
            self._choosing = True
            self._session.select(Selection(**{self._side: self.model.rows[rows]}))
            self._choosing = False

    def _follow_selection(self) -> None:
        if not self._is_live:
            return
        self.model.refresh_marks()
        if not self._choosing:
            self.view.clearSelection()
            rows = np.flatnonzero(np.isin(self.model.rows, self._session.selection.on(self._side)))
            if len(rows):
                left = max(self.view.columnAt(0), 0)
                self.view.scrollTo(self.model.index(int(rows[0]), left))

    def _show_menu(self, place: QPoint) -> None:
        session, view, sheet = self._session, self.view, self.model.sheet
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Show on the canvas", session.reveal_wanted.emit)
        for text, command in (("Copy", view.copy), ("Paste", view.paste), ("Delete", view.delete)):
            menu.addAction(text, command)
        menu.addSeparator()
        menu.addAction("Add column…", self._ask_for_attribute)
        at = view.columnAt(place.x())
        name = sheet.headings[at].name
        is_position = self._side == "nodes" and name in AXES
        if at >= 0 and name in sheet.attributes and not is_position:
            menu.addAction(
                f"Remove the column {literal(name)}",
                lambda: session.edit("Remove column", lambda _: sheet.without_attribute(name)),
            )
        menu.popup(view.viewport().mapToGlobal(place))

    def _ask_for_attribute(self) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Add column")
        dialog.setLabelText(f"Name of the new attribute of the {self._side}:")
        dialog.textValueSelected.connect(self._add_attribute)
        dialog.open()

    def _add_attribute(self, name: str) -> None:
        sheet = self._session.sheet(self._side)
        self._session.edit("Add column", lambda _: sheet.with_new_attribute(name.strip()))
