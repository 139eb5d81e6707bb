"""Keeps workers warm, hands them tasks, and replaces those that are lost."""

import asyncio
import logging
import threading
from collections import deque
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

from surefoot.errors import SolverFailed
from surefoot_server.logs import log
from surefoot_server.workers.messages import Graph, News, Outcome, Task, Worker, WorkerLost

_MOST_ATTEMPTS = 5
_SECONDS_BEFORE_A_SPARE = 0.3


def _ignore(*_: object) -> None:
    pass


@dataclass(eq=False)
class Assignment:
    """A task with those who want to hear of it."""

    task: Task
    load_graph: Callable[[], Awaitable[Graph]] | None = None
    on_news: Callable[[News], None] = _ignore
    on_start: Callable[[], object] = _ignore
    on_lost: Callable[[str], None] = _ignore
    stopped: bool = field(default=False, init=False)
    threads: int = field(default=1, init=False)
    worker: Worker | None = field(default=None, init=False)
    offer: asyncio.Future[Worker | None] | None = field(default=None, init=False)
    """What it awaits while no worker is idle."""

    def stop(self) -> None:
        self.stopped = True
        if self.worker is not None:
            self.worker.stop(self.task.number)
        elif self.offer is not None and not self.offer.done():
            self.offer.set_result(None)

    def set_threads(self, count: int) -> None:
        self.threads = count
        if self.worker is not None:
            self.worker.set_threads(count)


class Pool:
    """Up to `size` workers, and `spares` more if tasks keep waiting.

    `start_worker` blocks until a worker is ready, and is told whether to preload plugins.
    """

    def __init__(self, start_worker: Callable[[bool], Worker], size: int, spares: int = 0) -> None:
        self._start_worker, self._size, self._spares = start_worker, size, spares
        self._loop = asyncio.get_running_loop()
        # A thread for each worker, since talking to one blocks.
        self._threads = ThreadPoolExecutor(size + spares, "worker")
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._offers: deque[asyncio.Future[Worker | None]] = deque()
        self._starting = self._kept_warm = 0
        self._closed, self._preloads = False, True
        self.lost = 0
        """How many workers have ended."""

    def __len__(self) -> int:
        return len(self._workers)

    def warm_up(self, count: int) -> None:
        """Start workers that import the plugins while they are idle, and keep that many."""
        self._kept_warm = min(count, self._size)
        for _ in range(self._kept_warm):
            self._start(preload=True)

    async def run(self, assignment: Assignment) -> Outcome:
        """Run a task to its end, again if its worker is lost. Stop it rather than cancel this."""
        for _ in range(_MOST_ATTEMPTS):
            try:
                outcome = await self._attempt(assignment)
            except WorkerLost as error:
                outcome = Outcome(lost=str(error))
            if not outcome.lost or assignment.stopped or self._closed:
                return outcome
            # It may have been another plugin's import that did it, so preload no more.
            self._preloads = False
            log("worker_lost", logging.WARNING, cause=outcome.lost)
            assignment.on_lost(f"The worker {outcome.lost}.")
        return Outcome.failed(
            SolverFailed(
                f"The solver crashed, or the machine is out of memory: {_MOST_ATTEMPTS} workers "
                f"in a row were lost. The last one {outcome.lost}."
            )
        )

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.close()
        for offer in self._offers:
            if not offer.done():
                offer.set_result(None)
        self._threads.shutdown(wait=False)

    async def _attempt(self, assignment: Assignment) -> Outcome:
        worker = await self._acquire(assignment)
        if worker is None:
            return Outcome()
        try:
            graph = None
            if assignment.load_graph is not None and worker.graph_id != assignment.task.graph_id:
                graph = await assignment.load_graph()
            if assignment.stopped or self._closed:
                return Outcome()
            assignment.worker = worker
            assignment.on_start()
            worker.set_threads(assignment.threads)
            return await self._loop.run_in_executor(
                self._threads, self._relay, worker, assignment, graph
            )
        finally:
            assignment.worker = None
            self._release(worker)

    def _relay(self, worker: Worker, assignment: Assignment, graph: Graph | None) -> Outcome:
        for message in worker.run(assignment.task, graph):
            if isinstance(message, Outcome):
                break
            self._loop.call_soon_threadsafe(assignment.on_news, message)
        assert isinstance(message, Outcome)
        return message

    async def _acquire(self, assignment: Assignment) -> Worker | None:
        for dead in [worker for worker in self._idle if not worker.alive]:
            self._idle.remove(dead)
            self._release(dead)
        if assignment.stopped or self._closed:
            return None
        if self._idle:
            # The one that holds the graph, else the one used last, which is the warmest.
            holders = [w for w in self._idle if w.graph_id == assignment.task.graph_id]
            worker = (holders or self._idle)[-1]
            self._idle.remove(worker)
            return worker
        offer = assignment.offer = self._loop.create_future()
        self._offers.append(offer)
        self._grow(self._size)
        while not (await asyncio.wait([offer], timeout=_SECONDS_BEFORE_A_SPARE))[0]:
            self._grow(self._size if self._starting else self._size + self._spares)
        return offer.result()

    def _release(self, worker: Worker) -> None:
        if self._closed or not worker.alive:
            worker.close()
            self._workers.discard(worker)
            self.lost += 1
            self._grow(self._size)
        elif (offer := self._next_offer()) is not None:
            offer.set_result(worker)
        else:
            self._idle.append(worker)

    def _next_offer(self) -> asyncio.Future[Worker | None] | None:
        while self._offers:
            if not (offer := self._offers.popleft()).done():
                return offer
        return None

    def _grow(self, most: int) -> None:
        if self._closed:
            return
        waiting = sum(not offer.done() for offer in self._offers)
        present = len(self._workers) + self._starting
        if present < self._kept_warm or (waiting > self._starting and present < most):
            self._start(preload=self._preloads and present < self._kept_warm)

    def _start(self, preload: bool) -> None:
        def start() -> None:
            try:
                started: Worker | WorkerLost = self._start_worker(preload)
            except WorkerLost as error:
                started = error
            with suppress(RuntimeError):  # The server has shut down meanwhile.
                self._loop.call_soon_threadsafe(self._welcome, started)

        self._starting += 1
        # A daemon, since a cluster may never find room for the worker.
        threading.Thread(target=start, daemon=True).start()

    def _welcome(self, started: Worker | WorkerLost) -> None:
        self._starting -= 1
        if not isinstance(started, WorkerLost):
            self._workers.add(started)
            self._release(started)
        elif (offer := self._next_offer()) is not None:
            offer.set_exception(started)
