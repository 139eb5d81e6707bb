"""A register of the window's commands, which keeps each one enabled only when it applies."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QWidget

from surefoot_gui.icons import icon
from surefoot_gui.panels.editors import finish_typing
from surefoot_gui.theme import Theme

Keys = str | QKeySequence.StandardKey
Condition = Callable[[], object]


class Commands:
    """Commands are known by their text, without the marks `&` and `…`."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._conditions: dict[QAction, Condition] = {}
        self._icons: dict[QAction, str] = {}

    def __getitem__(self, name: str) -> QAction:
        return self.actions[name]

    def add(
        self,
        text: str,
        run: Callable[[], Any],
        *keys: Keys,
        when: Condition | None = None,
        icon: str = "",
        checkable: bool = False,
        within: QWidget | None = None,
    ) -> QAction:
        """With `within`, the keys work only while the focus is there."""
        action = QAction(text, self._window)
        name = text.replace("&", "").removesuffix("…")
        self.actions[name] = action
        shortcuts = [shortcut for key in keys for shortcut in _shortcuts(key)]
        action.setShortcuts(list(dict.fromkeys(shortcuts)))
        shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{name} ({shown})" if shown else name)
        action.setCheckable(checkable)
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: _after_typing(run))
        (within or self._window).addAction(action)
        if within is not None:
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        if when is not None:
            self._conditions[action] = when
        if icon:
            self._icons[action] = icon
        return action

    def fill(
        self, target: QMenu | QToolBar, entries: Iterable[str | QAction | QMenu | None]
    ) -> None:
        """None is a separator."""
        for entry in entries:
            if entry is None:
                target.addSeparator()
            elif isinstance(entry, QMenu):
                target.addAction(entry.menuAction())
            else:
                target.addAction(self[entry] if isinstance(entry, str) else entry)

    def refresh(self) -> None:
        for action, applies in self._conditions.items():
            action.setEnabled(bool(applies()))

    def colour_icons(self, theme: Theme) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name, theme.text))


def _after_typing(run: Callable[[], Any]) -> None:
    finish_typing()
    run()


def _shortcuts(keys: Keys) -> Sequence[QKeySequence]:
    return [QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys)
