"""SQLite on a thread of its own, with one commit for all the operations that are waiting."""

import asyncio
import queue
import sqlite3
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from surefoot.errors import ServerError, SurefootError

Result = TypeVar("Result")
Operation = Callable[[sqlite3.Connection], Any]
_LARGEST_BATCH = 256


class Database:
    """Operations run in the order they were asked for, and are answered once they are on disk.

    `migrations[n]` takes the schema from version n to n + 1.
    """

    def __init__(self, path: Path, migrations: Sequence[str], durable: bool) -> None:
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = _lock(path.with_suffix(".lock"))
            self._connection = _open(path, migrations, durable)
        except (OSError, sqlite3.Error) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise SurefootError(f"Cannot keep jobs in {path}: {cause}.") from error
        self._loop = asyncio.get_running_loop()
        self._waiting: queue.SimpleQueue[tuple[Operation, asyncio.Future[Any]] | None]
        self._waiting = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name="database", daemon=True)
        self._thread.start()

    def run(self, operation: Callable[[sqlite3.Connection], Result]) -> asyncio.Future[Result]:
        """All of `operation` takes effect, or none of it, whether or not this is awaited."""
        future = self._loop.create_future()
        self._waiting.put((operation, future))
        return future

    def close(self) -> None:
        self._waiting.put(None)
        self._thread.join()
        self._connection.close()
        self._lock.close()

    def _serve(self) -> None:
        while True:
            taken = [self._waiting.get()]
            while len(taken) < _LARGEST_BATCH and not self._waiting.empty():
                taken.append(self._waiting.get())
            batch = [item for item in taken if item is not None]
            results = self._transact([operation for operation, _ in batch])
            self._loop.call_soon_threadsafe(_answer, [future for _, future in batch], results)
            if None in taken:
                return
            # An idle thread must not keep the last batch's graphs and solutions alive.
            del taken, batch, results

    def _transact(self, operations: list[Operation]) -> list[Any]:
        """Each operation's result, or its exception."""
        try:
            self._connection.execute("BEGIN")
            results = [operation(self._connection) for operation in operations]
            self._connection.execute("COMMIT")
        except Exception as error:
            with suppress(sqlite3.Error):
                self._connection.execute("ROLLBACK")
            if len(operations) > 1:
                return [self._transact([operation])[0] for operation in operations]
            return [_explained(error)]
        return results


def _answer(futures: list[asyncio.Future[Any]], results: list[Any]) -> None:
    for future, result in zip(futures, results, strict=True):
        if not future.cancelled():
            (future.set_exception if isinstance(result, Exception) else future.set_result)(result)


def _explained(error: Exception) -> Exception:
    if not isinstance(error, sqlite3.Error):
        return error
    no_room = getattr(error, "sqlite_errorname", "") in ("SQLITE_FULL", "SQLITE_TOOBIG")
    code = "RESOURCE_EXHAUSTED" if no_room else "INTERNAL"
    return ServerError(f"The server's job store failed: {error}.", code)


def _lock(path: Path) -> sqlite3.Connection:
    """A lock that works wherever SQLite does, and that ends with this process."""
    connection = sqlite3.connect(path, timeout=1, isolation_level=None)
    try:
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
        raise SurefootError(f"Another server is using {path.parent}.") from None
    return connection


def _open(path: Path, migrations: Sequence[str], durable: bool) -> sqlite3.Connection:
    connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(migrations):
        raise SurefootError(
            f"{path} has schema version {version}, and this Surefoot reads up to version "
            f"{len(migrations)}. Upgrade Surefoot to open it."
        )
    connection.executescript(
        f"""
        PRAGMA auto_vacuum = FULL;
        PRAGMA journal_mode = WAL;
        PRAGMA journal_size_limit = {64 * 2**20};
        PRAGMA synchronous = {"FULL" if durable else "OFF"};
        PRAGMA foreign_keys = ON;
        """
    )
    for reached, script in enumerate(migrations[version:], version + 1):
        connection.executescript(f"BEGIN; {script}; PRAGMA user_version = {reached}; COMMIT;")
    return connection
