"""Finds nodes, edges and routes by name or by value."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from surefoot.text import quoted
from surefoot_gui.document.selection import Selection
from surefoot_gui.document.sheet_queries import search
from surefoot_gui.session import Session
from surefoot_gui.wording import counted


class SearchBox(QLineEdit):
    finished = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="Find a name, or attribute > 5", clearButtonEnabled=True)
        self._session = session
        self.setAccessibleName("Find")
        self.setFixedWidth(240)
        self.returnPressed.connect(self._find)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def _find(self) -> None:
        session, problem, query = self._session, self._session.problem, self.text()

        def show(found: Selection) -> None:
            if not found:
                session.refused.emit(f"Nothing matches {quoted(query)}.")
            elif session.problem is problem:
                session.select(found, reveal=True)
                sizes = counted(
                    node=len(found.nodes), edge=len(found.edges), route=len(found.routes)
                )
                session.tell(f"Found {sizes}.")
                self.finished.emit()

        session.background.run(lambda: search(problem, query), show, session.refuse)
