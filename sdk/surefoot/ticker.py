"""One thread that calls its listeners every few milliseconds, for as long as there are any.

Solves share it, since a thread for each would add a quarter to a small one.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TICK = 0.01


class _Ticker:
    def __init__(self) -> None:
        self._listeners: list[Callable[[], None]] = []
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()

    @contextmanager
    def calling(self, listener: Callable[[], None]) -> Iterator[None]:
        with self._lock:
            self._listeners.append(listener)
            # A forked process inherits the record of the thread, but not the thread.
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._run, name="ticker", daemon=True)
                self._thread.start()
        try:
            yield
        finally:
            with self._lock:
                self._listeners.remove(listener)

    def _run(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                listeners = list(self._listeners)
                if not listeners:
                    self._thread = None
                    return
            for listener in listeners:
                try:
                    listener()
                except Exception:
                    logging.getLogger("surefoot").exception("Stopping a search failed")


calling = _Ticker().calling
