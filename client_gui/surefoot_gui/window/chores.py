"""Slow work that the user waits for: opening a file, or laying one out."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from surefoot_gui.background import Background, Failed, Task
from surefoot_gui.helper_process import HelperProcess
from surefoot_gui.storage import file_formats

Outcome = TypeVar("Outcome")


class Chores(QObject):
    """One at a time, in the helper process. A new one cancels the last."""

    changed = Signal()

    def __init__(self, background: Background) -> None:
        super().__init__(background)
        self.helper = HelperProcess()
        self.description = ""
        """Empty while there is nothing to wait for."""
        self._background = background
        self._task: Task | None = None

    def run(
        self,
        description: str,
        work: Callable[[], Outcome],
        done: Callable[[Outcome], Any],
        failed: Failed,
    ) -> None:
        """`work` is a `partial` of a module's own function, so that it can be sent."""
        self.cancel()
        self._task = self._background.run(
            partial(self.helper.call, work),
            partial(self._finish, done),
            partial(self._finish, failed),
        )
        self._describe(description)

    def warm_up(self) -> None:
        """Start the helper now, so that the first chore does not wait for it."""
        self._background.run(
            partial(self.helper.call, file_formats), lambda _: None, lambda _: None
        )

    def cancel(self) -> None:
        if self._task is not None:
            self._task.drop()
            self.helper.interrupt()
            self._task = None
            self._describe("")

    def _finish(self, report: Callable[[Any], Any], outcome: Any) -> None:
        self._task = None
        self._describe("")
        report(outcome)

    def _describe(self, description: str) -> None:
        self.description = description
        self.changed.emit()
