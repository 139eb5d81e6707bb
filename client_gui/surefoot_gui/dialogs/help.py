"""The mouse and keys at a glance, and what the chosen solver does."""

from importlib.metadata import version

from PySide6.QtWidgets import QDialog, QWidget

from surefoot.declaration import Declaration
from surefoot_gui.dialogs.messages import inform
from surefoot_gui.document.cells import title_of
from surefoot_gui.panels.widgets import button, column, form_layout, label, row, scrolling

_GESTURES = {
    "Add a node": "Double-click the canvas, or press N.",
    "Add an edge": "Drag from a node that is not selected. Or select two nodes and press J.",
    "Add a route": "Press R, click through its nodes, and press Enter.",
    "Select": "Click, or drag a box. Shift adds. Alt and an arrow key steps from node to node.",
    "Move": "Drag a selected node, or use the arrow keys.",
    "Change a value": "Select, and type a number or press Enter.",
    "Pan": "Drag with the right or middle button, or use the arrow keys with nothing selected.",
    "Zoom": "Turn the wheel or pinch. Ctrl+0 fits everything.",
    "Solve": "F5. Shift+F5 cancels.",
    "Next panel": "F6.",
}


def show_gestures(parent: QWidget) -> None:
    _show_list(parent, "Mouse and keys", "The menus show every other shortcut.", _GESTURES)


def show_solver(parent: QWidget, declaration: Declaration) -> None:
    groups = {
        "": declaration.parameters,
        "edge ": declaration.edge_attributes,
        "node ": declaration.node_attributes,
    }
    entries = {title_of(kind + f.name): f.help for kind, fields in groups.items() for f in fields}
    parts = (declaration.question, declaration.description, declaration.citation)
    _show_list(parent, declaration.title, "\n\n".join(filter(None, parts)), entries)


def show_about(parent: QWidget) -> None:
    inform(parent, f"Surefoot {version('surefoot')}", ["Plans that survive disruption."])


def _show_list(parent: QWidget, title: str, introduction: str, entries: dict[str, str]) -> None:
    dialog, form = QDialog(parent), form_layout()
    dialog.setWindowTitle(title)
    dialog.finished.connect(dialog.deleteLater)
    form.setHorizontalSpacing(16)
    for name, text in entries.items():
        form.addRow(label(name, "heading", wrap=False), label(text))
    page = scrolling(
        column(label(title, "title"), label(introduction), form, None, margin=18, spacing=12)
    )
    dialog.setLayout(column(page, row(None, button("Close", dialog.accept), margin=10), spacing=0))
    dialog.resize(680, 480)
    dialog.show()
