"""Time spent compiling or loading kernels, which no time limit and no `seconds` includes.

It stands apart from `surefoot.kernels` so that reading the clock does not import numba.
"""

import threading
import time
from collections.abc import Callable


class CompileClock(threading.local):
    """Per thread: who to tell when a kernel is being compiled, and which clock to pause."""

    stopwatch: "Stopwatch | None" = None
    announce: Callable[[], None] | None = None


class Stopwatch:
    """Seconds since creation, less the pauses. Pauses nest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._started = time.perf_counter()
        self._paused_at = 0.0
        self._depth = 0

    def pause(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._paused_at = time.perf_counter()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._started += time.perf_counter() - self._paused_at

    @property
    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._depth else time.perf_counter()) - self._started


current = CompileClock()
