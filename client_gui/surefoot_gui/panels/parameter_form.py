"""A form made from declared fields: a solver's parameters, or a reader's options."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QToolButton, QWidget

from surefoot.declaration import Field, Kind
from surefoot.errors import InvalidProblem
from surefoot_gui.document.cells import parse, title_of, unit_of
from surefoot_gui.icons import icon
from surefoot_gui.panels.editors import Editor, Names, editor_for
from surefoot_gui.panels.widgets import (
    button,
    column,
    field_title,
    form_layout,
    holder,
    label,
    show_text,
    tooltip,
)
from surefoot_gui.theme import LIGHT


class ParameterForm(QWidget):
    changed = Signal(str, object)
    """A field's name and its new value; None unsets it."""
    pick_wanted = Signal(str)

    def __init__(
        self,
        fields: Sequence[Field],
        node_ids: Names | None = None,
        edge_attributes: Names = tuple,
        *,
        caption: Callable[[Field], str] = lambda field: field.help,
    ) -> None:
        """With `node_ids`, nodes can be picked. `caption` gives the text under each field."""
        super().__init__()
        self.editors: dict[str, Editor] = {}
        self.pickers: dict[str, QToolButton] = {}
        self._titles: dict[str, QLabel] = {}
        self._mistakes: dict[str, str] = {}
        self._flagged: set[str] = set()
        self._time_unit = ""
        self._message = label(role="error")
        self._message.hide()
        self.basic, self.advanced = form_layout(), form_layout()
        self._more = holder(self.advanced)
        self._more.hide()
        self.toggle = button("More options…", self._toggle_advanced, flat=True)
        self.setLayout(column(self.basic, self.toggle, self._more, self._message))
        self.toggle.setVisible(any(field.advanced for field in fields))
        for field in fields:
            form = self.advanced if field.advanced else self.basic
            self._add(form, editor_for(field, node_ids or tuple, edge_attributes))
            if field.kind is Kind.NODE and node_ids is not None:
                self._add_picker(field.name)
            if text := caption(field):
                form.addRow(label(text, "help"))

    @property
    def mistake(self) -> str:
        """What is wrong with something typed, which therefore has not been reported."""
        return " ".join(self._mistakes.values())

    def inputs(self) -> list[QWidget]:
        """From top to bottom."""
        basic: list[QWidget] = []
        advanced: list[QWidget] = []
        for name, editor in self.editors.items():
            parts = (editor.focus_target, self.pickers.get(name))
            (advanced if editor.field.advanced else basic).extend(filter(None, parts))
        return [*basic, self.toggle, *advanced]

    def show_values(self, values: Mapping[str, Any], time_unit: str = "") -> None:
        self._time_unit, self._mistakes = time_unit, {}
        for name, editor in self.editors.items():
            editor.show_value(values.get(name))
            unit = unit_of(editor.field, time_unit)
            self._titles[name].setText(title_of(name) + (f" ({unit})" if unit else ""))
        self._show_mistakes()

    def flag(self, names: set[str]) -> None:
        """Mark the fields that the solver objects to."""
        self._flagged = names
        self._show_mistakes()

    def focus_on(self, name: str) -> None:
        if self.editors[name].field.advanced and self._more.isHidden():
            self._toggle_advanced()
        self.editors[name].focus_target.setFocus()

    def _add(self, form: QFormLayout, editor: Editor) -> None:
        field = editor.field
        title = field_title(title_of(field.name))
        title.setToolTip(tooltip(field.help))
        self.editors[field.name], self._titles[field.name] = editor, title
        editor.edited.connect(partial(self._on_edited, field))
        if field.kind is Kind.NUMBER_MAP:
            form.addRow(title)
            form.addRow(editor)
        else:
            form.addRow(title, editor)

    def _add_picker(self, name: str) -> None:
        picker = self.pickers[name] = QToolButton()
        # A grey that shows on either theme.
        picker.setIcon(icon("pick", LIGHT.edge))
        picker.setToolTip("Pick it on the canvas")
        picker.setAccessibleName(f"Pick the {name} on the canvas")
        picker.clicked.connect(lambda: self.pick_wanted.emit(name))
        self.editors[name].line.addWidget(picker)

    def _on_edited(self, field: Field, typed: str | dict[str, str]) -> None:
        try:
            value = parse(typed, field, self._time_unit)
        except InvalidProblem as error:
            self._mistakes[field.name] = str(error)
        else:
            self._mistakes.pop(field.name, None)
            self.changed.emit(field.name, value)
        self._show_mistakes()

    def _show_mistakes(self) -> None:
        for name, editor in self.editors.items():
            editor.set_invalid(name in self._mistakes or name in self._flagged)
        show_text(self._message, self.mistake)

    def _toggle_advanced(self) -> None:
        self._more.setVisible(self._more.isHidden())
        self.toggle.setText("More options…" if self._more.isHidden() else "Fewer options")
