"""The calls of the service, in the model's terms."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from google.protobuf.message import DecodeError

from surefoot.client.connection import Connection
from surefoot.client.job import Job, JobInfo, job_info
from surefoot.client.sent_graphs import SentGraphs
from surefoot.context import checked_time_limit
from surefoot.declaration import Declaration
from surefoot.errors import InvalidProblem, InvalidSolution, Issue, ServerError, SurefootError
from surefoot.model.event import Event, EventKind
from surefoot.model.playback import Disruption, Playback
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.v1 import declaration_pb2, service_pb2
from surefoot.wire.declarations import decode_declaration
from surefoot.wire.failures import decode_issue
from surefoot.wire.framing import in_parts, nested
from surefoot.wire.playbacks import decode_playback, encode_disruption
from surefoot.wire.problems import decode_problem, encode_graph, encode_problem
from surefoot.wire.solutions import decode_solution, encode_solution
from surefoot.wire.values import encode_entries

_log = logging.getLogger("surefoot")
# Small enough for buffers to be reused, and to pass the lowest limit that a server can have.
_UPLOAD_PART_BYTES = 1_000_000


@dataclass(frozen=True)
class ExampleInfo:
    name: str
    title: str
    question: str
    problem: Problem


@dataclass(frozen=True)
class SolverInfo:
    declaration: Declaration
    examples: Sequence[ExampleInfo]


class Client:
    """A connection to the server at HOST:PORT. Threads may share one.

    `token` defaults to the variable SUREFOOT_TOKEN. With `tls`, the server's certificate must
    be signed by a public authority; `ca_file` names another, and implies `tls`. Any call may
    raise `ServerError`. A large graph is sent once, however many calls use it.
    """

    def __init__(
        self,
        address: str,
        *,
        token: str | None = None,
        tls: bool = False,
        ca_file: str | Path | None = None,
    ) -> None:
        self.address = address
        self._connection = Connection(address, token, tls, ca_file)
        self._graphs = SentGraphs(self._put_graph)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Calls that other threads are waiting in raise `ServerError`. Submitted jobs go on."""
        self._connection.close()

    def solvers(self) -> list[SolverInfo]:
        """What the server offers. Plugins that it skipped go to the `surefoot` logger."""
        response = self._connection.call("ListSolvers", service_pb2.ListSolversRequest())
        for sentence in response.skipped:
            _log.warning("%s", sentence)
        return list(map(_solver_info, response.solvers))

    def solve(
        self,
        problem: Problem,
        solver: str | None = None,
        *,
        time_limit: float | None = None,
        on_event: Callable[[Event], None] | None = None,
        figures_only: bool = False,
        **params: Any,
    ) -> Solution:
        """As `surefoot.solve`. It leaves no job on the server.

        With `figures_only`, the answer has no columns, paths or tables, and nothing is streamed.
        """
        fields = _solving(solver, time_limit, figures_only)
        if on_event is None:
            response = self._ask("Solve", problem, params, **fields)
            for notice in response.notices:
                _log.warning("%s", notice)
            return decode_solution(response.solution)
        job = self.job(self._ask("SubmitJob", problem, params, **fields).job.id)
        try:
            for event in job.events():
                if event.kind is not EventKind.STATE:
                    on_event(event)
            return job.result()
        finally:
            with suppress(ServerError):
                job.delete()

    def validate(self, problem: Problem, solver: str | None = None, **params: Any) -> list[Issue]:
        """As `surefoot.validate`."""
        try:
            response = self._ask("Validate", problem, params, solver=solver)
        except InvalidProblem as error:
            return list(error.issues)
        return list(map(decode_issue, response.issues))

    def verify(self, problem: Problem, solution: Solution, **params: Any) -> str:
        """As `surefoot.verify`."""
        response = self._ask("Verify", problem, params, solution)
        if not response.valid:
            raise InvalidSolution(response.message)
        return str(response.message)

    def simulate(
        self,
        problem: Problem,
        solution: Solution,
        disruptions: Sequence[Disruption] = (),
        *,
        worst_case: bool = False,
        nominal: bool = False,
        **params: Any,
    ) -> Playback:
        """As `surefoot.simulate`."""
        response = self._ask(
            "Simulate",
            problem,
            params,
            solution,
            disruptions=map(encode_disruption, disruptions),
            worst_case=worst_case,
            nominal=nominal,
        )
        return decode_playback(response.playback)

    def submit(
        self,
        problem: Problem,
        solver: str | None = None,
        *,
        time_limit: float | None = None,
        request_id: str | None = None,
        figures_only: bool = False,
        **params: Any,
    ) -> Job:
        """Validate and queue a problem. Submitting again with one `request_id` gives one job.

        `figures_only` is as in `solve`.
        """
        fields = _solving(solver, time_limit, figures_only)
        response = self._ask("SubmitJob", problem, params, request_id=request_id, **fields)
        return self.job(response.job.id)

    def job(self, job_id: str) -> Job:
        return Job(self._connection, job_id)

    def jobs(self) -> list[JobInfo]:
        """Every job that the server keeps, newest first."""
        jobs: list[JobInfo] = []
        request = service_pb2.ListJobsRequest()
        while True:
            page = self._connection.call("ListJobs", request)
            jobs += map(job_info, page.jobs)
            if not page.next_page_token:
                return jobs
            request.page_token = page.next_page_token

    def _ask(
        self,
        method: str,
        problem: Problem,
        params: Mapping[str, Any],
        solution: Solution | None = None,
        **fields: Any,
    ) -> Any:
        """Make a call whose request holds a problem."""
        if not isinstance(problem, Problem):
            raise InvalidProblem(
                f"Expected a Problem, not {type(problem).__name__}: "
                "make one with surefoot.load or Problem.from_dict."
            )
        kind = getattr(service_pb2, f"{method}Request")
        with _encoding():
            rest = [kind(params=encode_entries(params), **fields).SerializeToString()]
            if solution is not None:
                rest += nested(kind.SOLUTION_FIELD_NUMBER, encode_solution(solution))

        def call(graph_id: str | None) -> Any:
            with _encoding():
                first = nested(kind.PROBLEM_FIELD_NUMBER, encode_problem(problem, graph_id))
            return self._connection.call(method, [*first, *rest])

        try:
            return call(self._graphs.id_of(problem))
        except ServerError as error:
            if error.code != "FAILED_PRECONDITION":
                raise
        # The server has dropped the graph. Sent again, it gets the id that it had.
        return call(None)

    def _put_graph(self, problem: Problem) -> str:
        with _encoding():
            graph = encode_graph(problem)
        field = service_pb2.PutGraphRequest.PART_FIELD_NUMBER
        requests = (nested(field, part) for part in in_parts(graph, _UPLOAD_PART_BYTES))
        return str(self._connection.call("PutGraph", requests).graph_id)


def _solving(solver: str | None, time_limit: float | None, figures_only: bool) -> dict[str, Any]:
    seconds = None if time_limit is None else checked_time_limit(time_limit)
    return {"solver": solver, "time_limit": seconds, "figures_only": figures_only}


@contextmanager
def _encoding() -> Iterator[None]:
    """Values that the wire cannot hold, such as broken Unicode, are bad input."""
    try:
        yield
    except SurefootError:
        raise
    except (TypeError, ValueError, OverflowError, RecursionError, DecodeError) as error:
        raise InvalidProblem(f"The request holds a value that cannot be sent: {error}") from error


def _solver_info(message: declaration_pb2.Solver) -> SolverInfo:
    examples = [
        ExampleInfo(example.name, example.title, example.question, decode_problem(example.problem))
        for example in message.examples
    ]
    return SolverInfo(decode_declaration(message.declaration), examples)
