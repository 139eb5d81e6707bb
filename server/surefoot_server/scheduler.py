"""Decides what runs when.

Solves take one of `slots` in order of arrival. Validating, verifying and simulating have a lane of
their own. So that small solves need not wait for long ones either, waiting solves get a short
trial in that lane while every slot is held by a long one. A trial that does not finish leaves no
trace, and the solve keeps its place in the queue.
"""

import asyncio
import time
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from surefoot.errors import ServerError, SurefootError
from surefoot.wire.failures import OverLimit
from surefoot_server.workers.messages import News, Outcome
from surefoot_server.workers.pool import Assignment, Pool

QUICK_LANE_WIDTH = 4
_TRIAL_SECONDS = (0.1, 1.0)
_SLOT_AGE_PER_TRIAL_SECOND = 5
"""A trial waits until every running solve is this many times older than it may get, which bounds
the share of work that trials can waste."""
_LARGEST_GRAPH_ON_TRIAL = 4 * 2**20
_SECONDS_BETWEEN_LOOKS = 0.1


@dataclass(eq=False)
class Solve:
    assignment: Assignment
    graph_bytes: int
    stored: bool
    """Whether it will be picked up after a restart."""
    outcome: asyncio.Future[Outcome] = field(default_factory=asyncio.Future)
    trials: int = 0
    trial: Assignment | None = None


class Scheduler:
    def __init__(
        self, solving: Pool, quick: Pool, slots: int, cores: int, longest_queue: int
    ) -> None:
        self._solving, self._quick = solving, quick
        self._slots, self._cores, self._longest_queue = slots, cores, longest_queue
        self._quick_lane = asyncio.Semaphore(QUICK_LANE_WIDTH)
        self.waiting: dict[Solve, None] = {}
        self.running: dict[Solve, float] = {}
        """Each with the time at which it got its slot."""
        self._on_trial = self._draining = False
        self._reserved = 0
        self._next_look: asyncio.TimerHandle | None = None
        self._tasks: set[asyncio.Task[Any]] = set()

    @contextmanager
    def place_in_queue(self) -> Iterator[None]:
        """Hold a place for a solve that is about to be queued, or refuse it."""
        if self._draining:
            raise ServerError("The server is shutting down.", "UNAVAILABLE")
        taken = len(self.waiting) + len(self.running) + self._reserved
        if taken >= self._slots + self._longest_queue:
            raise OverLimit(
                f"The queue is full: this server lets {self._longest_queue:,} jobs wait "
                "(--max-queue). Try again later."
            )
        self._reserved += 1
        try:
            yield
        finally:
            self._reserved -= 1

    def queue(self, solve: Solve) -> None:
        self.waiting[solve] = None
        self._dispatch()

    def cancel(self, solve: Solve) -> None:
        solve.assignment.stop()
        if solve.trial is not None:
            solve.trial.stop()
        if solve in self.waiting:
            del self.waiting[solve]
            solve.outcome.set_result(Outcome())

    async def check(self, assignment: Assignment) -> Outcome:
        """Run a task in the quick lane. It is stopped if the caller is cancelled."""
        try:
            return await asyncio.shield(self.spawn(self._in_quick_lane(assignment)))
        except asyncio.CancelledError:
            assignment.stop()
            raise

    async def drain(self) -> None:
        """Take no more solves, and return once only stored ones are left, all of them waiting."""
        self._draining = True
        while self._tasks:
            await asyncio.wait(self._tasks)

    def spawn(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        """Run `work` apart from any call. Draining waits for it."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def _in_quick_lane(self, assignment: Assignment) -> Outcome:
        async with self._quick_lane:
            return await _run(self._quick, assignment)

    def _dispatch(self) -> None:
        while len(self.running) < self._slots and (solve := self._next_in_line()) is not None:
            del self.waiting[solve]
            self.running[solve] = time.monotonic()
            self.spawn(self._occupy_slot(solve))
        for solve in self.running:
            solve.assignment.set_threads(max(1, self._cores // len(self.running)))
        if self.waiting and not self._on_trial and not self._draining:
            self._consider_trial()

    def _next_in_line(self) -> Solve | None:
        for solve in self.waiting:
            if solve.trial is None and not (self._draining and solve.stored):
                return solve
        return None

    async def _occupy_slot(self, solve: Solve) -> None:
        outcome = await _run(self._solving, solve.assignment)
        del self.running[solve]
        solve.outcome.set_result(outcome)
        self._dispatch()

    def _consider_trial(self) -> None:
        youngest = time.monotonic() - max(self.running.values())
        for done, seconds in enumerate(_TRIAL_SECONDS):
            if youngest < _SLOT_AGE_PER_TRIAL_SECOND * seconds:
                break
            # Newest first: someone is likelier to be waiting for it than for the tail of a batch.
            for solve in reversed(self.waiting):
                if solve.trials == done and solve.graph_bytes <= _LARGEST_GRAPH_ON_TRIAL:
                    self._begin_trial(solve, seconds)
                    return
        if self._next_look is not None:
            self._next_look.cancel()
        loop = asyncio.get_running_loop()
        self._next_look = loop.call_later(_SECONDS_BETWEEN_LOOKS, self._dispatch)

    def _begin_trial(self, solve: Solve, seconds: float) -> None:
        news: list[News] = []
        task = replace(solve.assignment.task, trial_seconds=seconds)
        solve.trial = Assignment(task, solve.assignment.load_graph, news.append)
        solve.trials += 1
        self._on_trial = True
        self.spawn(self._hold_trial(solve, solve.trial, news))

    async def _hold_trial(self, solve: Solve, trial: Assignment, news: list[News]) -> None:
        outcome = await self._in_quick_lane(trial)
        solve.trial, self._on_trial = None, False
        if solve in self.waiting and (outcome.reply is not None or outcome.failure is not None):
            del self.waiting[solve]
            solve.assignment.on_start()
            for item in news:
                solve.assignment.on_news(item)
            solve.outcome.set_result(outcome)
        self._dispatch()


async def _run(pool: Pool, assignment: Assignment) -> Outcome:
    try:
        return await pool.run(assignment)
    except SurefootError as error:
        return Outcome.failed(error)
