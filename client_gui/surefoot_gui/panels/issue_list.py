"""What keeps the problem from being solved."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from surefoot.errors import Issue
from surefoot.model.playback import Tone
from surefoot_gui.icons import icon
from surefoot_gui.panels.widgets import column, label
from surefoot_gui.session import Session
from surefoot_gui.wording import for_desktop

_TALLEST = 190


class IssueList(QWidget):
    chosen = Signal(object)
    """The `Issue` that the user clicked."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._issues: tuple[Issue, ...] = ()
        self.list = QListWidget()
        self.list.setAccessibleName("What needs attention")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.setLayout(column(label("NEEDS ATTENTION", "section"), self.list, spacing=2))
        self.hide()
        session.issues_changed.connect(self._refresh)

    def _refresh(self) -> None:
        # While the server is still looking, the last list stays, so that it does not flicker.
        if self._session.issues is None:
            return
        self._issues = self._session.issues
        self.list.clear()
        mark = icon("warning", self._session.theme.tone(Tone.BAD))
        for issue in self._issues:
            self.list.addItem(QListWidgetItem(mark, for_desktop(issue.message)))
        self.setVisible(bool(self._issues))
        self.list.doItemsLayout()
        rows = (self.list.item(at) for at in range(self.list.count()))
        height = sum(self.list.visualItemRect(item).height() + 4 for item in rows)
        self.list.setFixedHeight(min(height + 4, _TALLEST))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._issues[self.list.row(item)])
