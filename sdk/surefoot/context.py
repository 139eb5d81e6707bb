"""A running solver's link to the outside: when to stop, and where to send news."""

import logging
import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from surefoot import compile_clock, ticker
from surefoot.errors import InvalidProblem
from surefoot.model.event import Event, EventKind
from surefoot.model.solution import Solution, Stop
from surefoot.text import quoted

DEFAULT_TIME_LIMIT = 60.0
COMPILING = "Compiling solver kernels. This happens once an install, and is not timed."
_PROGRESS_INTERVAL = 0.1
_SOLUTION_INTERVAL = 0.25


def checked_time_limit(time_limit: float | None) -> float:
    if time_limit is None:
        return DEFAULT_TIME_LIMIT
    if (
        isinstance(time_limit, bool)
        or not isinstance(time_limit, int | float)
        or not time_limit > 0
    ):
        raise InvalidProblem(
            f"The time limit must be a number of seconds above 0, not {quoted(time_limit)}.",
            "time_limit",
        )
    return float(time_limit)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Context:
    """Passed to a solver's `solve`. Every method may be called from any thread.

    Loops in Python test `stopped`; kernels take `stop_flag` and test it with `should_stop`.
    A solver that is stopped returns its best answer so far, with its bound.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        on_event: Callable[[Event], None] | None = None,
        threads: int | None = None,
    ) -> None:
        self.time_limit = checked_time_limit(time_limit)
        self.threads = threads or available_cores()
        """The cores this solve may use. A server changes it as other jobs come and go."""
        self.stop_flag = np.zeros(1, dtype=np.bool_)
        self.stop_reason: Stop | None = None
        self._on_event = on_event
        self._stopwatch = compile_clock.Stopwatch()
        self._finished = threading.Event()
        self._stop_callbacks: list[Callable[[], object]] = []
        self._lock = threading.RLock()
        self._best: dict[str, float | None] = {"objective": None, "bound": None}
        self._unsent_message: str | None = None
        self._unsent_solution: Solution | Callable[[], Solution] | None = None
        self._next_progress = self._next_solution = 0.0
        self._announced_compiling = False
        self._accept: Callable[[Solution], Solution] = lambda solution: solution
        self._streaming_error: Exception | None = None

    @property
    def stopped(self) -> bool:
        return bool(self.stop_flag[0])

    @property
    def seconds(self) -> float:
        """Time used so far, less that spent compiling."""
        return self._stopwatch.seconds

    @property
    def remaining(self) -> float:
        """Seconds until the time limit: 0 once stopped, infinite if there is none."""
        return 0.0 if self.stopped else max(0.0, self.time_limit - self.seconds)

    def stop(self, reason: Stop = Stop.CANCELLED) -> None:
        """Ask the solver to stop. The first reason stands."""
        self.stop_reason = self.stop_reason or reason
        self.stop_flag[0] = True

    @contextmanager
    def on_stop(self, callback: Callable[[], object]) -> Iterator[None]:
        """Within the block, call `callback` again and again once the solver is to stop.

        It repeats because a library's search may ignore a stop that comes before it starts.
        """
        self._stop_callbacks.append(callback)
        try:
            yield
        finally:
            self._stop_callbacks.remove(callback)

    def progress(
        self, message: str = "", *, objective: float | None = None, bound: float | None = None
    ) -> None:
        """Report what is going on, a better objective or a better bound. Call it freely."""
        if self._on_event is None:
            return
        with self._lock:
            for name, value in (("objective", objective), ("bound", bound)):
                if value is not None and math.isfinite(value):
                    self._best[name] = float(value)
            self._unsent_message = message or self._unsent_message or ""
            self._send_progress()

    def improve(self, solution: Solution | Callable[[], Solution]) -> None:
        """Offer a better solution, or a function that builds it if anyone is listening.

        A few a second are verified and sent on. The function may run later on another thread,
        so it must not read state that the search goes on changing.
        """
        if self._on_event is not None:
            with self._lock:
                self._unsent_solution = solution
                self._send_solution()

    def notice(self, message: str) -> None:
        """Tell the user something that the answer itself will not."""
        if self._on_event is None:
            logging.getLogger("surefoot").warning(message)
        self._emit(EventKind.NOTICE, message)

    @contextmanager
    def _running(self, accept: Callable[[Solution], Solution]) -> Iterator[None]:
        """Run the clock and the background threads. `accept` verifies a streamed solution."""
        self._accept, self._stopwatch = accept, compile_clock.Stopwatch()
        clock = compile_clock.current
        outer = clock.stopwatch, clock.announce
        clock.stopwatch, clock.announce = self._stopwatch, self._announce_compiling
        if self._on_event is not None:
            # Apart from the ticker, so that verifying a streamed solution never delays a stop.
            threading.Thread(target=self._send_held_back, daemon=True).start()
        try:
            with ticker.calling(self._enforce_stop):
                self._enforce_stop()
                yield
        finally:
            clock.stopwatch, clock.announce = outer
            with self._lock:
                self._finished.set()
        if self._streaming_error is not None:
            raise self._streaming_error

    def _enforce_stop(self) -> None:
        if self.seconds >= self.time_limit:
            self.stop(Stop.TIME_LIMIT)
        if self.stopped:
            for callback in list(self._stop_callbacks):
                callback()

    def _send_held_back(self) -> None:
        while not self._finished.wait(_PROGRESS_INTERVAL):
            with self._lock:
                if not self._finished.is_set():
                    self._send_solution()
                    self._send_progress()

    def _send_progress(self) -> None:
        if self._unsent_message is not None and self.seconds >= self._next_progress:
            message, self._unsent_message = self._unsent_message, None
            self._next_progress = self.seconds + _PROGRESS_INTERVAL
            self._emit(EventKind.PROGRESS, message)

    def _send_solution(self) -> None:
        started = self.seconds
        if self._unsent_solution is None or started < self._next_solution:
            return
        offered, self._unsent_solution = self._unsent_solution, None
        try:
            solution = self._accept(offered() if callable(offered) else offered)
        except Exception as error:
            # This may be a library's callback thread, where raising would be lost or fatal.
            self._streaming_error = error
            self.stop()
            return
        self._best["objective"] = solution.objective
        if self._best["bound"] is None:
            self._best["bound"] = solution.bound
        self._emit(EventKind.SOLUTION, solution=solution)
        # Streaming may take at most a tenth of the solve.
        self._next_solution = self.seconds + max(_SOLUTION_INTERVAL, 9 * (self.seconds - started))

    def _announce_compiling(self) -> None:
        if not self._announced_compiling:
            self._announced_compiling = True
            self.notice(COMPILING)

    def _emit(self, kind: EventKind, message: str = "", solution: Solution | None = None) -> None:
        if self._on_event is not None:
            objective, bound = self._best["objective"], self._best["bound"]
            self._on_event(Event(kind, self.seconds, message, objective, bound, solution))
