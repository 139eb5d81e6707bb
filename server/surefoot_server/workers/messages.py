"""What passes between the server and a worker, and what every kind of worker can do."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from pickle import PickleBuffer
from typing import Any, Protocol

from surefoot.errors import SurefootError
from surefoot.model.solution import Solution
from surefoot.v1 import job_pb2
from surefoot.wire.failures import encode_failure
from surefoot.wire.framing import Buffer
from surefoot.wire.solutions import encode_solution
from surefoot.wire.values import encode_enum
from surefoot_server.limits import Limits


@dataclass(frozen=True)
class Graph:
    """A serialized `Graph`, known by its digest."""

    id: str
    data: Buffer = field(repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        # A view of a request is written out without being copied first.
        return Graph, (self.id, PickleBuffer(self.data))


class Work(Enum):
    LIST_SOLVERS = auto()
    VALIDATE = auto()
    SOLVE = auto()
    VERIFY = auto()
    SIMULATE = auto()


@dataclass(frozen=True)
class Task:
    work: Work
    limits: Limits
    time_limit: float
    request: bytes = b""
    """The call's serialized request, without its graph."""
    graph_id: str = ""
    streams: bool = False
    """Whether anyone listens to progress and improving solutions."""
    trial_seconds: float | None = None
    """Give up, with no answer, after this long."""
    number: int = field(default_factory=itertools.count(1).__next__)


@dataclass(frozen=True)
class GraphFollows:
    """The next `size` bytes on the pipe are a graph."""

    size: int


@dataclass(frozen=True)
class Stop:
    task: int


@dataclass(frozen=True)
class Threads:
    count: int


@dataclass(frozen=True)
class Heartbeat:
    """Only the worker knows the time left, since its clock pauses while kernels compile."""

    seconds_left: float


@dataclass(frozen=True)
class News:
    event: job_pb2.Event
    solution: bytes | None = None


@dataclass(frozen=True)
class Outcome:
    """With neither `reply` nor `failure`, the task was stopped or lost before it had an answer."""

    reply: bytes | None = None
    """The call's serialized response; for a solve, the solution."""
    summary: job_pb2.Job | None = None
    """The solution's status, objective, bound and seconds."""
    failure: job_pb2.Failure | None = None
    trace: str = ""
    lost: str = ""
    """How the worker was lost, if that need not be the task's fault."""

    @classmethod
    def solved(cls, solution: Solution) -> "Outcome":
        summary = job_pb2.Job(
            status=encode_enum(solution.status),
            objective=solution.objective,
            bound=solution.bound,
            seconds=solution.seconds,
        )
        return cls(b"".join(encode_solution(solution)), summary)

    @classmethod
    def failed(cls, error: SurefootError, trace: str = "") -> "Outcome":
        return cls(failure=encode_failure(error), trace=trace)


class WorkerLost(Exception):
    """A worker did not start. The message completes "The worker ..."."""


class Worker(Protocol):
    """Runs one task at a time. Only `run` blocks; the rest may be called from any thread."""

    graph_id: str
    """The graph that it holds from its last task."""

    @property
    def alive(self) -> bool: ...

    def run(self, task: Task, graph: Graph | None) -> Iterator[News | Outcome]:
        """News, then one outcome. `graph` may be None if the worker holds it."""

    def stop(self, task: int) -> None:
        """Ask the task of this number to stop, even before it starts, and kill it if it won't."""

    def set_threads(self, count: int) -> None: ...

    def close(self) -> None: ...
