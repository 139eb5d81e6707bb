"""A second process for parsing, writing and layout, which hold Python's global lock so long
that a thread would freeze the window."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from surefoot.errors import SurefootError

Outcome = TypeVar("Outcome")


class HelperProcess:
    """Runs one call at a time. It starts when first needed and ends with its parent."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()
        self._closed = False

    def call(self, function: Callable[..., Outcome], *arguments: Any) -> Outcome:
        """Blocks, so call it from a background thread. `function` is a module's own."""
        with self._turn:
            process = self._running()
            assert process.stdin is not None and process.stdout is not None
            try:
                process.stdin.write(pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
                process.stdin.flush()
                outcome: Outcome | SurefootError = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._discard()
                raise SurefootError(
                    "The work was cut short, perhaps for lack of memory. Nothing was changed."
                ) from None
        if isinstance(outcome, SurefootError):
            raise outcome
        return outcome

    def interrupt(self) -> None:
        """End the call under way, which then fails."""
        if (process := self._process) is not None and self._turn.locked():
            process.kill()

    def close(self) -> None:
        self._closed = True
        self.interrupt()
        with self._turn:
            self._discard()

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._closed:
            raise SurefootError("Surefoot is closing.")
        if self._process is None or self._process.poll() is not None:
            self._discard()
            # -P keeps files in the working folder from being imported as modules.
            command = [sys.executable, "-P", "-m", __name__]
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        return self._process

    def _discard(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a plugin prints must not end up among the replies.
    requests: queue.SimpleQueue[tuple[Callable[..., Any], tuple[Any, ...]]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = requests.get()
        try:
            outcome = function(*arguments)
        except SurefootError as error:
            outcome = error
        except Exception as error:
            outcome = SurefootError(f"{type(error).__name__}: {error}")
        replies.write(pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL))
        replies.flush()


if __name__ == "__main__":
    _serve()
