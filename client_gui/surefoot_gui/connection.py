"""The link to a server: made in the background, watched, and made again when it is lost."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from surefoot.client import Client, SolverInfo
from surefoot.errors import ServerError, SurefootError
from surefoot.private_server import PrivateServer
from surefoot_gui.background import Background, Failed, Task
from surefoot_gui.server_settings import ServerSettings

Outcome = TypeVar("Outcome")
_CHECK_MILLISECONDS = 3000
_FIRST_RETRY_MILLISECONDS, _LAST_RETRY_MILLISECONDS = 250, 5000
_LOST = ("UNAVAILABLE", "CANCELLED")


@dataclass(frozen=True)
class Link:
    """A server that has answered."""

    client: Client
    solvers: list[SolverInfo]
    private_server: PrivateServer | None = None

    @classmethod
    def to(cls, settings: ServerSettings | None) -> "Link":
        """Blocks. Without settings, starts a private server."""
        if settings is None:
            server = PrivateServer()
            client = server.client()
        else:
            server, client = None, settings.connect()
        try:
            return cls(client, client.solvers(), server)
        except BaseException:
            cls(client, [], server).close()
            raise

    def close(self) -> None:
        self.client.close()
        if self.private_server is not None:
            self.private_server.close()


class Connection(QObject):
    changed = Signal()
    """It went online or offline, or `trouble` changed."""
    established = Signal()

    def __init__(self, settings: ServerSettings | None = None) -> None:
        super().__init__()
        self.settings = settings
        """None means a private server."""
        self.link: Link | None = None
        self.solvers: dict[str, SolverInfo] = {}
        """As last heard, so that forms keep working while the server is away."""
        self.trouble = ""
        self.background = Background(self)
        self._attempt: Task | None = None
        self._failures = 0
        self._retry_timer = QTimer(self, singleShot=True)
        self._retry_timer.timeout.connect(self.open)
        self._check_timer = QTimer(self, singleShot=True, interval=_CHECK_MILLISECONDS)
        self._check_timer.timeout.connect(self._check_server)

    @property
    def client(self) -> Client | None:
        return self.link.client if self.link else None

    @property
    def name(self) -> str:
        return self.settings.address if self.settings else "Private server"

    def open(self) -> None:
        """Try now, and again until it works."""
        self._retry_timer.stop()
        if self.link is None and self._attempt is None:
            settings = self.settings
            self._attempt = self.background.run(
                lambda: Link.to(settings), lambda link: self._opened(settings, link), self._refused
            )

    def adopt(self, settings: ServerSettings | None, link: Link) -> None:
        """Go on with another server."""
        self._let_go()
        self.settings, self.link, self.trouble, self._failures = settings, link, "", 0
        self.solvers = {solver.declaration.name: solver for solver in link.solvers}
        self._check_timer.start()
        self.changed.emit()
        self.established.emit()

    def call(
        self, work: Callable[[Client], Outcome], done: Callable[[Outcome], Any], failed: Failed
    ) -> Task:
        """`work` runs in a thread; `done` or `failed` follows on the window's thread."""
        link = self.link

        def attempt() -> Outcome:
            if link is None:
                raise ServerError(self.trouble or "Not connected to a server yet.", "UNAVAILABLE")
            return work(link.client)

        def report(error: SurefootError) -> None:
            if is_outage(error) and link is not None and link is self.link:
                self._let_go()
                self._go_offline(error)
            failed(error)

        return self.background.run(attempt, done, report)

    def close(self) -> None:
        self._retry_timer.stop()
        self._check_timer.stop()
        self.background.close()
        if self.link is not None:
            self.link.close()
            self.link = None
        self.background.join(2.0)

    def _opened(self, settings: ServerSettings | None, link: Link) -> None:
        self._attempt = None
        if self.link is None and settings is self.settings:
            self.adopt(settings, link)
        else:
            self.close_later(link)
            self.open()

    def _refused(self, error: SurefootError) -> None:
        self._attempt = None
        if self.link is None:
            self._go_offline(error)

    def _go_offline(self, error: SurefootError) -> None:
        self.trouble = str(error)
        pause = min(_FIRST_RETRY_MILLISECONDS * 2**self._failures, _LAST_RETRY_MILLISECONDS)
        self._retry_timer.start(pause)
        self._failures += 1
        self.changed.emit()

    def _let_go(self) -> None:
        self._check_timer.stop()
        if self.link is not None:
            self.close_later(self.link)
            self.link = None

    def close_later(self, link: Link) -> None:
        self.background.run(link.close, lambda _: None, lambda _: None)

    def _check_server(self) -> None:
        def again(_: object) -> None:
            if self.link is not None:
                self._check_timer.start()

        # The cheapest call there is: any reply, even that there is no such job, will do.
        self.call(lambda client: client.job("none").info(), again, again)


def is_outage(error: SurefootError) -> bool:
    return isinstance(error, ServerError) and error.code in _LOST
