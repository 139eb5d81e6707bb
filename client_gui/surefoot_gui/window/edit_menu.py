"""The commands that change the network, and the canvas's context menu."""

from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from surefoot.arrays import Floats
from surefoot.declaration import Kind
from surefoot_gui.canvas.editor import Tool
from surefoot_gui.document.layout import LAYOUTS, arrange, laid_out
from surefoot_gui.document.selection import Selection
from surefoot_gui.panels.grid import GridView
from surefoot_gui.panels.sheet_panel import SheetView
from surefoot_gui.panels.widgets import literal
from surefoot_gui.session import Session
from surefoot_gui.window.chores import Chores
from surefoot_gui.window.commands import Commands, Condition
from surefoot_gui.window.workspace import Workspace

_Key = QKeySequence.StandardKey
_TOOLS = {
    Tool.EDIT: ("Select and draw", "V", "pointer"),
    Tool.ROUTE: ("Draw a route", "R", "route"),
    Tool.PAN: ("Pan", "H", "pan"),
}
_FOR_EDGES = ("Reverse", "Make one-way", "Make two-way")
_FOR_NODES = ("Join with an edge", "Add a route between")
_CLIPBOARD = ("Cut", "Copy", "Paste", "Duplicate", "Delete")


class EditMenu(QObject):
    def __init__(
        self, commands: Commands, session: Session, workspace: Workspace, chores: Chores
    ) -> None:
        super().__init__(workspace)
        self._commands, self._session, self._chores = commands, session, chores
        self._canvas, self._editing = workspace.canvas, workspace.canvas.editing
        self.layouts = QMenu("&Arrange", workspace)
        self._add_history(workspace.isVisible)
        self._add_clipboard(workspace.isVisible)
        self._add_drawing(workspace.isVisible)
        self._canvas.menu_wanted.connect(self._show_context_menu)
        self._canvas.tool_changed.connect(self._show_tool)
        session.problem_changed.connect(self._name_steps)
        self._show_tool()

    def fill(self, menu: QMenu) -> None:
        tools = [text for text, _, _ in _TOOLS.values()]
        groups = (
            _CLIPBOARD,
            ("Select all", "Find"),
            ("Add a node", *_FOR_NODES),
            _FOR_EDGES,
            tools,
        )
        entries = [entry for group in groups for entry in (None, *group)]
        self._commands.fill(
            menu, ["Undo", "Redo", *entries, None, self.layouts, "Match attributes"]
        )

    def _add_history(self, is_open: Condition) -> None:
        add, session = self._commands.add, self._session
        add(
            "&Undo",
            session.undo,
            _Key.Undo,
            when=lambda: is_open() and session.document.undo_label,
            icon="undo",
        )
        keys = ("Ctrl+Shift+Z", "Ctrl+Y")
        add(
            "&Redo",
            session.redo,
            *keys,
            when=lambda: is_open() and session.document.redo_label,
            icon="redo",
        )

    def _add_clipboard(self, is_open: Condition) -> None:
        add = self._commands.add
        add("Cu&t", self._cut, _Key.Cut, when=is_open)
        add("&Copy", self._copy, _Key.Copy, when=is_open)
        add("&Paste", self._paste, _Key.Paste, when=is_open)
        add(
            "Duplicate",
            self._editing.duplicate,
            "Ctrl+D",
            when=lambda: is_open() and self._session.selection,
        )
        add("&Delete", self._delete, "Del", when=is_open)
        add("Select &all", self._select_all, _Key.SelectAll, when=is_open)

    def _add_drawing(self, is_open: Condition) -> None:
        add, session, canvas = self._commands.add, self._session, self._canvas

        def two_nodes() -> bool:
            return len(session.selection.nodes) == 2

        def edges() -> int:
            return len(session.selection.edges)

        add("Add a &node", self._add_node, "N", when=is_open, within=canvas)
        add(
            "&Join with an edge",
            self._join,
            "J",
            when=lambda: len(session.selection.nodes) in (1, 2),
            within=canvas,
        )
        add(
            "Add a route between",
            lambda: self._editing.add_route(self._two_ends(), []),
            when=two_nodes,
        )
        add(
            "Re&verse",
            self._editing.reverse,
            "Ctrl+R",
            when=lambda: edges() or len(session.selection.routes),
        )
        add("Make &one-way", partial(self._editing.set_one_way, True), "Ctrl+1", when=edges)
        add("Make t&wo-way", partial(self._editing.set_one_way, False), "Ctrl+2", when=edges)
        tools = QActionGroup(self)
        for tool, (text, key, icon) in _TOOLS.items():
            run = partial(canvas.set_tool, tool)
            tools.addAction(
                add(text, run, key, when=is_open, icon=icon, checkable=True, within=canvas)
            )
        for name in LAYOUTS:
            keys = ["Ctrl+L"] if name == "Automatic" else []
            run = partial(self._arrange, name)
            self.layouts.addAction(
                add(name, run, *keys, when=lambda: is_open() and session.problem.node_count)
            )

    def _cut(self) -> None:
        self._copy()
        self._delete()

    def _copy(self) -> None:
        if isinstance(table := QApplication.focusWidget(), GridView):
            table.copy()
        elif self._session.selection:
            self._editing.copy()

    def _paste(self) -> None:
        if isinstance(table := QApplication.focusWidget(), SheetView):
            table.paste()
        else:
            self._editing.paste(self._canvas.insertion_point())

    def _delete(self) -> None:
        focused = QApplication.focusWidget()
        if isinstance(focused, SheetView):
            focused.delete()
        elif self._session.selection and not isinstance(focused, GridView):
            self._editing.delete()

    def _select_all(self) -> None:
        if isinstance(table := QApplication.focusWidget(), GridView):
            table.selectAll()
        else:
            self._session.select(Selection.everything(self._session.problem))

    def _add_node(self) -> None:
        self._editing.add_node(self._canvas.insertion_point(), select=True)

    def _join(self) -> None:
        """A single node gets a loop."""
        self._editing.add_edge(*self._two_ends())

    def _two_ends(self) -> list[int]:
        return list(self._session.selection.nodes[[0, -1]].tolist())

    def _arrange(self, layout: str) -> None:
        session, before = self._session, self._session.problem

        def done(points: Floats) -> None:
            if session.problem.node_ids is not before.node_ids:
                session.refused.emit("The nodes changed meanwhile, so they were not arranged.")
            elif session.edit("Arrange", lambda problem: laid_out(problem, points)):
                self._canvas.fit()
                if before.geographic:
                    session.tell(
                        "The layout replaced longitudes and latitudes. Undo restores them."
                    )

        work = partial(arrange, before, layout)
        self._chores.run("Arranging", work, done, session.refuse)

    def _show_tool(self) -> None:
        self._commands[_TOOLS[self._canvas.tool][0]].setChecked(True)

    def _name_steps(self) -> None:
        document = self._session.document
        for name, step in (("Undo", document.undo_label), ("Redo", document.redo_label)):
            self._commands[name].setText(f"&{name}: {literal(step)}" if step else f"&{name}")

    def _show_context_menu(self, place: QPoint) -> None:
        session, selection = self._session, self._session.selection
        menu = QMenu(self._canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if len(selection.nodes) == 1 and session.declaration is not None:
            node = session.problem.node_ids[selection.nodes[0]]
            for field in session.declaration.parameters:
                if field.kind is Kind.NODE:
                    text = f"Use as the {field.name.replace('_', ' ')}"
                    menu.addAction(text, partial(session.set_params, {field.name: node}))
        applying = [name for name in (*_FOR_NODES, *_FOR_EDGES) if self._commands[name].isEnabled()]
        on_elements = [None, *applying, None, *_CLIPBOARD]
        on_nothing = ["Add a node", "Paste", "Select all", None, self.layouts, "Fit"]
        self._commands.fill(menu, on_elements if selection else on_nothing)
        menu.popup(place)
