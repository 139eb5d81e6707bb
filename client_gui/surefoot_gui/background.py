"""Runs slow work off the thread that draws the window."""

import logging
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from surefoot.errors import SurefootError

Outcome = TypeVar("Outcome")
Failed = Callable[[SurefootError], None]
_log = logging.getLogger("surefoot")


class Task:
    """Work under way. Once it is dropped, none of its callbacks is called."""

    def __init__(self) -> None:
        self.dropped = threading.Event()

    def drop(self) -> None:
        self.dropped.set()


class Background(QObject):
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[Task, threading.Thread] = {}
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._threads

    def run(
        self, work: Callable[[], Outcome], done: Callable[[Outcome], Any], failed: Failed
    ) -> Task:
        """Call `work` in a thread, then `done` or `failed` on the window's thread."""
        task = Task()

        def attempt() -> None:
            report: Callable[[], Any]
            try:
                report = partial(done, work())
            except SurefootError as error:
                report = partial(failed, error)
            except Exception as error:
                if not self._closed:
                    _log.exception("Work in the background failed")
                report = partial(failed, SurefootError(f"{type(error).__name__}: {error}"))
            self.post(partial(self._finish, task, report))

        # A daemon, so that a server that never answers cannot keep the program from ending.
        self._threads[task] = threading.Thread(target=attempt, daemon=True, name="background")
        self._threads[task].start()
        return task

    def post(self, function: Callable[[], Any]) -> None:
        """From any thread: call `function` on the window's thread."""
        if not self._closed:
            self._posted.emit(function)

    def close(self) -> None:
        """Report nothing more."""
        self._closed = True

    def join(self, seconds: float) -> None:
        for thread in self._threads.values():
            thread.join(seconds / len(self._threads))

    def _deliver(self, function: Callable[[], Any]) -> None:
        if not self._closed:
            function()

    def _finish(self, task: Task, report: Callable[[], Any]) -> None:
        del self._threads[task]
        if not task.dropped.is_set():
            report()
