"""What keeps the problem from being solved."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from surefoot.errors import Issue
from surefoot.model.playback import Tone
from surefoot_gui.icons import icon
from surefoot_gui.panels.widgets import column, label
from surefoot_gui.session import Session
from surefoot_gui.wording import for_desktop

_TALLEST, _BESIDE_THE_TEXT = 170, 44


class IssueList(QWidget):
    chosen = Signal(object)
    """The `Issue` that the user clicked."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._issues: tuple[Issue, ...] = ()
        self.list = QListWidget()
        self.list.setAccessibleName("What needs attention")
        self.list.setIconSize(QSize(16, 16))
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.setLayout(column(label("NEEDS ATTENTION", "section"), self.list, spacing=2))
        self.hide()
        session.issues_changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_rows()

    def _refresh(self) -> None:
        # While the server is still looking, the last list stays, so that it does not flicker.
        if self._session.issues is None:
            return
        self._issues = self._session.issues
        self.list.clear()
        mark = icon("warning", self._session.theme.tone(Tone.BAD))
        for issue in self._issues:
            self.list.addItem(QListWidgetItem(mark, self._text_of(issue)))
        self.setVisible(bool(self._issues))
        self._fit_rows()

    def _text_of(self, issue: Issue) -> str:
        """Without a parameter's help, which the form already shows."""
        declaration, text = self._session.declaration, issue.message
        for field in declaration.parameters if declaration else ():
            text = text.removesuffix(f" {field.help}")
        return for_desktop(text)

    def _fit_rows(self) -> None:
        room, total = QRect(0, 0, self.width() - _BESIDE_THE_TEXT, 0), 0
        for item in map(self.list.item, range(self.list.count())):
            text = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, item.text())
            item.setSizeHint(QSize(room.width(), text.height() + 8))
            total += text.height() + 8
        self.list.setFixedHeight(min(total, _TALLEST))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._issues[self.list.row(item)])
