"""The calls of `SolverService`. Each takes the request's bytes, so that graphs stay unparsed."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from functools import partial

from google.protobuf.message import Message

from surefoot.errors import InvalidProblem, ServerError
from surefoot.v1 import problem_pb2, solution_pb2
from surefoot.v1 import service_pb2 as pb
from surefoot.wire.failures import decode_failure, decode_issue
from surefoot.wire.framing import Chunks, extended, nested, parse
from surefoot.wire.values import optional
from surefoot_server import store
from surefoot_server.database import Database
from surefoot_server.graphs import Graphs, Request, parse_small
from surefoot_server.jobs import Jobs, no_such_job
from surefoot_server.limits import Limits
from surefoot_server.logs import log
from surefoot_server.scheduler import Scheduler, Solve
from surefoot_server.workers.messages import News, Outcome, Task, Work
from surefoot_server.workers.pool import Assignment

Response = Message | Chunks
_SECONDS_TO_CHECK = 300.0
_LONGEST_REQUEST_ID = 256
_LARGEST_PAGE = 1000
_FIRST_PAGE = str(10**18 - 1)


class Service:
    def __init__(
        self,
        database: Database,
        scheduler: Scheduler,
        limits: Limits,
        on_finish: Callable[[str], None],
    ) -> None:
        self._database, self._scheduler, self._limits = database, scheduler, limits
        self._graphs = Graphs(database)
        self.jobs = Jobs(database, self._graphs, scheduler, limits, on_finish)
        self._solvers: bytes | None = None

    async def list_solvers(self, _data: bytes = b"") -> Response:
        if self._solvers is None:
            task = Task(Work.LIST_SOLVERS, self._limits, _SECONDS_TO_CHECK)
            self._solvers = _reply(await self._scheduler.check(Assignment(task)))
            for sentence in pb.ListSolversResponse.FromString(self._solvers).skipped:
                log("plugin_skipped", logging.WARNING, message=sentence)
        return [self._solvers]

    async def put_graph(self, requests: AsyncIterator[bytes]) -> Response:
        parts = (parse(pb.PutGraphRequest, request).part async for request in requests)
        return pb.PutGraphResponse(graph_id=await self._graphs.put(parts, self._limits))

    async def validate(self, data: bytes) -> Response:
        return [await self._check(Work.VALIDATE, await self._graphs.take_apart(data), [])]

    async def verify(self, data: bytes) -> Response:
        return [await self._check(Work.VERIFY, await self._graphs.take_apart(data), [])]

    async def simulate(self, data: bytes) -> Response:
        return [await self._check(Work.SIMULATE, await self._graphs.take_apart(data), [])]

    async def solve(self, data: bytes) -> Response:
        request = await self._graphs.take_apart(data)
        asked = optional(parse_small(pb.SolveRequest, request.rest), "time_limit")
        news: list[News] = []
        assignment = self._assign(Work.SOLVE, self._limits.time_limit(asked), request, news)
        solve = Solve(assignment, len(request.graph.data), stored=False)
        with self._scheduler.place_in_queue():
            self._scheduler.queue(solve)
        try:
            solution = _reply(await asyncio.shield(solve.outcome))
        except asyncio.CancelledError:
            self._scheduler.cancel(solve)
            raise
        response = pb.SolveResponse(notices=[item.event.message for item in news])
        return extended(response, response.SOLUTION_FIELD_NUMBER, [solution])

    async def submit_job(self, data: bytes) -> Response:
        request = await self._graphs.take_apart(data)
        fields = parse_small(pb.SubmitJobRequest, request.rest)
        if len(fields.request_id) > _LONGEST_REQUEST_ID:
            raise InvalidProblem(
                f"A request id has at most {_LONGEST_REQUEST_ID} characters.", "request_id"
            )
        if fields.request_id and (known := await self.jobs.find(fields.request_id, request)):
            return pb.SubmitJobResponse(job=await self.jobs.get(known))
        self._limits.time_limit(optional(fields, "time_limit"))
        news: list[News] = []
        with self._scheduler.place_in_queue(), self.jobs.storing_ahead(request.graph):
            validation = await self._check(Work.VALIDATE, request, news)
            if issues := pb.ValidateResponse.FromString(validation).issues:
                raise InvalidProblem.of(list(map(decode_issue, issues)))
            # Once stored, the job must be queued even if the caller hangs up.
            job = await asyncio.shield(self._scheduler.spawn(self.jobs.add(fields, request, news)))
        return pb.SubmitJobResponse(job=job)

    async def watch_job(self, data: bytes) -> AsyncIterator[Response]:
        request = parse_small(pb.WatchJobRequest, data)
        async for event, solution in self.jobs.watch(request.job_id, request.after):
            chunks = extended(event, event.SOLUTION_FIELD_NUMBER, [solution] if solution else None)
            yield nested(pb.WatchJobResponse.EVENT_FIELD_NUMBER, chunks)

    async def get_job(self, data: bytes) -> Response:
        request = parse_small(pb.GetJobRequest, data)
        job = await self.jobs.get(request.job_id, request.wait)
        chunks: Chunks = [pb.GetJobResponse(job=job).SerializeToString()]
        if request.with_solution and job.status != solution_pb2.STATUS_UNSPECIFIED:
            solution = await self._database.run(partial(store.read_solution, job_id=job.id))
            if solution is None:
                raise no_such_job(job.id)
            chunks += nested(pb.GetJobResponse.SOLUTION_FIELD_NUMBER, [solution])
        if request.with_problem:
            chunks += nested(pb.GetJobResponse.PROBLEM_FIELD_NUMBER, await self._problem(job.id))
        return chunks

    async def list_jobs(self, data: bytes) -> Response:
        request = parse_small(pb.ListJobsRequest, data)
        token = request.page_token or _FIRST_PAGE
        if not token.isdecimal() or len(token) > len(_FIRST_PAGE):
            raise InvalidProblem("The page token is not one that this server gave.", "page_token")
        size = min(request.page_size or _LARGEST_PAGE, _LARGEST_PAGE)
        rows = await self._database.run(partial(store.list_jobs, before=int(token), most=size + 1))
        response = pb.ListJobsResponse(jobs=[job for _, job in rows[:size]])
        for job in response.jobs:
            if job.HasField("failure"):
                job.failure.ClearField("issues")
        if len(rows) > size:
            response.next_page_token = str(rows[size - 1][0])
        return response

    async def cancel_job(self, data: bytes) -> Response:
        job_id = parse_small(pb.CancelJobRequest, data).job_id
        return pb.CancelJobResponse(job=await self.jobs.cancel(job_id))

    async def delete_job(self, data: bytes) -> Response:
        await self.jobs.delete(parse_small(pb.DeleteJobRequest, data).job_id)
        return pb.DeleteJobResponse()

    async def _problem(self, job_id: str) -> Chunks:
        stored = await self._database.run(partial(store.read_request, job_id=job_id))
        if stored is None:
            raise no_such_job(job_id)
        request, graph = stored
        problem = pb.SubmitJobRequest.FromString(request).problem
        return extended(problem, problem_pb2.Problem.GRAPH_FIELD_NUMBER, [graph])

    async def _check(self, work: Work, request: Request, news: list[News]) -> bytes:
        seconds = min(_SECONDS_TO_CHECK, self._limits.seconds)
        return _reply(await self._scheduler.check(self._assign(work, seconds, request, news)))

    def _assign(self, work: Work, seconds: float, request: Request, news: list[News]) -> Assignment:
        task = Task(work, self._limits, seconds, request.rest, request.graph.id)
        return Assignment(task, request.load_graph, news.append)


def _reply(outcome: Outcome) -> bytes:
    if outcome.failure is not None:
        if outcome.trace:
            log(
                "plugin_failed", logging.WARNING, error=outcome.failure.message, trace=outcome.trace
            )
        raise decode_failure(outcome.failure)
    if outcome.reply is None:
        raise ServerError("The server is shutting down.", "UNAVAILABLE")
    return outcome.reply
