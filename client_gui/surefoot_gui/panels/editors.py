"""An input for each kind of value that a declaration can ask for."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QCompleter, QLineEdit, QWidget

from surefoot.declaration import Field, Kind
from surefoot.values import TRUE_WORDS
from surefoot_gui.canvas.drawing import shortened
from surefoot_gui.document.cells import editable, shown
from surefoot_gui.panels.widgets import (
    choice_box,
    clear,
    column,
    field_title,
    restyle,
    row,
    tooltip,
)

SEVERAL = object()
"""Stands for the value of several elements that differ."""
Names = Callable[[], Sequence[str]]


class TextInput(QLineEdit):
    """Reports its text on Enter or on losing the focus, and only if the user changed it."""

    committed = Signal(str)

    def __init__(self, suggestions: Names | None = None) -> None:
        super().__init__()
        self._suggestions, self._suggested = suggestions, QStringListModel(self)
        self._settled = ""
        self.editingFinished.connect(self._commit)
        if suggestions is not None:
            completer = QCompleter(self._suggested, self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            self.setCompleter(completer)

    def settle(self, text: str) -> None:
        """Show the stored value, unless the user is in the middle of typing another."""
        if not (self.isModified() and self.hasFocus()) and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)
        self._settled = text

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                return False  # There is no typing to take back, so it is the document's turn.
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setText(self._settled)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self._suggestions is not None and event.reason() != Qt.FocusReason.PopupFocusReason:
            self._suggested.setStringList(list(self._suggestions()))
        super().focusInEvent(event)

    def _commit(self) -> None:
        if self.isModified() or self.text() != self._settled:
            self.setModified(False)
            self._settled = self.text()
            self.committed.emit(self.text())


class Editor(QWidget):
    """`edited` carries text, as the user would type it; for a map, text for each name."""

    edited = Signal(object)

    def __init__(self, control: QWidget, field: Field) -> None:
        super().__init__()
        self.control, self.field = control, field
        self.focus_target = control
        self.line = row(control, spacing=4)
        self.setLayout(self.line)
        self.setToolTip(tooltip(field.help))
        control.setAccessibleName(field.name.replace("_", " "))
        control.setAccessibleDescription(field.help)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_invalid(self, invalid: bool) -> None:
        restyle(self.control, invalid=invalid)


class TextEditor(Editor):
    def __init__(self, field: Field, suggestions: Names | None = None) -> None:
        self.input = TextInput(suggestions)
        super().__init__(self.input, field)
        self.input.committed.connect(self.edited.emit)

    def show_value(self, value: Any) -> None:
        absent = "required" if self.field.required else shown(self.field.default)
        self.input.setPlaceholderText("several values" if value is SEVERAL else absent)
        self.input.settle("" if value is SEVERAL else editable(value))


class FlagEditor(Editor):
    def __init__(self, field: Field) -> None:
        self.box = QCheckBox()
        super().__init__(self.box, field)
        self.box.setMinimumHeight(25)
        self.box.clicked.connect(lambda checked: self.edited.emit(shown(checked)))

    def show_value(self, value: Any) -> None:
        self.box.setTristate(value is SEVERAL)
        if value is SEVERAL:
            self.box.setCheckState(Qt.CheckState.PartiallyChecked)
        else:
            states = Qt.CheckState
            self.box.setCheckState(states.Checked if is_on(value, self.field) else states.Unchecked)


class ChoiceEditor(Editor):
    def __init__(self, field: Field) -> None:
        self.box = choice_box(field.name)
        super().__init__(self.box, field)
        self.box.addItems(["", *field.choices] if field.default is None else field.choices)
        self.box.textActivated.connect(self.edited.emit)

    def show_value(self, value: Any) -> None:
        text = shown(self.field.default if value is None else value)
        self.box.setCurrentIndex(self.box.findText(text, Qt.MatchFlag.MatchFixedString))


class MapEditor(Editor):
    """A number for each name, and a list from which to add another name."""

    def __init__(self, field: Field, names: Names) -> None:
        self._rows, self._names = column(spacing=4), names
        self.inputs: dict[str, TextInput] = {}
        self.adder = choice_box(f"Add to {field.name}")
        self.adder.setPlaceholderText("Add an attribute…")
        self.adder.textActivated.connect(self._add)
        entries = QWidget()
        entries.setLayout(column(self._rows, self.adder, spacing=4))
        super().__init__(entries, field)
        self.focus_target = self.adder

    def show_value(self, value: Any) -> None:
        entries = value if isinstance(value, Mapping) else {}
        if list(entries) != list(self.inputs):
            clear(self._rows)
            self.inputs = {}
            for name in entries:
                self._add_row(name)
        for name, amount in entries.items():
            self.inputs[name].settle(editable(amount))
        self.adder.clear()
        self.adder.addItems([name for name in self._names() if name not in entries])

    def _add(self, name: str) -> None:
        self.adder.setCurrentIndex(-1)
        if name not in self.inputs:
            self._add_row(name)
        self.inputs[name].show()
        self.inputs[name].setFocus()

    def _add_row(self, name: str) -> None:
        amount = self.inputs[name] = TextInput()
        amount.setAccessibleName(f"{self.field.name}: {name}")
        amount.setPlaceholderText("empty removes it")
        amount.committed.connect(self._report)
        self._rows.addLayout(row(field_title(shortened(name)), amount))
        QWidget.setTabOrder(self.adder, amount)

    def _report(self) -> None:
        self.edited.emit({name: amount.text() for name, amount in self.inputs.items()})


def editor_for(field: Field, node_ids: Names = tuple, edge_attributes: Names = tuple) -> Editor:
    match field.kind:
        case Kind.FLAG:
            return FlagEditor(field)
        case Kind.CHOICE:
            return ChoiceEditor(field)
        case Kind.NUMBER_MAP:
            return MapEditor(field, edge_attributes)
    return TextEditor(field, node_ids if field.kind is Kind.NODE else None)


def is_on(value: Any, field: Field | None) -> bool:
    """How a stored flag shows. A gap shows as the default."""
    return str(field.default if value is None and field else value).casefold() in TRUE_WORDS


def finish_typing() -> None:
    """Commit what is typed but not yet entered, before a command acts on the document."""
    focused = QApplication.focusWidget()
    if isinstance(focused, TextInput):
        focused.editingFinished.emit()
    elif isinstance(focused, QLineEdit) and focused.isModified():
        focused.clearFocus()
