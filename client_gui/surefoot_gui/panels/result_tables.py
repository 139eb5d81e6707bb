"""The tables that come with an answer."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from surefoot.errors import Elements
from surefoot.model.column import Column
from surefoot.model.table import Table
from surefoot_gui.document.cells import title_of
from surefoot_gui.document.selection import Selection
from surefoot_gui.panels.grid import GridColumn, GridModel, GridView
from surefoot_gui.panels.widgets import choice_box, column, label, row
from surefoot_gui.session import Session


class ResultTables(QWidget):
    """A row's `node`, `edge`, `route` or `path` links it to the canvas."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.names, self._help = choice_box("Table"), label(role="faint")
        self.names.setMinimumWidth(170)
        self.model = GridModel()
        self.view = GridView(self.model, "Table of the result")
        self.view.verticalHeader().hide()
        top = row(self.names, self._help, margin=5)
        top.setStretch(1, 1)
        self.setLayout(column(top, self.view, spacing=0))
        self.names.activated.connect(self._show_table)
        self.view.selectionModel().currentRowChanged.connect(self._show_row)
        session.result_changed.connect(self._list_tables)

    @property
    def _table(self) -> Table:
        solution = self._session.solution
        return (solution and solution.tables.get(self.names.currentData())) or Table({})

    def _list_tables(self) -> None:
        solution, former = self._session.solution, self.names.currentData()
        self.names.clear()
        for name in solution.tables if solution else ():
            self.names.addItem(title_of(name), name)
        self.names.setCurrentIndex(max(self.names.findData(former), 0))
        self._show_table()

    def _show_table(self) -> None:
        declaration = self._session.declaration
        self._help.setText(
            declaration.tables.get(self.names.currentData(), "") if declaration else ""
        )
        columns = self._table.columns.items()
        self.model.show([GridColumn(name, Column(values)) for name, values in columns])

    def _show_row(self, index: QModelIndex) -> None:
        if not index.isValid():
            return
        session, cells = self._session, self._table[int(self.model.rows[index.row()])]
        node, edge, route = (cells.get(name) for name in ("node", "edge", "route"))
        elements = Elements(
            [] if node is None else [node],
            [edge] if isinstance(edge, int) else [],
            [] if route is None else [route],
        )
        session.select(Selection.of(session.problem, elements), reveal=True)
        if isinstance(cells.get("path"), str):
            session.show_path(cells["path"])
