"""Starts a worker process and watches over it: its memory, its time, and that it obeys a stop."""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import psutil

from surefoot.errors import SolverFailed
from surefoot.text import number
from surefoot.wire.failures import SolverOverran
from surefoot_server.limits import MIB
from surefoot_server.workers.messages import (
    Graph,
    GraphFollows,
    Heartbeat,
    News,
    Outcome,
    Stop,
    Task,
    Threads,
    WorkerLost,
)

_TICK = 0.05
_TICKS_BETWEEN_CENSUSES = 20
_SECONDS_TO_START = 120.0
_SECONDS_TO_BEGIN = 30.0
_SECONDS_TO_STOP = 0.6
_SECONDS_OF_GRACE = 5.0
_GRAPH_BYTES_A_SECOND_OF_GRACE = 2 * MIB
"""A solver that stops on time still has to verify its answer."""
_PIPE_BYTES = 2**18
# Has glibc keep one solve's memory for the next, which saves a tenth of a medium one.
_MALLOC_SETTINGS = {
    "MALLOC_MMAP_THRESHOLD_": str(32 * MIB),
    "MALLOC_TRIM_THRESHOLD_": str(96 * MIB),
}
_SENT_FROM_OUTSIDE = ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")


class WorkerProcess:
    """A `Worker` on this machine. Making one blocks until it is ready, or raises `WorkerLost`."""

    def __init__(self, preload: bool = False) -> None:
        self.graph_id = ""
        self._graph_bytes = self._threads = self._stopped_task = 0
        self._task: Task | None = None
        self._began = False
        self._fresh_memory = 0
        self._overdue = time.monotonic() + _SECONDS_TO_START
        self._stop_deadline = math.inf
        self._verdict: Outcome | None = None
        self._lock = threading.RLock()
        self._orders: queue.SimpleQueue[object] = queue.SimpleQueue()
        try:
            self._process, self._lifeline = _spawn(preload)
        except OSError as error:
            raise WorkerLost(f"could not be started ({error.strerror})") from error
        self._usage = psutil.Process(self._process.pid)
        threading.Thread(target=self._watch, daemon=True).start()
        threading.Thread(target=self._write_orders, daemon=True).start()
        if self._receive() is None:
            self.close()
            raise WorkerLost(f"{_ending(self._process.wait())} while loading plugins")
        self._overdue = math.inf

    @property
    def alive(self) -> bool:
        return self._verdict is None and self._process.poll() is None

    def run(self, task: Task, graph: Graph | None) -> Iterator[News | Outcome]:
        self._fresh_memory = self._fresh_memory or _memory([self._usage])
        self._begin(task, graph)
        while isinstance(message := self._receive(), Heartbeat | News):
            self._began = True
            if isinstance(message, News):
                yield message
            else:
                self._overdue = time.monotonic() + message.seconds_left + self._grace(task)
        with self._lock:
            self._task, self._overdue, self._stop_deadline = None, math.inf, math.inf
        if message is None:
            message = self._post_mortem()
        elif _memory([self._usage]) > (self._fresh_memory + task.limits.memory_mib * MIB) / 2:
            # What one task leaves behind must not count against the next.
            self.close()
        yield message

    def stop(self, task: int) -> None:
        with self._lock:
            self._stopped_task = task
            if self._task is not None and self._task.number == task:
                self._orders.put(Stop(task))
                self._stop_deadline = min(self._stop_deadline, time.monotonic() + _SECONDS_TO_STOP)

    def set_threads(self, count: int) -> None:
        if count != self._threads:
            self._threads = count
            self._orders.put(Threads(count))

    def close(self) -> None:
        self._kill(Outcome(lost="was shut down"))

    def _begin(self, task: Task, graph: Graph | None) -> None:
        with self._lock:
            if graph is not None and graph.id != self.graph_id:
                self.graph_id, self._graph_bytes = graph.id, len(graph.data)
                self._orders.put(graph)
            self._orders.put(task)
            self._task, self._overdue = task, time.monotonic() + _SECONDS_TO_BEGIN
            self._began = False
            self.stop(self._stopped_task)

    def _grace(self, task: Task) -> float:
        if task.trial_seconds is not None:
            return _SECONDS_TO_STOP
        return _SECONDS_OF_GRACE + self._graph_bytes / _GRAPH_BYTES_A_SECOND_OF_GRACE

    def _receive(self) -> Any:
        """The next message, or None if the process has ended."""
        assert self._process.stdout is not None
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return None

    def _write_orders(self) -> None:
        """On its own thread, since a pipe blocks when a stuck process does not read it."""
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:
            while (order := self._orders.get()) is not None:
                if isinstance(order, Graph):
                    pickle.dump(GraphFollows(len(order.data)), pipe)
                    pipe.write(order.data)
                else:
                    pickle.dump(order, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _watch(self) -> None:
        family, busy_ticks = [self._usage], 0
        while self._process.poll() is None:
            time.sleep(_TICK)
            busy_ticks += self._task is not None
            if busy_ticks == _TICKS_BETWEEN_CENSUSES:
                busy_ticks = 0
                with suppress(psutil.Error):
                    family = [self._usage, *self._usage.children(recursive=True)]
            with self._lock:
                if (verdict := self._offence(family)) is not None:
                    self._kill(verdict)
        os.close(self._lifeline)
        self._orders.put(None)

    def _offence(self, family: list[psutil.Process]) -> Outcome | None:
        task, now = self._task, time.monotonic()
        if task is not None and _memory(family) > task.limits.memory_mib * MIB:
            return Outcome.failed(
                SolverOverran(
                    f"The solver used more than the {task.limits.memory_mib:,} MiB of memory "
                    "that this server allows a job (--max-memory)."
                )
            )
        if now < min(self._overdue, self._stop_deadline):
            return None
        if task is None or task.trial_seconds is not None or now >= self._stop_deadline:
            return Outcome()
        if not self._began:
            return Outcome(lost="hung while importing a plugin")
        return Outcome.failed(
            SolverOverran(
                f"The solver hung: it did not stop at the time limit of "
                f"{number(task.time_limit)} s, and was killed."
            )
        )

    def _kill(self, verdict: Outcome) -> None:
        with self._lock:
            self._verdict = self._verdict or verdict
            if self._process.poll() is None:
                _kill_group(self._process)

    def _post_mortem(self) -> Outcome:
        # A process closes its pipe a moment before its exit status is known.
        try:
            self._process.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._kill(Outcome(lost="stopped answering"))
        if self._verdict is not None:
            return self._verdict
        ending = _ending(self._process.returncode)
        if not self._began or ending.endswith(_SENT_FROM_OUTSIDE):
            return Outcome(lost=ending)
        return Outcome.failed(SolverFailed(f"The solver crashed: its process {ending}."))


def _spawn(preload: bool) -> tuple[subprocess.Popen[bytes], int]:
    """The process, and a pipe whose closing kills it and all that it has started."""
    far_end, lifeline = os.pipe()
    # -P keeps files in the current folder from shadowing modules.
    command = [sys.executable, "-P", "-m", "surefoot_server.workers.child", str(far_end)]
    try:
        process = subprocess.Popen(
            command + ["--preload"] * preload,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_MALLOC_SETTINGS, **os.environ},
            pass_fds=[far_end] if os.name == "posix" else [],
            start_new_session=True,
        )
    except OSError:
        os.close(lifeline)
        raise
    finally:
        os.close(far_end)
    _widen_pipes(process)
    return process, lifeline


def _widen_pipes(process: subprocess.Popen[bytes]) -> None:
    """At the usual 64 KiB, a large graph takes thousands of turns. A quota may refuse more."""
    if sys.platform == "linux":
        import fcntl

        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    """Kill a worker and whatever its plugins have started."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _memory(processes: list[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def _ending(status: int) -> str:
    if -status in list(signal.Signals):
        return f"was ended by {signal.Signals(-status).name}"
    return f"exited with status {status}"
