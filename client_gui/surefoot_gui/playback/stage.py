"""The middle of the window: the canvas and, once there is a plan, its playback."""

from dataclasses import replace

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QResizeEvent
from PySide6.QtWidgets import QFrame, QWidget

from surefoot_gui.canvas.editor import Canvas
from surefoot_gui.canvas.highlights import RoutesLayer
from surefoot_gui.canvas.view import GraphView
from surefoot_gui.charts.panel import ChartsPanel
from surefoot_gui.panels.widgets import column, row
from surefoot_gui.playback.export_dialog import ExportDialog
from surefoot_gui.playback.layer import PlaybackLayer
from surefoot_gui.playback.legend import Legend
from surefoot_gui.playback.palette import Palette
from surefoot_gui.playback.pane import Pane, Strip
from surefoot_gui.playback.player import Player
from surefoot_gui.playback.strips import Headline
from surefoot_gui.playback.timeline import Timeline, make_action
from surefoot_gui.playback.what_if import WhatIf
from surefoot_gui.session import Session


class Stage(QWidget):
    """The window places `what_if` and `charts`, and puts `menu_actions` in a menu."""

    what_if_wanted = Signal()

    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__()
        self._session, self._canvas = session, canvas
        self._palette: Palette | None = None
        self.player = Player(session, self)
        self.clock = self.player.clock
        self.robust_pane, self.nominal_pane = Pane(canvas), Pane(GraphView(replace(session.scene)))
        self.nominal_pane.view.share_viewport(canvas)
        self.nominal_pane.view.layers.append(canvas.selection_layer)
        self.timeline = Timeline(session, self.clock)
        self.what_if = WhatIf(self.player, [canvas, self.nominal_pane.view])
        self.charts = ChartsPanel(session, self.clock)
        self._legend = Strip("Legend", 0, self._paint_legend)
        self._divider = QFrame(frameShape=QFrame.Shape.VLine)
        self._divider.setFixedWidth(1)
        panes = row(self.nominal_pane, self._divider, self.robust_pane, spacing=0)
        self.setLayout(column(panes, self._legend, self.timeline, spacing=0))
        self.menu_actions = self._make_actions()
        self.timeline.add_button(self.try_what_if)

        self.player.changed.connect(self._refresh)
        self.clock.time_changed.connect(self._on_time_changed)
        for signal in (session.theme_changed, session.result_changed, session.solving.started):
            signal.connect(self._refresh)
        session.shown_path_changed.connect(self._on_path_chosen)
        session.scene_changed.connect(self._on_scene_changed)
        session.selection_changed.connect(self.nominal_pane.view.update)
        self._refresh()

    def shut_down(self) -> None:
        self.player.shut_down()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_legend()

    @property
    def _has_had_a_plan(self) -> bool:
        """The strips stay through an edit, so that the canvas does not move under the mouse."""
        result = self._session.result
        return result is not None and result.solution.has_plan

    def _make_actions(self) -> list[QAction | None]:
        player = self.player
        self.animate = QAction("Show the playback", self, checkable=True, checked=True)
        self.animate.toggled.connect(self._on_animate_toggled)
        self.try_what_if = QAction("What if…", self)
        self.worst_case = make_action(
            self, "Worst case", player.set_worst_case, "W", checkable=True
        )
        self.compare = make_action(
            self, "Compare with the nominal plan", player.set_comparing, checkable=True
        )
        challenges = self.try_what_if, self.worst_case, self.compare
        for action in challenges:
            action.triggered.connect(lambda: self.what_if_wanted.emit())
        self.export = make_action(self, "Export as GIF or MP4…", lambda _: self._ask_to_export())
        for action in (*self.timeline.transport, self.worst_case):
            # Elsewhere these keys belong to the button or table that has the focus.
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.addAction(action)
        return [*self.timeline.transport, None, *challenges, None, self.animate, self.export]

    def _refresh(self) -> None:
        show = self.player.show
        animated = show is not None and self.animate.isChecked()
        self._palette = Palette(show.playbacks, self._session.theme) if show and animated else None
        self.timeline.setVisible(self._has_had_a_plan)
        self.nominal_pane.setVisible(animated and show is not None and show.nominal is not None)
        self._divider.setHidden(self.nominal_pane.isHidden())
        self._divider.setStyleSheet(f"color: {self._session.theme.border}")
        for layer in self._canvas.layers:
            if layer is self._canvas.result_layer or isinstance(layer, RoutesLayer):
                layer.visible = not animated
        sides = (show.robust, show.nominal) if show else (None, None)
        for pane, sampler in zip((self.robust_pane, self.nominal_pane), sides, strict=True):
            if show and sampler and self._palette:
                pane.set_layer(PlaybackLayer(sampler, self._palette, self.clock.time))
                pane.set_headline(Headline.of(show.title_of(sampler), sampler.playback.verdict))
            else:
                pane.set_layer(None)
                pane.set_headline(self._notice())
        self._fit_legend()
        self._refresh_actions()

    def _notice(self) -> Headline | None:
        """What stands in place of a verdict."""
        player, path = self.player, self._session.shown_path
        if not self._has_had_a_plan:
            return None
        if self._session.solving.running:
            return Headline(text="Solving. The plan plays once the search ends.")
        if player.result is None:
            return Headline(text="The problem has changed. Solve again to play its plan.")
        if player.error:
            return Headline(text=f"Cannot play this: {player.error}")
        if player.show is None:
            return Headline(text="Simulating…")
        shown = "The plan, standing still" if path is None else f"The path “{path}”"
        return Headline(text=f"{shown}. Press play to watch the plan run.")

    def _refresh_actions(self) -> None:
        player = self.player
        declaration = self._session.declaration if player.result else None
        disrupts = declaration and (declaration.simulates_delays or declaration.simulates_failures)
        self.try_what_if.setEnabled(bool(disrupts))
        self.worst_case.setEnabled(bool(disrupts))
        self.worst_case.setChecked(player.challenge.worst_case)
        self.compare.setEnabled(bool(declaration and declaration.has_nominal_plan))
        self.compare.setChecked(player.challenge.compare)
        self.animate.setEnabled(player.show is not None)
        self.export.setEnabled(player.show is not None)

    def _on_time_changed(self, time: float) -> None:
        if self.clock.show is not None:
            self.animate.setChecked(True)
        self.robust_pane.seek(time)
        self.nominal_pane.seek(time)

    def _on_animate_toggled(self, animate: bool) -> None:
        if animate:
            self._session.show_path(None)
        else:
            self.clock.pause()
        self._refresh()

    def _on_path_chosen(self) -> None:
        """Another of the solution's paths would be lost under the animation of the plan."""
        if self._session.shown_path is not None:
            self.animate.setChecked(False)
        self._refresh()

    def _on_scene_changed(self) -> None:
        self.nominal_pane.view.set_scene(replace(self._session.scene))

    def _fit_legend(self) -> None:
        self._legend.setVisible(self._has_had_a_plan)
        if self._palette is not None:
            self._legend.setFixedHeight(Legend(self._palette, self.width()).height)
        labels = [style.label for style in self._palette.bearers] if self._palette else []
        self._legend.say(", ".join(labels))

    def _paint_legend(self, painter: QPainter, box: QRectF) -> None:
        painter.fillRect(box, self._session.theme.panel)
        if self._palette is not None:
            Legend(self._palette, box.width()).paint(painter, 0)

    def _ask_to_export(self) -> None:
        if self.player.show is not None:
            self.clock.pause()
            ExportDialog(self._session, self.player.show, self._canvas.viewport, self).open()
