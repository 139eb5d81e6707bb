"""One solve at a time, as a job on the server. It carries on after a lost connection."""

import time
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from surefoot.client import Client
from surefoot.context import DEFAULT_TIME_LIMIT
from surefoot.errors import InvalidProblem, ServerError, SurefootError
from surefoot.model.event import Event
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.offers import Result
from surefoot_gui.background import Task
from surefoot_gui.connection import is_outage

if TYPE_CHECKING:
    from surefoot_gui.session import Session

MOST_ELEMENTS_TO_SOLVE_LIVE = 2000
_LIVE_TIME_LIMIT = 5.0


@dataclass(eq=False)
class _Run:
    problem: Problem
    time_limit: float
    live: bool = False
    """Started by an edit, so its job is of no use afterwards."""
    job_id: str | None = None
    adopted: bool = False
    """Someone else submitted its job, which is not ours to submit again or to cancel unasked."""
    request_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    began: float = field(default_factory=time.monotonic)
    cancelled: bool = False
    task: Task | None = None


class Solving(QObject):
    started = Signal()
    heard = Signal(object)
    """An `Event` of the running solve."""
    finished = Signal()

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.time_limit = DEFAULT_TIME_LIMIT
        self.live = False
        """Whether to solve again after each edit of a small problem."""
        self.events: list[Event] = []
        self.error = ""
        """Why the last solve gave no answer."""
        self._session = session
        self._run: _Run | None = None
        self._live_timer = QTimer(self, singleShot=True, interval=0)
        self._live_timer.timeout.connect(self._solve_live)
        session.connection.established.connect(self._resume)
        session.issues_changed.connect(self._live_timer.start)
        session.problem_changed.connect(self._forget_error)

    @property
    def running(self) -> bool:
        return self._run is not None

    @property
    def is_live_run(self) -> bool:
        return self._run is not None and self._run.live

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._run.began if self._run else 0.0

    @property
    def can_solve_live(self) -> bool:
        problem = self._session.problem
        size = problem.node_count + problem.edge_count + len(problem.routes)
        return size <= MOST_ELEMENTS_TO_SOLVE_LIVE

    def set_live(self, live: bool) -> None:
        self.live = live
        self._live_timer.start()

    def start(self) -> None:
        self._begin(_Run(self._session.problem, self.time_limit))

    def watch(self, job_id: str) -> None:
        """Follow a job whose problem is the session's, as if it had been started here."""
        self._begin(_Run(self._session.problem, self.time_limit, job_id=job_id, adopted=True))

    def cancel(self) -> None:
        """Stop the search and keep its best answer."""
        run = self._run
        if run is not None:
            run.cancelled = True
            if self._session.connection.client is None:
                self._end(run, "Cancelled.")
            else:
                self._send_cancel(run)

    def abandon(self) -> None:
        """Stop following the solve. Its job stays among the server's, and goes on."""
        self.error = ""
        if self._run is not None:
            self._end(self._run, "")

    def _begin(self, run: _Run) -> None:
        if (superseded := self._run) is not None and not superseded.adopted:
            superseded.cancelled = True
            self._send_cancel(superseded)
        self.abandon()
        self._run, self.events = run, []
        self.started.emit()
        self._resume()

    def _resume(self) -> None:
        run, connection = self._run, self._session.connection
        if run is not None and connection.client is not None:
            if run.task is not None:
                run.task.drop()
            run.task = connection.call(
                partial(self._follow, run), partial(self._answered, run), partial(self._failed, run)
            )

    def _follow(self, run: _Run, client: Client) -> Solution | None:
        """In a thread. Submitting again is safe: a server that has the job returns that one."""
        if run.adopted and run.job_id:
            job = client.job(run.job_id)
        else:
            job = client.submit(run.problem, time_limit=run.time_limit, request_id=run.request_id)
        if job.id != run.job_id:
            run.job_id = job.id
            self._session.background.post(partial(self._start_over, run))
        if run.cancelled:
            job.cancel()
        try:
            for event in job.events():
                if run is not self._run:
                    return None
                self._session.background.post(partial(self._hear, run, event))
            return job.result()
        finally:
            if run.live:
                with suppress(ServerError):
                    job.delete()

    def _forget_error(self) -> None:
        self.error = ""

    def _start_over(self, run: _Run) -> None:
        if run is self._run:
            self.events.clear()

    def _hear(self, run: _Run, event: Event) -> None:
        if run is not self._run or (self.events and event.number <= self.events[-1].number):
            return
        self.events.append(event)
        if event.solution is not None:
            self._show(run, event.solution)
        self.heard.emit(event)

    def _answered(self, run: _Run, solution: Solution | None) -> None:
        if solution is not None:
            self._run = None
            self._show(run, solution)
            self.finished.emit()

    def _show(self, run: _Run, solution: Solution) -> None:
        # Parameters that another client gave beside its problem are known only from the answer.
        params = solution.overrides.get("params")
        if params and (solved := run.problem.with_params(params)).params != run.problem.params:
            if self._session.problem is run.problem:
                self._session.amend(solved)
            run.problem = solved
        self._session.set_result(Result(run.problem, solution))

    def _failed(self, run: _Run, error: SurefootError) -> None:
        if is_outage(error) and not run.cancelled:
            return
        if isinstance(error, InvalidProblem) and run.problem is self._session.problem:
            self._session.set_issues(error.issues)
            self._session.refuse(error)
            self._end(run, "")
        else:
            self._end(run, str(error))

    def _end(self, run: _Run, error: str) -> None:
        if run.task is not None:
            run.task.drop()
        self._run, self.error = None, error
        self._session.result_changed.emit()
        self.finished.emit()

    def _send_cancel(self, run: _Run) -> None:
        # Without a job yet, `_follow` cancels it as soon as there is one.
        if job_id := run.job_id:
            self._session.connection.call(
                lambda client: client.job(job_id).cancel(), lambda _: None, lambda _: None
            )

    def _solve_live(self) -> None:
        session = self._session
        wanted = self.live and self.can_solve_live and session.solution is None
        if wanted and session.issues == () and (self.is_live_run or not self.running):
            self._begin(_Run(session.problem, min(self.time_limit, _LIVE_TIME_LIMIT), live=True))
