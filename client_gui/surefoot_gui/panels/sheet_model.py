"""A sheet of the session's problem as an editable table."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from surefoot.arrays import Array
from surefoot.model.playback import Tone
from surefoot_gui.document.cells import editable, shown
from surefoot_gui.document.selection import Selection, Side
from surefoot_gui.document.sheet_queries import matching
from surefoot_gui.document.sheets import Heading
from surefoot_gui.panels.editors import is_on
from surefoot_gui.panels.grid import GridColumn, GridModel, Index, Role
from surefoot_gui.session import Session
from surefoot_gui.theme import translucent

_Flag = Qt.ItemFlag
_ANSWERED_ROLES = {
    Role.DisplayRole,
    Role.EditRole,
    Role.CheckStateRole,
    Role.TextAlignmentRole,
    Role.BackgroundRole,
    Role.ForegroundRole,
}


class SheetModel(GridModel):
    def __init__(self, session: Session, side: Side) -> None:
        super().__init__()
        self._session, self.side = session, side
        self.sheet = session.sheet(side)
        self._query = ""
        self._selected = np.zeros(0, dtype=bool)
        self._faulty: dict[str, set[int]] = {}

    def refresh(self, query: str) -> None:
        sheet = self._session.sheet(self.side)
        if sheet.is_same_as(self.sheet) and query == self._query and self.columns:
            self.refresh_marks()
            return
        self.sheet, self._query = sheet, query
        unit = sheet.problem.time_unit
        self._mark_rows()
        columns = [GridColumn(h.title(unit), sheet.column(h), h.help) for h in sheet.headings]
        self.show(columns, matching(sheet, query))

    def refresh_marks(self) -> None:
        before = (self._selected.tobytes(), self._faulty)
        self._mark_rows()
        if (self._selected.tobytes(), self._faulty) != before:
            self.repaint_cells()

    def heading(self, index: Index) -> Heading:
        return self.sheet.headings[index.column()]

    def type_into(self, heading: Heading, rows: Array, text: str) -> bool:
        """`rows` are positions in the problem."""
        label = f"Set {heading.title('')}"
        return self._session.edit(label, lambda _: self.sheet.edited(heading, rows, [text]))

    def flags(self, index: Index) -> Qt.ItemFlag:
        heading, usual = self.heading(index), _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        if heading.is_result:
            return usual
        return usual | (_Flag.ItemIsUserCheckable if heading.is_flag else _Flag.ItemIsEditable)

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ANSWERED_ROLES:
            return None
        heading, theme = self.heading(index), self._session.theme
        if role == Role.BackgroundRole:
            position = int(self.rows[index.row()])
            if position in self._faulty.get(heading.name, ()):
                return translucent(theme.tone(Tone.BAD), 0.25)
            return translucent(theme.selection, 0.14) if self._selected[position] else None
        if role == Role.ForegroundRole:
            if heading.is_result:
                return QColor(theme.accent)
            return QColor(theme.edge) if self.value(index) is None else None
        if heading.is_flag:
            if role != Role.CheckStateRole:
                return None
            on = is_on(self.value(index), heading.field)
            return Qt.CheckState.Checked if on else Qt.CheckState.Unchecked
        if role == Role.EditRole:
            return editable(self.value(index))
        if role == Role.DisplayRole and heading.field and self.value(index) is None:
            return shown(heading.field.default)
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = shown(Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value == editable(self.value(index)):
            return False
        return self.type_into(self.heading(index), self.rows[[index.row()]], value)

    def _mark_rows(self) -> None:
        session = self._session
        self._selected = np.zeros(len(session.sheet(self.side)), dtype=bool)
        self._selected[session.selection.on(self.side)] = True
        self._faulty = {
            issue.field.removeprefix(f"{self.side}."): set(
                Selection.of(session.problem, issue.elements).on(self.side).tolist()
            )
            for issue in session.issues or ()
            if issue.field.startswith(f"{self.side}.")
        }
