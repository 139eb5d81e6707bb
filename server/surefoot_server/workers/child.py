"""A worker process: takes tasks on standard input, and answers on standard output."""

import faulthandler
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from io import BufferedReader
from typing import Any, BinaryIO

import numpy as np

from surefoot.context import available_cores
from surefoot.registry import registry
from surefoot_server.workers.execution import Execution, HeldGraph, preloading_steps
from surefoot_server.workers.messages import GraphFollows, Heartbeat, Outcome, Stop, Task, Threads

_HEARTBEAT_SECONDS = 0.05
_IDLE_BEFORE_PRELOADING = 0.2


class Child:
    def __init__(self, orders: BufferedReader, replies: BinaryIO) -> None:
        self._orders, self._replies = orders, replies
        self._ready: queue.SimpleQueue[Execution] = queue.SimpleQueue()
        self._graph = HeldGraph()
        self._threads = self._cores = available_cores()
        self._current: Execution | None = None
        self._busy = threading.Event()
        self._lock = threading.RLock()

    def serve(self, preload: bool) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        threading.Thread(target=self._beat, daemon=True).start()
        registry()
        self._write(Heartbeat(0))
        steps = preloading_steps() if preload else []
        while True:
            self._preload_while_idle(steps)
            self._perform(self._ready.get())

    def _preload_while_idle(self, steps: list[Callable[[], object]]) -> None:
        if steps and not self._busy.wait(_IDLE_BEFORE_PRELOADING):
            while steps and not self._busy.is_set():
                # What fails to load now fails again in a job, where someone is told.
                with suppress(Exception, SystemExit):
                    steps.pop(0)()

    def _perform(self, execution: Execution) -> None:
        self._send(execution, execution.perform())

    def _listen(self) -> None:
        """Reads on a thread of its own, so that a stop reaches a running solver."""
        try:
            while True:
                self._obey(pickle.load(self._orders))
        finally:
            os._exit(0)

    def _obey(self, order: GraphFollows | Task | Stop | Threads) -> None:
        current = self._current
        match order:
            case GraphFollows():
                self._graph = HeldGraph()  # The new graph can then have the old one's memory.
                data = np.empty(order.size, np.uint8).data
                if self._orders.readinto(data) < order.size:
                    raise EOFError
                self._graph = HeldGraph(data)
            case Task():
                self._current = Execution(order, self._graph, self._threads, self._send)
                self._busy.set()
                self._ready.put(self._current)
            case Stop() if current is not None and current.task.number == order.task:
                current.stop()
            case Threads():
                self._threads = min(order.count, self._cores)
                if current is not None:
                    current.set_threads(self._threads)

    def _beat(self) -> None:
        while self._busy.wait():
            time.sleep(_HEARTBEAT_SECONDS)
            if (current := self._current) is not None:
                current.beat()

    def _send(self, sender: Execution, message: object) -> None:
        """Drops what a finished task's leftover threads still say."""
        with self._lock:
            if sender is self._current:
                if isinstance(message, Outcome):
                    self._current = None
                    self._busy.clear()
                self._write(message)

    def _write(self, message: Any) -> None:
        pickle.dump(message, self._replies, pickle.HIGHEST_PROTOCOL)
        self._replies.flush()


def _post_sentry(lifeline: int) -> None:
    """Start a shell that kills this process group once the server is gone, however it went.

    A thread would not do: a plugin may hold the GIL for ever, or have started processes.
    """
    command = ["/bin/sh", "-c", "read _; kill -9 0"]
    os.posix_spawn(command[0], command, {}, file_actions=[(os.POSIX_SPAWN_DUP2, lifeline, 0)])


def main() -> None:
    faulthandler.enable()
    # Move the pipes out of reach of plugins that print or read.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    if os.name == "posix":
        _post_sentry(int(sys.argv[1]))
    Child(orders, replies).serve(preload="--preload" in sys.argv)


if __name__ == "__main__":
    main()
