"""The commands that change only how things look."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from surefoot_gui.document.positions import AXES
from surefoot_gui.look import system_theme
from surefoot_gui.panels.widgets import literal
from surefoot_gui.preferences import Preferences
from surefoot_gui.session import Session
from surefoot_gui.theme import DARK, LIGHT, THEMES
from surefoot_gui.window.commands import Commands
from surefoot_gui.window.workspace import Workspace

_Key = QKeySequence.StandardKey
_ZOOM_STEP = 1.4


class ViewMenu(QObject):
    def __init__(
        self, commands: Commands, session: Session, workspace: Workspace, preferences: Preferences
    ) -> None:
        super().__init__(workspace)
        self._commands, self._session = commands, session
        self._workspace, self._preferences = workspace, preferences
        canvas, add = workspace.canvas, partial(commands.add, when=workspace.isVisible)
        add("Zoom &in", partial(canvas.zoom, _ZOOM_STEP), _Key.ZoomIn, "Ctrl+=")
        add("Zoom &out", partial(canvas.zoom, 1 / _ZOOM_STEP), _Key.ZoomOut)
        add("&Fit", canvas.fit, "Ctrl+0", icon="fit")
        add("Show the &selection", canvas.reveal_selection, "Ctrl+Shift+0")
        add(
            "Snap to a &grid",
            lambda: canvas.set_snapping(not canvas.snaps),
            "Ctrl+G",
            icon="snap",
            checkable=True,
        )
        add("Go to the next panel", self._focus_next_panel, "F6")
        self._panels = {
            "Solver panel": workspace.solver,
            "Tables and charts": workspace.drawer,
            "Result and inspector": workspace.right,
        }
        for (text, panel), key in zip(self._panels.items(), ("F7", "F8", "F9"), strict=True):
            add(text, partial(_toggle, panel), key, checkable=True)
        commands.add("&Dark theme", self._switch_theme, "Ctrl+T", icon="theme", checkable=True)
        commands.add("Follow the system's theme", self._follow_system)
        self._labels = {side: QMenu(f"Label {side} with", workspace) for side in ("nodes", "edges")}
        for side, menu in self._labels.items():
            menu.aboutToShow.connect(partial(self._list_labels, side))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._on_system_changed)

    def fill(self, menu: QMenu) -> None:
        zooming = ("Zoom in", "Zoom out", "Fit", "Show the selection", "Snap to a grid")
        panels = (*self._panels, "Go to the next panel")
        themes = ("Dark theme", "Follow the system's theme")
        self._commands.fill(
            menu, [*zooming, None, *self._labels.values(), None, *panels, None, *themes]
        )
        menu.aboutToShow.connect(self._tick_panels)

    def _tick_panels(self) -> None:
        for text, panel in self._panels.items():
            self._commands[text].setChecked(not panel.isHidden())

    def _switch_theme(self) -> None:
        theme = LIGHT if self._session.theme is DARK else DARK
        self._preferences.set("theme", theme.name)
        self._session.set_theme(theme)

    def _follow_system(self) -> None:
        self._preferences.set("theme", "")
        self._on_system_changed()

    def _on_system_changed(self) -> None:
        if self._preferences.get("theme", "") not in THEMES:
            self._session.set_theme(system_theme())

    def _list_labels(self, side: str) -> None:
        session, menu = self._session, self._labels[side]
        names = ["id", *(name for name in session.problem.nodes if name not in AXES)]
        menu.clear()
        for name in [None, *(names if side == "nodes" else session.problem.edges)]:
            choose = partial(session.choose_labels, **{side: name})
            action = menu.addAction("Nothing" if name is None else literal(name), choose)
            action.setCheckable(True)
            action.setChecked(name == getattr(session.scene.labels, side))

    def _focus_next_panel(self) -> None:
        space = self._workspace
        stops = [space.canvas, space.solver.solvers, space.answers, space.inspector, space.drawer]
        regions = [space.stage, space.solver, *stops[2:]]
        focused = space.focusWidget()
        here = next((at for at, r in enumerate(regions) if focused and r.isAncestorOf(focused)), -1)
        following = stops[here + 1 :] + stops[: here + 1]
        next(stop for stop in following if stop.isVisible()).setFocus()


def _toggle(panel: QWidget) -> None:
    panel.setVisible(panel.isHidden())
