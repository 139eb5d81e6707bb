"""The charts that the answer offers, one at a time, linked to the canvas and the clock."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from surefoot.errors import Elements
from surefoot.model.event import Event, EventKind
from surefoot_gui.charts.data import ChartData, Link
from surefoot_gui.charts.key import Key
from surefoot_gui.document.selection import Selection
from surefoot_gui.panels import widgets
from surefoot_gui.panels.widgets import column, label, row
from surefoot_gui.playback.clock import Clock
from surefoot_gui.playback.show import NOMINAL_TITLE, ROBUST_TITLE
from surefoot_gui.playback.time_scale import TimeScale
from surefoot_gui.session import Session

if TYPE_CHECKING:
    from surefoot_gui.charts.plot import Plot
    from surefoot_gui.charts.progress import ProgressPlot

PROGRESS_TITLE = "Progress of the search"
_PROGRESS_MILLISECONDS = 200
_LEAST_SECONDS_OF_A_SEARCH = 0.3


class ChartsPanel(QWidget):
    """Only the chart in sight is drawn, and pyqtgraph is not loaded before there is one."""

    offered = Signal(bool)
    """Whether there is any chart; sent when that changes."""

    def __init__(self, session: Session, clock: Clock) -> None:
        super().__init__()
        self._session, self._clock = session, clock
        self._offers: dict[str, list[ChartData]] = {}
        """By title: a chart's data for each side of a comparison, or one for both."""
        self._wanted_title = ""
        self._drawn: list[ChartData] = []
        self._progress: ProgressPlot | None = None
        self.plots: list[Plot] = []
        self.titles = QListWidget()
        self.titles.setAccessibleName("Charts")
        self.titles.setWordWrap(True)
        self.titles.setSpacing(2)
        self.titles.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.titles.setMinimumHeight(40)
        self.titles.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.titles.currentTextChanged.connect(self._on_title_chosen)
        self._page = row(spacing=0)
        self.key = Key()
        self._side = widgets.holder(column(self.titles, self.key, margin=4))
        self._side.setFixedWidth(185)
        layout = row(self._side, self._page, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._progress_timer = QTimer(self, singleShot=True, interval=_PROGRESS_MILLISECONDS)
        self._progress_timer.timeout.connect(self._show_progress)
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self._refresh)

        solving = session.solving
        for signal in (clock.show_changed, session.result_changed, solving.started):
            signal.connect(self._refresh_timer.start)
        solving.heard.connect(self._on_heard)
        session.theme_changed.connect(self._draw)
        session.selection_changed.connect(self._mark_selection)
        session.shown_path_changed.connect(self._mark_selection)
        clock.time_changed.connect(self._move_cursors)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.plots:
            self._draw()

    @property
    def _title(self) -> str:
        item = self.titles.currentItem()
        return item.text() if item else ""

    def _refresh(self) -> None:
        offers, had_any = self._find_offers(), bool(self._offers)
        unchanged = list(offers) == list(self._offers) and not any(offers.values())
        self._offers = offers
        if unchanged and self.plots:
            self._show_progress()
            return
        titles = list(offers)
        self.titles.blockSignals(True)
        self.titles.clear()
        self.titles.addItems(titles)
        self.titles.setCurrentRow(
            titles.index(self._wanted_title) if self._wanted_title in titles else 0
        )
        self.titles.blockSignals(False)
        self._draw()
        if had_any != bool(offers):
            self.offered.emit(bool(offers))

    def _find_offers(self) -> dict[str, list[ChartData]]:
        session, show = self._session, self._clock.show
        offers = {}
        if session.solution and session.declaration and not session.solving.running:
            tables = [playback.tables for playback in show.playbacks] if show else [{}]
            for chart in session.declaration.charts:
                robust = ChartData.find(chart, [tables[-1], session.solution.tables])
                nominal = ChartData.find(chart, tables[:-1])
                if robust is not None:
                    offers[chart.title] = (
                        [replace(nominal, twin=robust), robust] if nominal else [robust]
                    )
        if (session.solving.running or session.solution) and self._search_is_worth_a_chart():
            offers[PROGRESS_TITLE] = []
        return offers

    def _search_is_worth_a_chart(self) -> bool:
        events = self._session.solving.events
        has_figures = any((event.objective, event.bound) != (None, None) for event in events)
        seconds = max((event.seconds for event in self._search_events()), default=0.0)
        return has_figures and seconds >= _LEAST_SECONDS_OF_A_SEARCH

    def _search_events(self) -> list[Event]:
        """With the answer as the last, once there is one."""
        solving, solution = self._session.solving, self._session.solution
        events = [event for event in solving.events if event.kind is not EventKind.STATE]
        if solving.running:
            return [*events, Event(EventKind.PROGRESS, solving.seconds)]
        if solution is not None:
            figures = solution.objective, solution.bound
            events.append(Event(EventKind.PROGRESS, solution.seconds, "", *figures))
        return events

    def _on_heard(self) -> None:
        if not self._progress_timer.isActive():
            self._progress_timer.start()

    def _show_progress(self) -> None:
        if self._progress is not None:
            self._progress.show_events(self._search_events())
        if self._session.solving.running:
            self._progress_timer.start()
            if PROGRESS_TITLE not in self._offers and self._search_is_worth_a_chart():
                self._refresh()

    def _on_title_chosen(self, title: str) -> None:
        self._wanted_title = title
        self._draw()

    def _draw(self) -> None:
        widgets.clear(self._page)
        self.plots, self._drawn, self._progress = [], [], None
        self._side.setVisible(bool(self._offers))
        if not self._offers:
            note = label("Charts of the answer appear here.", "faint")
            note.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self._page.addWidget(note)
        elif self.isVisible() and self._offers[self._title]:
            self._draw_declared(self._offers[self._title])
        elif self.isVisible():
            self._draw_progress()
        entries = [entry for plot in reversed(self.plots) for entry in plot.key]
        self.key.show_entries(entries, self._session.theme.text)

    def _draw_progress(self) -> None:
        from surefoot_gui.charts.progress import ProgressPlot

        self._progress = ProgressPlot(self._session.theme)
        self.plots = [self._progress]
        self._page.addWidget(self._progress)
        self._show_progress()

    def _draw_declared(self, sides: list[ChartData]) -> None:
        from surefoot_gui.charts.kinds import draw_chart

        session, clock = self._session, self._clock
        scale = clock.scale if clock.show else TimeScale(unit=session.problem.time_unit)
        try:
            self.plots = [draw_chart(data, session.theme, scale) for data in sides]
        except (KeyError, TypeError, ValueError) as error:
            reason = (
                f"The solver's table does not fit this chart ({type(error).__name__}: {error})."
            )
            self._page.addWidget(label(reason, "error"))
            return
        self._drawn = sides
        for data, plot, title in zip(
            sides, self.plots, (NOMINAL_TITLE, ROBUST_TITLE), strict=False
        ):
            plot.row_clicked.connect(partial(self._follow_link, data))
            plot.time_chosen.connect(self._seek)
            heading = label(title, "section", wrap=False)
            heading.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self._page.addLayout(column(heading, plot, spacing=0), 1)
            heading.setVisible(len(sides) > 1)
        if len(sides) > 1:
            self.plots[0].share_time_with(self.plots[1])
        self._move_cursors()
        self._mark_selection()

    def _seek(self, time: float) -> None:
        self._clock.pause()
        self._clock.seek(time)

    def _move_cursors(self) -> None:
        for plot in self.plots:
            if plot.time_cursor is not None:
                plot.time_cursor.setVisible(self._clock.show is not None)
                plot.time_cursor.setValue(self._clock.time)

    def _follow_link(self, data: ChartData, row: int) -> None:
        """A path that is one of the problem's routes is selected; any other is shown."""
        session, link = self._session, data.link(row)
        routes = () if link.path is None else (link.path,)
        selection = Selection.of(session.problem, replace(link.elements, routes=routes))
        session.select(selection)
        if link.path is not None and not len(selection.routes):
            session.show_path(link.path)

    def _mark_selection(self) -> None:
        session = self._session
        problem, selection = session.problem, session.selection
        if not self._drawn or session.solution is None:
            return
        routes = [problem.routes[route].id for route in selection.routes]
        elements = Elements(problem.ids_of(selection.nodes), selection.edges.tolist(), routes)
        for data, plot in zip(self._drawn, self.plots, strict=True):
            plot.mark(np.flatnonzero(data.rows_of(Link(elements, session.shown_path))))
