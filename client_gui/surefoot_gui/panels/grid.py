"""What all tables share: columns of any length shown a screenful at a time, sorted and copied."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHeaderView, QTableView

from surefoot.arrays import Array, Flags
from surefoot.model.column import Column
from surefoot_gui.document.cells import grid_to_text, shown
from surefoot_gui.document.sheet_queries import sorted_rows
from surefoot_gui.panels.widgets import tooltip
from surefoot_gui.turns import LARGE, paint_in_turn

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST_COLUMN = 340


@dataclass(frozen=True)
class GridColumn:
    title: str
    values: Column
    help: str = ""


class GridModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[GridColumn] = ()
        self.rows: Array = np.zeros(0, dtype=int)
        """For each row shown, its position in the columns."""
        self._wanted: Flags = np.zeros(0, dtype=bool)
        self._sorting = (-1, False)

    def show(self, columns: Sequence[GridColumn], wanted: Flags | None = None) -> None:
        """If only values changed, rows stay where they are, and so does the cursor."""
        if wanted is None:
            wanted = np.ones(len(columns[0].values) if columns else 0, dtype=bool)
        same_titles = [c.title for c in columns] == [c.title for c in self.columns]
        if same_titles and np.array_equal(wanted, self._wanted):
            self.columns = columns
            self.repaint_cells()
            return
        self.beginResetModel()
        self.columns, self._wanted = columns, wanted
        self._arrange()
        self.endResetModel()

    def repaint_cells(self) -> None:
        if len(self.rows):
            last = self.index(len(self.rows) - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def value(self, index: Index) -> Any:
        return self.columns[index.column()].values[self.rows[index.row()]]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange()
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self.rows[section]) if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            return self.columns[section].title
        return tooltip(self.columns[section].help) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            return shown(self.value(index))
        if role == Role.TextAlignmentRole:
            return _RIGHT if self.columns[index.column()].values.values.dtype.kind in "fi" else None
        return None

    def _arrange(self) -> None:
        column, descending = self._sorting
        order = np.arange(len(self._wanted))
        if 0 <= column < len(self.columns):
            order = sorted_rows(self.columns[column].values, descending)
        self.rows = order[self._wanted[order]]


class GridView(QTableView):
    def __init__(self, model: GridModel, name: str) -> None:
        super().__init__()
        self.grid = model
        self.setModel(model)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across, down = self.horizontalHeader(), self.verticalHeader()
        across.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        across.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        down.setDefaultSectionSize(22)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for header in (across, down):
            # A header asks about every selected cell when it paints, so let it see none.
            header.setSelectionModel(QItemSelectionModel(model, self))
        self._sized_for: list[str] = []
        model.modelReset.connect(self._size_columns)
        model.modelReset.connect(self._paint_in_turn)
        model.dataChanged.connect(self._paint_in_turn)

    def chosen_cells(self) -> tuple[Array, Array]:
        """The rows, as shown, and the columns that hold a selected cell."""
        rows, columns = np.zeros(len(self.grid.rows), bool), np.zeros(len(self.grid.columns), bool)
        for block in self.selectionModel().selection():  # type: ignore[attr-defined]
            rows[block.top() : block.bottom() + 1] = columns[block.left() : block.right() + 1] = (
                True
            )
        return np.flatnonzero(rows), np.flatnonzero(columns)

    def copy(self) -> None:
        """For a spreadsheet. The whole table comes with its headings."""
        rows, positions = self.chosen_cells()
        columns = [self.grid.columns[at] for at in positions]
        cells = [c.values.take(self.grid.rows[rows]).to_list() for c in columns]
        whole = (len(rows), len(columns)) == (len(self.grid.rows), len(self.grid.columns))
        headings = [[column.title for column in columns]] if whole else []
        QGuiApplication.clipboard().setText(grid_to_text([*headings, *zip(*cells, strict=True)]))

    def _paint_in_turn(self) -> None:
        if len(self.grid.rows) > LARGE:
            paint_in_turn(self)

    def _size_columns(self) -> None:
        titles = [column.title for column in self.grid.columns]
        if titles != self._sized_for:
            self._sized_for = titles
            measure = self.fontMetrics().horizontalAdvance
            for at, column in enumerate(self.grid.columns):
                sample = column.values.take(self.grid.rows[:30]).to_list()
                widest = max(map(measure, [f"{column.title}  ", *map(shown, sample)]))
                self.setColumnWidth(at, min(max(widest + 20, 64), _WIDEST_COLUMN))
