"""The life of a submitted job: stored, queued, run, recorded, watched, cancelled, deleted."""

import asyncio
import logging
import secrets
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from weakref import WeakValueDictionary

from surefoot.errors import ServerError, SolverFailed, SurefootError
from surefoot.model.event import JobState
from surefoot.model.solution import Solution, Status, Stop
from surefoot.run import explain_stop
from surefoot.text import quoted
from surefoot.v1 import job_pb2, service_pb2, solution_pb2
from surefoot.wire.failures import encode_failure
from surefoot.wire.solutions import decode_solution
from surefoot.wire.values import decode_enum, optional
from surefoot_server import store
from surefoot_server.database import Database
from surefoot_server.graphs import Graphs, Request
from surefoot_server.limits import MIB, Limits
from surefoot_server.logs import log
from surefoot_server.scheduler import Scheduler, Solve
from surefoot_server.workers.messages import Graph, News, Outcome, Task, Work
from surefoot_server.workers.pool import Assignment

_SECONDS_BETWEEN_PRUNINGS = 2.0
_SECONDS_BETWEEN_TRIES = 1.0
_LONGEST_NAME = 200


class Jobs:
    """The store is the one source of truth: nobody hears of an event before it is on disk."""

    def __init__(
        self,
        database: Database,
        graphs: Graphs,
        scheduler: Scheduler,
        limits: Limits,
        on_finish: Callable[[str], None],
    ) -> None:
        self._database, self._graphs = database, graphs
        self._scheduler, self._limits = scheduler, limits
        self._on_finish = on_finish
        self._unfinished: dict[str, Solve] = {}
        self._changes: WeakValueDictionary[str, asyncio.Event] = WeakValueDictionary()
        self._suspended = False

    async def resume(self) -> None:
        """Queue again what an earlier server left unfinished."""
        await self._database.run(store.delete_unused_graphs)
        submissions = await self._database.run(store.list_unfinished)
        for submission in submissions:
            self._requeue(submission.job, "The server restarted.")
            self._queue(submission)
        if submissions:
            log("jobs_resumed", count=len(submissions))

    def suspend(self) -> None:
        """Record nothing more, so that what is unfinished now runs again after a restart."""
        self._suspended = True

    async def find(self, request_id: str, request: Request) -> str | None:
        return await self._database.run(
            lambda db: store.find_request(db, request_id, request.rest, request.graph.id)
        )

    @contextmanager
    def storing_ahead(self, graph: Graph) -> Iterator[None]:
        """Write a large graph while its request is being validated, and drop it if that fails."""
        if len(graph.data) < MIB:
            yield
            return
        self._database.run(partial(store.add_graph, graph=graph)).add_done_callback(_log_failure)
        try:
            yield
        except BaseException:
            self._database.run(store.delete_unused_graphs).add_done_callback(_log_failure)
            raise

    async def add(
        self, fields: service_pb2.SubmitJobRequest, request: Request, news: list[News]
    ) -> job_pb2.Job:
        """Store and queue a valid request. `news` is what came of validating it."""
        job = job_pb2.Job(
            id=secrets.token_hex(6),
            name=fields.problem.name[:_LONGEST_NAME],
            solver=fields.solver or fields.problem.solver,
            state=job_pb2.JOB_STATE_QUEUED,
            submitted=time.time(),
        )
        graph = request.graph
        stored_id = await self._database.run(
            lambda db: store.add_job(db, job, fields.request_id, request.rest, graph)
        )
        if stored_id != job.id:
            return await self.get(stored_id)
        log("job_submitted", job=job.id, solver=job.solver, graph_bytes=len(graph.data))
        for item in news:
            self._record_news(job, item)
        self._queue(store.Submission(copy(job), request.rest, graph.id, len(graph.data)))
        return job

    async def get(self, job_id: str, wait: bool = False) -> job_pb2.Job:
        while True:
            change = self._next_change(job_id)
            job = await self._database.run(lambda db: store.read_job(db, job_id))
            if job is None:
                raise no_such_job(job_id)
            if not wait or job.state in store.FINAL_STATES:
                return job
            await change.wait()

    async def watch(self, job_id: str, after: int) -> AsyncIterator[store.StoredEvent]:
        while True:
            change = self._next_change(job_id)
            job, events = await self._database.run(
                partial(store.read_job_and_events, job_id=job_id, after=after)
            )
            if job is None:
                raise no_such_job(job_id)
            for event, solution in events:
                after = event.number
                yield event, solution
            if not events:
                if job.state in store.FINAL_STATES:
                    return
                await change.wait()

    async def cancel(self, job_id: str) -> job_pb2.Job:
        if (solve := self._unfinished.get(job_id)) is not None:
            self._scheduler.cancel(solve)
        return await self.get(job_id, wait=True)

    async def delete(self, job_id: str) -> None:
        await self.cancel(job_id)
        await self._database.run(lambda db: store.delete_job(db, job_id))
        log("job_deleted", job=job_id)

    async def keep_pruning(self, seconds: float, most: int) -> None:
        while True:
            try:
                pruned = await self._database.run(lambda db: store.prune(db, seconds, most))
            except ServerError as error:
                log("store_failed", logging.ERROR, error=str(error))
                pruned = 0
            if pruned:
                log("jobs_pruned", count=pruned)
            await asyncio.sleep(_SECONDS_BETWEEN_PRUNINGS)

    def _queue(self, submission: store.Submission) -> None:
        job = submission.job
        fields = service_pb2.SubmitJobRequest.FromString(submission.request)
        asked = optional(fields, "time_limit")
        # The server may have restarted with a lower limit than the one that admitted the job.
        time_limit = self._limits.time_limit(asked and min(asked, self._limits.seconds))
        task = Task(
            Work.SOLVE,
            self._limits,
            time_limit,
            submission.request,
            submission.graph_id,
            streams=not fields.figures_only,
        )
        assignment = Assignment(
            task,
            partial(self._graphs.get, submission.graph_id),
            on_news=partial(self._record_news, job),
            on_start=partial(self._enter, job, job_pb2.JOB_STATE_RUNNING),
            on_lost=partial(self._requeue, job),
        )
        solve = self._unfinished[job.id] = Solve(assignment, submission.graph_bytes, stored=True)
        solve.outcome.add_done_callback(lambda _: self._scheduler.spawn(self._finish(job, solve)))
        self._scheduler.queue(solve)

    def _requeue(self, job: job_pb2.Job, cause: str) -> None:
        if job.state == job_pb2.JOB_STATE_RUNNING:
            self._enter(job, job_pb2.JOB_STATE_QUEUED, f"{cause} The job runs again.")

    def _record_news(self, job: job_pb2.Job, news: News) -> None:
        job.seconds = news.event.seconds
        for name in ("objective", "bound"):
            if news.event.HasField(name):
                setattr(job, name, getattr(news.event, name))
        self._record(job, news.event, news.solution)

    async def _finish(self, job: job_pb2.Job, solve: Solve) -> None:
        if self._suspended:
            return
        outcome, cancelled = solve.outcome.result(), solve.assignment.stopped
        failure = None if cancelled else outcome.failure
        if failure is None:
            try:
                await self._conclude(job, outcome, cancelled)
            except SurefootError as error:
                failure = encode_failure(SolverFailed(f"The answer was not saved. {error}"))
        if failure is not None:
            await self._fail(job, failure)
        del self._unfinished[job.id]
        state = str(decode_enum(JobState, job, "state"))
        self._on_finish(state)
        log(
            "job_finished",
            logging.WARNING if job.state == job_pb2.JOB_STATE_FAILED else logging.INFO,
            job=job.id,
            solver=job.solver,
            state=state,
            seconds=round(job.seconds, 6),
            error=job.failure.message,
            trace=outcome.trace,
        )

    async def _conclude(self, job: job_pb2.Job, outcome: Outcome, cancelled: bool) -> None:
        if outcome.reply is None:
            outcome = await self._best_so_far(job)
        assert outcome.summary is not None
        _clear_answer(job)
        job.MergeFrom(outcome.summary)
        state = job_pb2.JOB_STATE_CANCELLED if cancelled else job_pb2.JOB_STATE_DONE
        await self._enter(job, state, solution=outcome.reply)

    async def _best_so_far(self, job: job_pb2.Job) -> Outcome:
        """The answer of a cancelled job whose solver gave none."""
        streamed = await self._database.run(lambda db: store.read_solution(db, job.id))
        if streamed is None:
            best = Solution(status=Status.UNKNOWN, solver=job.solver, seconds=job.seconds)
        else:
            best = decode_solution(solution_pb2.Solution.FromString(streamed))
        return Outcome.solved(explain_stop(best, Stop.CANCELLED, 0))

    async def _fail(self, job: job_pb2.Job, failure: job_pb2.Failure) -> None:
        """Keeps trying while the disk is full, since watchers wait for the job to end."""
        _clear_answer(job)
        job.failure.CopyFrom(failure)
        while True:
            with suppress(ServerError):
                return await self._enter(job, job_pb2.JOB_STATE_FAILED, failure.message)
            await asyncio.sleep(_SECONDS_BETWEEN_TRIES)

    def _enter(
        self,
        job: job_pb2.Job,
        state: job_pb2.JobState.ValueType,
        message: str = "",
        solution: bytes | None = None,
    ) -> asyncio.Future[None]:
        job.state = state
        event = job_pb2.Event(
            kind=job_pb2.EVENT_KIND_STATE,
            state=state,
            message=message,
            seconds=job.seconds,
            objective=optional(job, "objective"),
            bound=optional(job, "bound"),
        )
        return self._record(job, event, solution)

    def _record(
        self, job: job_pb2.Job, event: job_pb2.Event, solution: bytes | None
    ) -> asyncio.Future[None]:
        written = self._database.run(
            partial(store.add_event, job=copy(job), event=event, solution=solution)
        )
        written.add_done_callback(_log_failure)
        # Whoever wakes now reads after the write, since the database keeps their order.
        if (change := self._changes.pop(job.id, None)) is not None:
            change.set()
        return written

    def _next_change(self, job_id: str) -> asyncio.Event:
        return self._changes.setdefault(job_id, asyncio.Event())


def no_such_job(job_id: str) -> ServerError:
    return ServerError(
        f"There is no job {quoted(job_id)}. It may have been deleted, or have expired.", "NOT_FOUND"
    )


def _clear_answer(job: job_pb2.Job) -> None:
    for name in ("status", "objective", "bound"):
        job.ClearField(name)


def _log_failure(written: asyncio.Future[None]) -> None:
    if not written.cancelled() and (error := written.exception()) is not None:
        log("store_failed", logging.ERROR, error=str(error))
