"""A job on a server."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from surefoot.client.connection import Connection
from surefoot.errors import ServerError
from surefoot.model.event import Event, JobState
from surefoot.model.json_values import plain
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution, Status
from surefoot.text import number
from surefoot.v1 import job_pb2, service_pb2
from surefoot.wire.failures import decode_failure
from surefoot.wire.problems import decode_problem
from surefoot.wire.solutions import decode_event, decode_solution
from surefoot.wire.values import decode_enum, optional

RECONNECT_SECONDS = 60.0
"""How long waiting for a job outlasts the absence of its server."""
_RETRY_SECONDS = 0.2
_LONGEST_ATTEMPT = 10.0


@dataclass(frozen=True)
class JobInfo:
    """`objective`, `bound` and `seconds` are those so far. `error` is empty unless it failed."""

    id: str
    name: str
    solver: str
    state: JobState
    submitted: float
    """Seconds since the epoch."""
    status: Status | None
    objective: float | None
    bound: float | None
    seconds: float
    error: str


def job_info(message: job_pb2.Job) -> JobInfo:
    return JobInfo(
        id=message.id,
        name=message.name,
        solver=message.solver,
        state=decode_enum(JobState, message, "state") or JobState.QUEUED,
        submitted=message.submitted,
        status=decode_enum(Status, message, "status"),
        objective=plain(optional(message, "objective")),
        bound=plain(optional(message, "bound")),
        seconds=message.seconds,
        error=message.failure.message,
    )


class Job:
    """From `Client.submit` or `Client.job`. An unknown id raises `ServerError` when used."""

    def __init__(self, connection: Connection, job_id: str) -> None:
        self._connection = connection
        self.id = job_id

    def __repr__(self) -> str:
        return f"<Job {self.id} on {self._connection.address}>"

    def info(self) -> JobInfo:
        return job_info(self._get().job)

    def problem(self) -> Problem:
        """As submitted. The solver and parameters given beside it are in the solution."""
        return decode_problem(self._get(with_problem=True).problem)

    def events(self, after: int = 0) -> Iterator[Event]:
        """The events numbered above `after`, until the job ends.

        If the server restarts, it carries on where it was, and misses nothing.
        """
        outage = _Outage(self._connection)
        while True:
            request = service_pb2.WatchJobRequest(job_id=self.id, after=after)
            try:
                for response in self._connection.stream("WatchJob", request):
                    after = response.event.number
                    yield decode_event(response.event)
                return
            except ServerError as error:
                outage.sit_out(error)

    def result(self, timeout: float | None = None) -> Solution:
        """Wait for the answer, through a restart of the server if need be.

        A cancelled job gives its best answer. A failed one raises what solving would have.
        After `timeout` seconds it raises `TimeoutError`, and the job goes on.
        """
        deadline = None if timeout in (None, math.inf) else time.monotonic() + (timeout or 0)
        outage = _Outage(self._connection)
        while True:
            left = None if deadline is None else deadline - time.monotonic()
            # The last look does not wait, so that even a timeout of 0 gets a finished answer.
            wait = left is None or left > 0
            try:
                response = self._get(left if wait else None, wait=wait, with_solution=True)
            except ServerError as error:
                if not wait:
                    raise
                if error.code != "DEADLINE_EXCEEDED":
                    outage.sit_out(error)
                continue
            if response.job.HasField("failure"):
                raise decode_failure(response.job.failure)
            if not response.HasField("solution"):
                raise TimeoutError(f"Job {self.id} did not finish in {number(timeout or 0)} s.")
            return decode_solution(response.solution)

    def cancel(self) -> None:
        """End the job and keep its best answer. A finished job stays as it is."""
        self._connection.call("CancelJob", service_pb2.CancelJobRequest(job_id=self.id))

    def delete(self) -> None:
        """Remove the job from the server, cancelling it first if need be."""
        self._connection.call("DeleteJob", service_pb2.DeleteJobRequest(job_id=self.id))

    def _get(self, timeout: float | None = None, **wanted: bool) -> Any:
        request = service_pb2.GetJobRequest(job_id=self.id, **wanted)
        return self._connection.call("GetJob", request, timeout)


class _Outage:
    """Decides whether to try a lost server again."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._began = self._last_failure = -math.inf

    def sit_out(self, error: ServerError) -> None:
        """Pause before another try, or raise `error` if there should be none."""
        now = time.monotonic()
        # A call that lasted longer than connecting can take had reached the server.
        if now - self._last_failure > _LONGEST_ATTEMPT:
            self._began = now
        self._last_failure = now
        # A server that stops ends its calls as cancelled.
        lost = error.code in ("UNAVAILABLE", "CANCELLED") and self._connection.has_answered
        if not lost or now - self._began > RECONNECT_SECONDS:
            raise error
        if self._connection.closed.wait(_RETRY_SECONDS):
            raise error
