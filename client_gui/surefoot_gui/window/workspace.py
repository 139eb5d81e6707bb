"""The canvas with the panels around it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from surefoot_gui.canvas.editor import Canvas
from surefoot_gui.document.selection import SIDES
from surefoot_gui.panels.inspector import Inspector
from surefoot_gui.panels.jobs_panel import JobsPanel
from surefoot_gui.panels.result_panel import ResultPanel
from surefoot_gui.panels.result_tables import ResultTables
from surefoot_gui.panels.sheet_panel import SheetPanel
from surefoot_gui.panels.solver_panel import SolverPanel
from surefoot_gui.panels.widgets import column
from surefoot_gui.playback.stage import Stage
from surefoot_gui.session import Session
from surefoot_gui.turns import take_turn


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("panel", True)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.canvas = Canvas(session)
        self.stage = Stage(session, self.canvas)
        self.solver = SolverPanel(session, self.canvas)
        self.inspector, self.result = Inspector(session), ResultPanel(session)
        self.sheets = {side: SheetPanel(session, side) for side in SIDES}
        self.result_tables, self.jobs = ResultTables(session), JobsPanel(session)
        self.answers = _tabs({"Result": self.result, "What if": self.stage.what_if})
        tables = {side.capitalize(): panel for side, panel in self.sheets.items()}
        self.drawer = _tabs(
            {
                **tables,
                "Charts": self.stage.charts,
                "Result tables": self.result_tables,
                "Jobs": self.jobs,
            }
        )
        self.drawer.setCurrentWidget(self.sheets["edges"])
        self.drawer.setMinimumHeight(120)
        self.solver.setMinimumWidth(230)
        self.answers.setMinimumSize(250, 150)
        middle = _split(Qt.Orientation.Vertical, {self.stage: 460, self.drawer: 220})
        self.right = _split(Qt.Orientation.Vertical, {self.answers: 420, self.inspector: 260})
        whole = _split(Qt.Orientation.Horizontal, {self.solver: 296, middle: 784, self.right: 284})
        middle.setStretchFactor(0, 1)
        whole.setStretchFactor(1, 1)
        self.splitters = {"middle": middle, "right": self.right, "whole": whole}
        self.setLayout(column(whole))

        self.canvas.typing_wanted.connect(self._type_in_inspector)
        self.inspector.entered.connect(self.canvas.setFocus)
        self.stage.what_if_wanted.connect(lambda: self.answers.setCurrentWidget(self.stage.what_if))
        self._may_raise_charts = True
        self.stage.charts.offered.connect(self._raise_charts)
        self.drawer.tabBarClicked.connect(self._leave_tabs_alone)
        session.document_replaced.connect(self._start_afresh)
        for signal in (session.result_changed, session.problem_changed):
            signal.connect(self._offer_tabs)
        self._offer_tabs()

    def show_tab(self, panel: QWidget) -> None:
        self._leave_tabs_alone()
        self.drawer.show()
        self.drawer.setCurrentWidget(panel)

    def _start_afresh(self) -> None:
        self._may_raise_charts = True
        self.answers.setCurrentWidget(self.result)
        if self.drawer.currentWidget() is self.stage.charts:
            self.drawer.setCurrentWidget(self.sheets["edges"])

    def _raise_charts(self, offered: bool) -> None:
        """Only for the first answer, and never over a table that the user is working in."""
        in_use = self.drawer.isAncestorOf(self.focusWidget() or self) or self.jobs.isVisible()
        if offered and self._may_raise_charts and not in_use:
            take_turn(self, lambda: self.drawer.setCurrentWidget(self.stage.charts))
            self._may_raise_charts = False

    def _leave_tabs_alone(self) -> None:
        self._may_raise_charts = False

    def _type_in_inspector(self, text: str) -> None:
        self.right.show()
        self.inspector.start_typing(text)

    def _offer_tabs(self) -> None:
        session = self._session
        reads_routes = session.declaration is not None and session.declaration.reads_routes
        offered = {
            self.sheets["routes"]: reads_routes or bool(session.problem.routes),
            self.result_tables: session.result is not None and bool(session.result.solution.tables),
        }
        for panel, is_offered in offered.items():
            if not is_offered and self.drawer.currentWidget() is panel:
                self.drawer.setCurrentWidget(self.sheets["edges"])
            self.drawer.setTabVisible(self.drawer.indexOf(panel), is_offered)


def _tabs(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs


def _split(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation)
    splitter.setHandleWidth(1)
    splitter.setChildrenCollapsible(False)
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setSizes(list(sizes.values()))
    return splitter
