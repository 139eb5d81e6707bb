"""A server for one program's own use."""

import secrets
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Self

from surefoot.client import Client
from surefoot.errors import ServerError

_READY = "listening on "
_SECONDS_TO_END = 10
# The user's own machine takes whatever solving in the program itself would.
_NO_LIMITS = (
    "--max-nodes=2147483647",
    "--max-edges=2147483647",
    "--max-message=2047",
    "--max-time=inf",
    "--max-queue=1000000",
)


class PrivateServer:
    """Starts a server on loopback with a random token, and returns once it listens.

    It ends when closed, or when this process ends in any way. Without `data_dir`, its jobs
    end with it. `workers` defaults to the number of cores.
    """

    def __init__(self, workers: int | None = None, data_dir: str | Path | None = None) -> None:
        self.token = secrets.token_urlsafe(32)
        # -P keeps files in the current folder from shadowing modules.
        command = [sys.executable, "-P", "-m", "surefoot_server", "--private", *_NO_LIMITS]
        command += ["--listen=127.0.0.1:0", "--log-level=error"]
        command += [] if workers is None else [f"--workers={workers}"]
        command += [] if data_dir is None else [f"--data-dir={data_dir}"]
        with tempfile.TemporaryFile() as log:
            # In a session of its own, it leaves Ctrl-C to this program.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
                start_new_session=True,
            )
            try:
                line = self._greet()
            except BaseException:
                self.close()
                raise
            if not line.startswith(_READY):
                self.close()
                log.seek(0)
                cause = log.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise ServerError(f"The private server did not start. {cause}", "UNAVAILABLE")
        self.address = line.removeprefix(_READY).strip()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def client(self) -> Client:
        """A new client, for the caller to close."""
        return Client(self.address, token=self.token)

    def close(self) -> None:
        """End the server and its workers, without waiting for jobs."""
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):
            self._process.stdin.write(b"\n")
        self._process.stdin.close()
        try:
            self._process.wait(_SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _greet(self) -> str:
        """Hand over the token by pipe, where no process list shows it, and read the reply."""
        assert self._process.stdin is not None and self._process.stdout is not None
        with suppress(BrokenPipeError):
            self._process.stdin.write(f"{self.token}\n".encode())
        with self._process.stdout as replies:
            return replies.readline().decode()
