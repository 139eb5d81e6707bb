"""The status bar, and the banner that shows while the server is out of reach."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QWidget

from surefoot_gui.connection import Connection
from surefoot_gui.panels.widgets import button, holder, label, literal, restyle, row
from surefoot_gui.session import Session
from surefoot_gui.window.chores import Chores
from surefoot_gui.wording import for_desktop, size_of

_MESSAGE_MILLISECONDS = 9000


class StatusBar(QStatusBar):
    def __init__(self, session: Session, chores: Chores, choose_server: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._chores = session, chores
        self.setSizeGripEnabled(False)
        self.message, self._size = label(wrap=False), label(role="faint", wrap=False)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.message.setIndent(8)
        self._doing, spinner = label(wrap=False), QProgressBar(maximum=0, textVisible=False)
        spinner.setFixedWidth(90)
        self.cancel = button("Cancel", chores.cancel, flat=True)
        self._chore = holder(row(self._doing, spinner, self.cancel, spacing=10))
        self.server = button("", choose_server, flat=True)
        self.server.setToolTip("Choose a server")
        self.addWidget(self.message, 1)
        self.addPermanentWidget(holder(row(self._chore, self._size, self.server, spacing=16)))
        self._expiry = QTimer(self, singleShot=True, interval=_MESSAGE_MILLISECONDS)
        self._expiry.timeout.connect(self.message.clear)
        session.told.connect(self._say)
        session.refused.connect(lambda text: self._say(text, role="error"))
        for signal in (chores.changed, session.connection.changed, session.problem_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _say(self, text: str, role: str = "") -> None:
        self.message.setText(for_desktop(text))
        restyle(self.message, role=role)
        self._expiry.start()

    def _refresh(self) -> None:
        connection = self._session.connection
        self._chore.setVisible(bool(self._chores.description))
        self._doing.setText(f"{self._chores.description}…")
        self._size.setText(size_of(self._session.problem))
        state = "" if connection.link else " (offline)" if connection.trouble else " (connecting)"
        self.server.setText(f"{'●' if connection.link else '○'} {literal(connection.name)}{state} ")


class OfflineBanner(QWidget):
    def __init__(self, connection: Connection, choose_server: Callable[[], None]) -> None:
        super().__init__()
        self._connection = connection
        self.setObjectName("banner")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.text = label()
        buttons = button("Try now", connection.open), button("Choose a server…", choose_server)
        line = row(self.text, *buttons, margin=8)
        line.setStretch(0, 1)
        self.setLayout(line)
        self.hide()
        connection.changed.connect(self._refresh)

    def _refresh(self) -> None:
        trouble = for_desktop(self._connection.trouble)
        self.text.setText(f"{trouble} Trying again. You can go on editing and saving.")
        self.setVisible(bool(trouble))
