"""The values of whatever is selected. What is typed here goes to all of it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from surefoot.arrays import Array
from surefoot.declaration import Field, Kind
from surefoot.model.column import Column
from surefoot_gui.document.cells import title_of
from surefoot_gui.document.selection import SIDES, Side
from surefoot_gui.document.sheets import Heading
from surefoot_gui.panels.editors import SEVERAL, Editor, TextEditor, editor_for
from surefoot_gui.panels.parameter_form import ParameterForm
from surefoot_gui.panels.widgets import (
    chain_tab_order,
    clear,
    column,
    field_title,
    form_layout,
    label,
    row,
    scrolling,
    tooltip,
)
from surefoot_gui.session import Session
from surefoot_gui.wording import counted

_MOST_FIELDS = 30
_LONGEST_TITLE = 24
_PROBLEM_FIELDS = (
    Field("name", Kind.TEXT, "What the problem is called, here and among a server's jobs."),
    Field("time_unit", Kind.TEXT, "What times are counted in: s, min, h, or any other word."),
)


class Inspector(QWidget):
    entered = Signal()
    """The user pressed Enter in a field."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.editors: dict[tuple[Side, Heading], Editor] = {}
        self._shape: object = None
        self._selection = session.selection
        self._subject = label(role="heading")
        self._body = column(spacing=8)
        self.problem_form = ParameterForm(_PROBLEM_FIELDS, caption=lambda _: "")
        self.problem_form.changed.connect(self._set_on_problem)
        self._hint = label("Select a node or an edge to see and change its values.", "faint")
        top = row(label("INSPECTOR", "section", wrap=False), self._subject, spacing=10)
        top.setStretch(1, 1)
        parts = column(top, self._body, self.problem_form, self._hint, None, margin=12, spacing=8)
        self.setLayout(column(scrolling(parts)))
        for signal in (session.selection_changed, session.problem_changed, session.result_changed):
            signal.connect(self._refresh)
        self._refresh()

    def start_typing(self, text: str) -> None:
        """Focus on the value that the canvas shows for the selection, and begin with `text`."""
        typed = {key: e for key, e in self.editors.items() if isinstance(e, TextEditor)}
        labelled = (e for (s, h), e in typed.items() if (s, h.name) == ("edges", self._edge_label))
        attributes = (e for (side, h), e in typed.items() if side == "edges" and not h.is_own)
        editor = next(labelled, None) or next(attributes, None) or next(iter(typed.values()), None)
        if editor is not None and not editor.input.isReadOnly():
            editor.input.setFocus()
            editor.input.selectAll()
            if text:
                editor.input.insert(text)

    @property
    def _edge_label(self) -> str | None:
        return self._session.scene.labels.edges

    def _refresh(self) -> None:
        session, selection = self._session, self._session.selection
        sheets = {side: session.sheet(side) for side in SIDES if len(selection.on(side))}
        shape = [
            (side, heading, heading.title(session.problem.time_unit))
            for side, sheet in sheets.items()
            for heading in sheet.headings[:_MOST_FIELDS]
            if len(selection.on(side)) == 1 or not heading.identifies
        ]
        # An answer that arrives with new columns must not take the field from under the user.
        is_typing = any(editor.control.hasFocus() for editor in self.editors.values())
        if shape != self._shape and not (is_typing and selection == self._selection):
            self._shape = shape
            self._build(shape, titled=len(sheets) > 1)
        self._selection = selection
        for (side, heading), editor in self.editors.items():
            editor.show_value(_common(sheets[side].column(heading), selection.on(side)))
        self._subject.setText(self._describe())
        self._hint.setVisible(not selection)
        self.problem_form.setVisible(not selection)
        self.problem_form.show_values(vars(session.problem))

    def _build(self, shape: list[tuple[Side, Heading, str]], titled: bool) -> None:
        clear(self._body)
        self.editors, form = {}, form_layout()
        for side, heading, title in shape:
            if titled and all(known != side for known, _ in self.editors):
                form.addRow(label(side.upper(), "section"))
            field = heading.field or Field(heading.name, Kind.TEXT, heading.help)
            editor = editor_for(field, lambda: self._session.problem.node_ids)
            editor.edited.connect(partial(self._set, side, heading))
            if isinstance(editor, TextEditor):
                editor.input.setReadOnly(heading.is_result)
                editor.input.returnPressed.connect(self.entered)
            else:
                editor.setEnabled(not heading.is_result)
            name = field_title(title_of(title)[:_LONGEST_TITLE])
            name.setToolTip(tooltip(f"{heading.name}: {heading.help}"))
            form.addRow(name, editor)
            self.editors[side, heading] = editor
        self._body.addLayout(form)
        chain_tab_order(
            *self.problem_form.inputs(), *(e.focus_target for e in self.editors.values())
        )

    def _describe(self) -> str:
        selection = self._session.selection
        if len(selection) == len(selection.edges) == 1:
            return f"Edge {selection.edges[0]}"
        if not selection:
            return "The whole problem"
        nodes, edges, routes = (len(selection.on(side)) for side in SIDES)
        return counted(node=nodes, edge=edges, route=routes)

    def _set(self, side: Side, heading: Heading, text: str) -> None:
        session = self._session
        sheet = session.sheet(side)
        rows = session.selection.on(side)
        if len(rows) and (side, heading) in self.editors:
            session.edit(f"Set {heading.title('')}", lambda _: sheet.edited(heading, rows, [text]))
        self._refresh()

    def _set_on_problem(self, name: str, value: str | None) -> None:
        change: dict[str, Any] = {name: value or ""}
        self._session.edit(f"Set {name.replace('_', ' ')}", lambda p: replace(p, **change))


def _common(values: Column, rows: Array) -> Any:
    chosen = values.take(rows)
    if not chosen.mask.any():
        return None
    same = len(rows) == 1 or (chosen.mask.all() and np.all(chosen.values == chosen.values[:1]))
    return chosen[0] if same else SEVERAL
