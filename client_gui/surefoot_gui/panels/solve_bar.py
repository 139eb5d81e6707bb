"""The Solve button, and how the solve is getting on."""

import math
from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QProgressBar, QWidget

from surefoot.model.event import JobState
from surefoot_gui.panels.widgets import button, column, label, restyle, show_text
from surefoot_gui.session import Session
from surefoot_gui.wording import amount, for_desktop

_STEPS = 1000


class SolveBar(QWidget):
    def __init__(self, session: Session, solve: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._solving, self._solve = session, session.solving, solve
        self.button = button("Solve", self._press, primary=True)
        self.button.setToolTip("Solve (F5)")
        self.button.setMinimumHeight(34)
        self.live = QCheckBox("Solve again as I edit")
        self.live.toggled.connect(self._solving.set_live)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Share of the time limit used")
        self.status = label(role="faint")
        self.setLayout(column(self.status, self.bar, self.button, self.live))
        self._clock = QTimer(self, interval=200)
        self._clock.timeout.connect(self._refresh)
        self._solving.started.connect(self._clock.start)
        self._solving.finished.connect(self._clock.stop)
        for signal in (self._solving.started, self._solving.finished, session.problem_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _press(self) -> None:
        if self._is_cancellable:
            self._solving.cancel()
        else:
            self._solve()

    @property
    def _is_cancellable(self) -> bool:
        # Most solves after an edit are over at once, and should not make the button flash.
        return self._solving.running and (
            not self._solving.is_live_run or self._solving.seconds > 0.4
        )

    def _refresh(self) -> None:
        solving, busy = self._solving, self._is_cancellable
        self.button.setText("Cancel" if busy else "Solve")
        restyle(self.button, primary=not busy)
        self.live.setEnabled(solving.can_solve_live)
        self.live.setToolTip("" if solving.can_solve_live else "This problem is too large for it.")
        self.bar.setVisible(busy)
        self.bar.setMaximum(_STEPS if math.isfinite(solving.time_limit) else 0)
        self.bar.setValue(round(_STEPS * min(solving.seconds / solving.time_limit, 1)))
        show_text(self.status, self._progress() if busy else for_desktop(solving.error))
        restyle(self.status, role="faint" if busy else "error")

    def _progress(self) -> str:
        if self._session.connection.client is None:
            return "Waiting for the server…"
        latest = {
            name: value
            for event in self._solving.events
            for name in ("objective", "bound", "message", "state")
            if (value := getattr(event, name)) not in (None, "")
        }
        waiting = latest.get("state") is JobState.QUEUED
        parts = [f"{'In the queue' if waiting else 'Solving'} for {self._solving.seconds:.0f} s"]
        for name, word in (("objective", "best"), ("bound", "bound")):
            if name in latest:
                parts.append(f"{word} {amount(latest[name])}")
        return f"{' · '.join(parts)}\n{latest.get('message', '')}".strip()
