"""A real server on loopback, for tests.

    with running_server(tmp_path, "--workers", "1") as server, server.client() as client:
        client.solve(problem)

Starting one takes a second or two, so share it among a module's tests where they allow it.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import surefoot

COMMAND = (sys.executable, "-m", "surefoot_server")


class Server:
    """Keeps its jobs in `folder`/data and its log in `folder`/server.log."""

    def __init__(self, folder, *options, env=None):
        self.data_dir = Path(folder) / "data"
        self.log_path = Path(folder) / "server.log"
        self.address = "127.0.0.1:0"
        self._options = list(map(str, options))
        self._env = {**os.environ, "SUREFOOT_TOKEN": "", "SUREFOOT_NO_PRELOAD": "1", **(env or {})}
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.start()

    def start(self):
        """After `kill`, this starts it again on the same port and data."""
        command = [*COMMAND, "--listen", self.address, "--data-dir", self.data_dir, *self._options]
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, text=True, env=self._env
            )
        with self.process.stdout as output:
            line = output.readline()
        assert line.startswith("listening on "), self.log_path.read_text()
        self.address = line.split()[-1]

    def client(self, **options):
        return surefoot.Client(self.address, **options)

    def workers(self):
        """Its live worker processes."""
        children = psutil.Process(self.process.pid).children()
        return [child for child in children if is_running(child)]

    def log(self, event):
        """The log's entries of one kind."""
        lines = self.log_path.read_text().splitlines()
        entries = [json.loads(line) for line in lines if line.startswith('{"time"')]
        return [entry for entry in entries if entry["event"] == event]

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def running_server(folder, *options, env=None):
    server = Server(folder, *options, env=env)
    try:
        yield server
    finally:
        server.kill()


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value
