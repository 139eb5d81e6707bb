"""The panel in which the user delays and fails edges, and reads what came of it."""

import math
import textwrap
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLayout, QToolButton, QWidget

from surefoot.cli.summary import shown
from surefoot.model.playback import Disruption, Verdict
from surefoot.text import count
from surefoot_gui.canvas.view import GraphView, Pick
from surefoot_gui.document.cells import title_of
from surefoot_gui.document.selection import Selection
from surefoot_gui.icons import icon
from surefoot_gui.panels import widgets
from surefoot_gui.panels.widgets import button, column, label, row
from surefoot_gui.playback.player import Player
from surefoot_gui.playback.show import describe
from surefoot_gui.playback.time_scale import TimeScale
from surefoot_gui.wording import amount

_MOST_ROWS = 30
_LONGEST_FACT = 120


class _AmountBox(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        """Without trailing zeros."""
        return super().textFromValue(value).rstrip("0").rstrip(self.locale().decimalPoint())


class WhatIf(QWidget):
    """A click on an edge of any of `views` adds a disruption while a tool is armed."""

    def __init__(self, player: Player, views: list[GraphView]) -> None:
        super().__init__()
        self._player, self._session, self._views = player, player.session, views
        self._picks = {
            "delay": Pick("edge", "Click an edge to delay it", self._disrupt_edge, repeat=True),
            "fail": Pick("edge", "Click an edge to fail it", self._disrupt_edge, repeat=True),
        }
        self._amount_is_chosen = False
        self.delay = button("Delay an edge", partial(self._toggle_tool, "delay"))
        self.fail = button("Fail an edge", partial(self._toggle_tool, "fail"))
        self.amount = _AmountBox(prefix="by ", decimals=6, maximum=1e12)
        self.amount.setAccessibleName("Delay")
        self.amount.setMinimumWidth(90)
        self.amount.editingFinished.connect(self._keep_amount)
        self.when = widgets.choice_box("When it fails")
        self.when.addItems(["from the start", "from now on"])
        self.when.setToolTip("“From now on” is the time that the timeline shows when you click.")
        self.apply_to_selection = button("", self._disrupt_selection, flat=True)
        self.worst_case = button("Worst case", lambda: player.set_worst_case(True), primary=True)
        self.worst_case.setToolTip("Let the solver pick what hurts the plan most (W)")
        self.clear = button("Clear", lambda: player.set_disruptions(()))
        self.compare = QCheckBox("Compare with the nominal plan")
        self.compare.setToolTip("Beside it, play the plan that ignores disruption")
        self.compare.clicked.connect(player.set_comparing)
        self.delay.setCheckable(True)
        self.fail.setCheckable(True)
        self._hint = label(role="faint")
        self._listed, self._outcome = column(spacing=2), column()
        self._controls = widgets.holder(
            column(
                _evenly(self.delay, self.amount),
                _evenly(self.fail, self.when),
                self.apply_to_selection,
                _evenly(self.worst_case, self.clear),
                self.compare,
                self._listed,
                self._outcome,
                spacing=8,
            )
        )
        self.setLayout(
            column(widgets.scrolling(column(self._hint, self._controls, None, margin=10)))
        )
        player.changed.connect(self._refresh)
        self._session.document_replaced.connect(self._forget_amount)
        self._session.theme_changed.connect(self._refresh)
        self._session.selection_changed.connect(self._show_tool)
        for view in views:
            view.pick_changed.connect(partial(self._on_pick_changed, view))
        self._refresh()

    @property
    def _tool(self) -> str | None:
        pick = self._views[0].pick
        return next((name for name, own in self._picks.items() if own is pick), None)

    def _toggle_tool(self, name: str) -> None:
        self._views[0].set_pick(None if self._tool == name else self._picks[name])

    def _on_pick_changed(self, changed: GraphView) -> None:
        """The views are armed and disarmed together; others' picks are left alone."""
        own = list(self._picks.values())
        pick = changed.pick if changed.pick in own else None
        for view in self._views:
            if view is not changed and view.pick is not pick and (pick or view.pick in own):
                view.set_pick(pick)
        self._show_tool()

    def _disruption_of(self, edge: int) -> Disruption:
        if self._tool == "delay":
            return Disruption(edge, self.amount.value())
        clock = self._player.clock
        timed = self.when.currentIndex() == 1 and clock.show is not None
        return Disruption(edge, time=clock.scale.rounded(clock.time) if timed else None)

    def _disrupt_edge(self, edge: int) -> None:
        self._player.toggle(self._disruption_of(edge))

    def _disrupt_selection(self) -> None:
        edges = dict.fromkeys(self._session.selection.edges.tolist())
        kept = [one for one in self._player.disruptions if one.edge not in edges]
        self._player.set_disruptions([*kept, *map(self._disruption_of, edges)])

    def _keep_amount(self) -> None:
        self._amount_is_chosen = True

    def _forget_amount(self) -> None:
        self._amount_is_chosen = False

    def _show_tool(self) -> None:
        tool, edges = self._tool, len(self._session.selection.edges)
        for name, tool_button in (("delay", self.delay), ("fail", self.fail)):
            tool_button.setChecked(tool == name)
            widgets.restyle(tool_button, primary=tool == name)
        self.apply_to_selection.setVisible(bool(tool and edges))
        self.apply_to_selection.setText(f"Or {tool} the {count(edges, 'selected edge')}")

    def _refresh(self) -> None:
        player, declaration = self._player, self._session.declaration
        ready = player.result is not None and declaration is not None
        self._controls.setVisible(ready)
        if declaration is None or not ready:
            self._hint.setText("Solve the problem, then try to break the plan here.")
            if self._tool:
                self._views[0].set_pick(None)
            return
        delays, failures = declaration.simulates_delays, declaration.simulates_failures
        self._hint.setText(
            "Try to break the plan." if delays or failures else "This solver takes no disruptions."
        )
        for widget, offered in (
            *((self.delay, delays), (self.amount, delays)),
            *((self.fail, failures), (self.when, failures)),
            *((self.worst_case, delays or failures), (self.clear, delays or failures)),
            (self.compare, declaration.has_nominal_plan),
        ):
            widget.setVisible(offered)
        self.clear.setEnabled(bool(player.disruptions) or player.challenge.worst_case)
        self.compare.setChecked(player.challenge.compare)
        self._suggest_amount(player.clock.scale)
        self._show_tool()
        self._list_disruptions()
        self._show_outcome()

    def _suggest_amount(self, scale: TimeScale) -> None:
        """Until the user has a better one: the worst case's, or a round delay that can be seen."""
        player = self._player
        self.amount.setSuffix(f" {self._session.problem.time_unit}".rstrip())
        if self._amount_is_chosen or player.show is None or scale.span <= 0:
            return
        power = math.floor(math.log10(scale.span / 25))
        self.amount.setSingleStep(10.0**power)
        delays = [one.delay for one in player.disruptions if one.delay]
        self.amount.setValue(max(delays, default=round(scale.span / 25, -power)))

    def _list_disruptions(self) -> None:
        player, disruptions = self._player, self._player.disruptions
        widgets.clear(self._listed)
        if not disruptions or player.result is None:
            return
        heading = "DISRUPTIONS"
        if player.challenge.worst_case:
            heading = "WORST CASE" + " OF THE NOMINAL PLAN" * player.challenge.compare
        self._listed.addSpacing(6)
        self._listed.addWidget(label(heading, "section"))
        scale = replace(player.clock.scale, unit=player.result.problem.time_unit)
        cross = icon("close", self._session.theme.faint_text)
        for place, disruption in enumerate(disruptions[:_MOST_ROWS]):
            text = describe(disruption, player.result.problem, scale)
            remove = QToolButton()
            remove.setIcon(cross)
            remove.setToolTip("Remove")
            remove.setAccessibleName(f"Remove: {text}")
            others = disruptions[:place] + disruptions[place + 1 :]
            remove.clicked.connect(lambda _=False, others=others: player.set_disruptions(others))
            line = row(label(text), remove)
            line.setStretch(0, 1)
            self._listed.addLayout(line)
        if len(disruptions) > _MOST_ROWS:
            self._listed.addWidget(label(f"and {len(disruptions) - _MOST_ROWS} more", "faint"))

    def _show_outcome(self) -> None:
        player, show = self._player, self._player.show
        widgets.clear(self._outcome)
        if player.error:
            self._outcome.addWidget(label(player.error, "error"))
        elif player.busy:
            self._outcome.addWidget(label("Simulating…", "faint"))
        elif show is not None:
            for sampler in reversed(show.samplers):
                self._outcome.addSpacing(6)
                title = "ROBUST PLAN" if sampler is show.robust else "NOMINAL PLAN"
                self._outcome.addLayout(self._verdict(title, sampler.playback.verdict))

    def _verdict(self, title: str, verdict: Verdict) -> QLayout:
        badge = label("Held" if verdict.held else "Broken", "badge", wrap=False)
        badge.setProperty("tone", "good" if verdict.held else "bad")
        heading = row(label(title, "section"), badge)
        heading.setStretch(0, 1)
        facts = widgets.form_layout()
        facts.setVerticalSpacing(2)
        for name, value in verdict.metrics.items():
            text = amount(value) if isinstance(value, float) else shown(value)
            if text:
                brief = textwrap.shorten(text[: 2 * _LONGEST_FACT], _LONGEST_FACT, placeholder=" …")
                facts.addRow(label(title_of(name), "faint", wrap=False), label(brief))
        layout = column(heading, label(verdict.message), facts)
        if verdict.affected:
            affected = Selection.of(self._session.problem, verdict.affected)
            select = partial(self._session.select, affected, reveal=True)
            layout.addWidget(button("Select what is affected", select, flat=True))
        return layout


def _evenly(*parts: QWidget) -> QLayout:
    layout = row(*parts)
    for part in parts:
        layout.setStretchFactor(part, 1)
    return layout
