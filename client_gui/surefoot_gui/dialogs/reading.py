"""Asks how to read a file: its format, the solver it is for, and the reader's options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from surefoot_gui.connection import Connection
from surefoot_gui.dialogs.messages import FormDialog
from surefoot_gui.panels.editors import finish_typing
from surefoot_gui.panels.parameter_form import ParameterForm
from surefoot_gui.panels.solver_panel import fill_with_solvers
from surefoot_gui.panels.widgets import (
    chain_tab_order,
    choice_box,
    clear,
    column,
    form_layout,
    label,
    scrolling,
    show_text,
)
from surefoot_gui.storage import FileFormat, Reading
from surefoot_gui.wording import for_desktop


class ReadingDialog(FormDialog):
    chosen = Signal(object)
    """A `Reading`."""

    def __init__(
        self,
        parent: QWidget,
        reading: Reading,
        readers: Sequence[FileFormat],
        connection: Connection,
        error: str = "",
    ) -> None:
        """`error` is why the last attempt failed."""
        super().__init__(parent, f"Open {reading.path.name}", "Try again" if error else "Open")
        self._reading, self._readers = reading, {reader.name: reader for reader in readers}
        self._options = dict(reading.options)
        self.error = label(role="error")
        self.formats, self.solvers = choice_box("Format"), choice_box("Solver")
        self.formats.setPlaceholderText("Choose its format")
        for reader in readers:
            self.formats.addItem(reader.title, reader.name)
        self.formats.setCurrentIndex(self.formats.findData(reading.format))
        self.formats.activated.connect(self._choose_format)
        fill_with_solvers(self.solvers, connection)
        self.solvers.insertItem(0, "Whichever suits the file", None)
        self.solvers.setCurrentIndex(max(self.solvers.findData(reading.solver), 0))
        choices, self._slot = form_layout(), column()
        choices.addRow("Read it as", self.formats)
        choices.addRow("For the solver", self.solvers)
        self._area = scrolling(column(self._slot, None, margin=12))
        self._area.setMinimumHeight(300)
        self.setLayout(column(self.error, choices, self._area, self.buttons, margin=16, spacing=12))
        show_text(self.error, for_desktop(error))
        self._build_form()

    def accept(self) -> None:
        finish_typing()
        if not self.form.mistake:
            super().accept()
            format, solver = self.formats.currentData(), self.solvers.currentData()
            self.chosen.emit(
                replace(self._reading, format=format, solver=solver, options=self._options)
            )

    def _choose_format(self) -> None:
        self._options = {}
        self._build_form()

    def _build_form(self) -> None:
        reader = self._readers.get(self.formats.currentData())
        clear(self._slot)
        self.form = ParameterForm(reader.options if reader else ())
        self.form.changed.connect(self._set_option)
        self.form.show_values(self._options)
        self._slot.addWidget(self.form)
        chain_tab_order(self.solvers, *self.form.inputs())
        self._area.setVisible(bool(self.form.editors))

    def _set_option(self, name: str, value: Any) -> None:
        self._options[name] = value
