"""Keeps the show in step with the session's answer and with what the user throws at it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from surefoot.errors import SurefootError
from surefoot.model.playback import Disruption
from surefoot.model.problem import Problem
from surefoot.offers import Result
from surefoot_gui.background import Task
from surefoot_gui.connection import is_outage
from surefoot_gui.playback.clock import Clock
from surefoot_gui.playback.show import Challenge, Show, simulate_show
from surefoot_gui.session import Session


class Player(QObject):
    """The challenge outlives a new solve of the same network, so each new plan faces it too."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.session, self.clock = session, Clock(self)
        self.challenge = Challenge()
        self.error = ""
        self.result: Result | None = None
        """The answer being played; None while there is no final plan for the problem as it is."""
        self._challenged: Problem | None = None
        self._task: Task | None = None
        self._awaits_server = False
        session.result_changed.connect(self._on_result_changed)
        session.document_replaced.connect(self._forget_challenge)
        session.connection.established.connect(self._on_established)

    @property
    def show(self) -> Show | None:
        return self.clock.show

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def disruptions(self) -> tuple[Disruption, ...]:
        """The user's, or those that the solver picked as the worst case."""
        if self.challenge.worst_case and self.show is not None and not self.busy:
            return self.show.disruptions
        return self.challenge.disruptions

    def set_disruptions(self, disruptions: Sequence[Disruption]) -> None:
        self._face(replace(self.challenge, disruptions=tuple(disruptions), worst_case=False))

    def toggle(self, disruption: Disruption) -> None:
        """Add a disruption in place of the edge's others, or take it off if it is there."""
        others = [one for one in self.disruptions if one.edge != disruption.edge]
        self.set_disruptions(others if disruption in self.disruptions else [*others, disruption])

    def set_worst_case(self, worst_case: bool) -> None:
        self._face(replace(self.challenge, disruptions=(), worst_case=worst_case))

    def set_comparing(self, compare: bool) -> None:
        self._face(replace(self.challenge, compare=compare))

    def shut_down(self) -> None:
        self._drop_task()
        self.clock.pause()

    def _face(self, challenge: Challenge) -> None:
        self._drop_task()
        self.challenge, self.error, self._awaits_server = challenge, "", False
        if (result := self.result) is not None:
            self._task = self.session.call(
                lambda client: simulate_show(client, result.problem, result.solution, challenge),
                self._play,
                self._fail,
            )
        self.changed.emit()

    def _play(self, show: Show) -> None:
        self._task = None
        self.clock.load(show)
        self.clock.play()
        self.changed.emit()

    def _fail(self, error: SurefootError) -> None:
        self._task, self.error, self._awaits_server = None, str(error), is_outage(error)
        self.clock.load(None)
        self.changed.emit()

    def _drop_task(self) -> None:
        if self._task is not None:
            self._task.drop()
            self._task = None

    def _on_result_changed(self) -> None:
        session = self.session
        playable = session.solution and session.solution.has_plan and not session.solving.running
        result = session.result if playable else None
        if result is self.result:
            return
        self.result = result
        self.clock.load(None)
        if result is not None:
            if not _same_network(result.problem, self._challenged):
                self.challenge = Challenge()
            self._challenged = result.problem
        self._face(self.challenge)

    def _forget_challenge(self) -> None:
        self.challenge, self._challenged = Challenge(), None

    def _on_established(self) -> None:
        if self._awaits_server:
            self._face(self.challenge)


def _same_network(problem: Problem, other: Problem | None) -> bool:
    """Whether the same solver sees the same edges at the same positions."""
    return (
        other is not None
        and problem.solver == other.solver
        and np.array_equal(problem.sources, other.sources)
        and np.array_equal(problem.targets, other.targets)
    )
