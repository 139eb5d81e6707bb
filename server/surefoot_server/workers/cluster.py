"""Workers on a Ray cluster.

Each is an actor that supervises a `WorkerProcess` on its node, so progress, stopping and limits
are the very code that runs on one machine.
"""

import hashlib
import logging
import math
import os
import socket
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError

from surefoot.errors import SurefootError
from surefoot.registry import PLUGIN_PATH_VARIABLE
from surefoot.wire.addresses import split_address
from surefoot_server.logs import log
from surefoot_server.workers.messages import Graph, News, Outcome, Task, WorkerLost
from surefoot_server.workers.process import WorkerProcess

PluginFolder = dict[str, bytes]
"""The content of each one-file plugin, by file name."""

_SMALLEST_SHARED_GRAPH = 32 * 1024
_MOST_SHARED_GRAPHS = 16
_SECONDS_TO_CONNECT = 5
_SECONDS_TO_STOP = 0.9
_SECONDS_BETWEEN_LOOKS = 0.1


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            if address != "auto":
                # Ray itself would keep trying for minutes.
                host, port = split_address(address)
                socket.create_connection((host.strip("[]"), port), _SECONDS_TO_CONNECT).close()
            ray.init(address, log_to_driver=False, logging_level=logging.ERROR)
        except (OSError, RuntimeError, RayError) as error:
            raise SurefootError(f"Cannot join a Ray cluster at {address}: {error}") from None
        self.cores = max(1, int(ray.cluster_resources().get("CPU", 0)))
        folders = filter(None, os.environ.get(PLUGIN_PATH_VARIABLE, "").split(os.pathsep))
        self._plugins = [
            {path.name: path.read_bytes() for path in sorted(Path(folder).glob("*.py"))}
            for folder in dict.fromkeys(folders)
        ]
        # One thread each for the task, for orders such as a stop, and for the sign of life.
        self._actors = ray.remote(num_cpus=1, max_concurrency=3, scheduling_strategy="SPREAD")(
            _Host
        )
        self._shared: dict[str, Any] = {}
        self._lock = threading.Lock()

    def start_worker(self, preload: bool) -> "ClusterWorker":
        """Blocks until some node has a core to spare."""
        actor = self._actors.remote()
        try:
            ray.get(actor.start.remote(version("surefoot"), self._plugins, preload))
        except RayError as error:
            cause = getattr(error, "cause", None) or str(error).strip().rpartition("\n")[2]
            raise WorkerLost(f"did not start on its node: it {cause}") from None
        return ClusterWorker(actor, self)

    def share(self, graph: Graph) -> Any:
        """A large graph goes into Ray's object store, from which each node fetches it once."""
        if len(graph.data) < _SMALLEST_SHARED_GRAPH:
            return graph
        with self._lock:
            if graph.id not in self._shared:
                log("graph_shared", graph=graph.id, bytes=len(graph.data))
            self._shared[graph.id] = self._shared.pop(graph.id, None) or ray.put(graph)
            if len(self._shared) > _MOST_SHARED_GRAPHS:
                del self._shared[next(iter(self._shared))]
            return self._shared[graph.id]

    def close(self) -> None:
        ray.shutdown()


class ClusterWorker:
    """A `Worker` on some node."""

    def __init__(self, actor: Any, cluster: Cluster) -> None:
        self._actor, self._cluster = actor, cluster
        self.graph_id = ""
        self.alive, self._closed = True, False
        self._threads = 0
        self._stopped_task, self._stop_deadline = 0, math.inf
        # Tells of a lost node while the worker is idle, before a job is wasted on it.
        actor.outlive_worker.remote().future().add_done_callback(self._mourn)

    def run(self, task: Task, graph: Graph | None) -> Iterator[News | Outcome]:
        try:
            call = self._actor.run.remote(task, graph and self._cluster.share(graph))
            self.graph_id = task.graph_id
            while isinstance(message := self._await(call, task), News):
                call = self._actor.next_message.remote()
                yield message
        except RayError as error:
            self.alive = False
            message = Outcome(lost=f"was lost with its node or actor ({type(error).__name__})")
        yield message

    def stop(self, task: int) -> None:
        if task != self._stopped_task:
            self._stopped_task, self._stop_deadline = task, time.monotonic() + _SECONDS_TO_STOP
            self._actor.stop.remote(task)

    def set_threads(self, count: int) -> None:
        if count != self._threads:
            self._threads = count
            self._actor.set_threads.remote(count)

    def close(self) -> None:
        self.alive, self._closed = False, True
        if ray.is_initialized():
            with suppress(RayError, ValueError):
                ray.kill(self._actor)

    def _await(self, call: Any, task: Task) -> News | Outcome:
        # A node that has gone silent must not hold up a cancellation.
        while not self._closed and (
            task.number != self._stopped_task or time.monotonic() < self._stop_deadline
        ):
            with suppress(GetTimeoutError):
                message: News | Outcome
                message, survived = ray.get(call, timeout=_SECONDS_BETWEEN_LOOKS)
                self.alive &= survived
                return message
        self.alive = False
        return Outcome()

    def _mourn(self, _call: object) -> None:
        self.alive = False


class _Host:
    """The actor."""

    def start(self, wanted_version: str, plugins: list[PluginFolder], preload: bool) -> None:
        if (installed := version("surefoot")) != wanted_version:
            raise WorkerLost(f"has Surefoot {installed}, and the server {wanted_version}")
        os.environ[PLUGIN_PATH_VARIABLE] = os.pathsep.join(map(_install, plugins))
        self._worker = WorkerProcess(preload)

    def run(self, task: Task, graph: Graph | None) -> tuple[News | Outcome, bool]:
        self._messages = self._worker.run(task, graph)
        return self.next_message()

    def next_message(self) -> tuple[News | Outcome, bool]:
        """With whether the worker is still alive."""
        return next(self._messages), self._worker.alive

    def stop(self, task: int) -> None:
        self._worker.stop(task)

    def set_threads(self, count: int) -> None:
        self._worker.set_threads(count)

    def outlive_worker(self) -> None:
        while self._worker.alive:
            time.sleep(_SECONDS_BETWEEN_LOOKS)


def _install(plugins: PluginFolder) -> str:
    """Write one-file plugins to a folder named by their content, which keeps numba's cache."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "surefoot"
    folder = cache / f"plugins-{hashlib.sha256(repr(plugins).encode()).hexdigest()[:16]}"
    if not folder.is_dir():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            staged = Path(scratch) / "plugins"
            staged.mkdir()
            for name, content in plugins.items():
                (staged / name).write_bytes(content)
            with suppress(OSError):  # Another actor on this node came first.
                staged.rename(folder)
    return str(folder)
