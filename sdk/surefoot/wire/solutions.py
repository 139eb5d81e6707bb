"""Solutions, and the events that may carry one."""

from surefoot.errors import InvalidProblem
from surefoot.model.event import Event, EventKind, JobState
from surefoot.model.json_values import entry, plain
from surefoot.model.solution import Path, Solution, Status, Stop
from surefoot.v1 import job_pb2, solution_pb2
from surefoot.wire.columns import decode_results, decode_tables, encode_columns, encode_tables
from surefoot.wire.failures import decode_elements, encode_elements
from surefoot.wire.framing import Chunks
from surefoot.wire.values import (
    decode_entries,
    decode_enum,
    encode_entries,
    encode_enum,
    optional,
)


def encode_solution(solution: Solution) -> Chunks:
    message = solution_pb2.Solution(
        solver=solution.solver,
        status=encode_enum(solution.status),
        objective=solution.objective,
        bound=solution.bound,
        seconds=solution.seconds,
        stopped=encode_enum(solution.stopped),
        message=solution.message,
        metrics=encode_entries(solution.metrics),
        paths=map(_encode_path, solution.paths),
        blame=encode_elements(solution.blame),
        overrides=encode_entries(solution.overrides),
    )
    return [
        message.SerializeToString(),
        *encode_columns(message.NODES_FIELD_NUMBER, solution.nodes),
        *encode_columns(message.EDGES_FIELD_NUMBER, solution.edges),
        *encode_tables(message.TABLES_FIELD_NUMBER, solution.tables),
    ]


def decode_solution(message: solution_pb2.Solution) -> Solution:
    status = decode_enum(Status, message, "status")
    if status is None:
        raise InvalidProblem("The solution is missing, or has no known status.", "solution")
    overrides = decode_entries(message.overrides)
    entry(overrides, "params", dict, None, "'overrides'")
    return Solution(
        solver=message.solver,
        status=status,
        objective=optional(message, "objective"),
        bound=optional(message, "bound"),
        seconds=message.seconds,
        stopped=decode_enum(Stop, message, "stopped"),
        message=message.message,
        metrics=decode_entries(message.metrics),
        nodes=decode_results(message.nodes, "solution.nodes"),
        edges=decode_results(message.edges, "solution.edges"),
        paths=list(map(_decode_path, message.paths)),
        tables=decode_tables(message.tables),
        blame=decode_elements(message.blame),
        overrides=overrides,
    )


def _encode_path(path: Path) -> solution_pb2.Path:
    return solution_pb2.Path(
        id=path.id, nodes=path.nodes, edges=path.edges, values=encode_entries(path.values)
    )


def _decode_path(message: solution_pb2.Path) -> Path:
    return Path(message.id, message.nodes[:], message.edges[:], decode_entries(message.values))


def encode_event(event: Event) -> job_pb2.Event:
    """Without its solution, which a server keeps apart."""
    return job_pb2.Event(
        number=event.number,
        kind=encode_enum(event.kind),
        seconds=event.seconds,
        message=event.message,
        objective=event.objective,
        bound=event.bound,
        state=encode_enum(event.state),
    )


def decode_event(message: job_pb2.Event) -> Event:
    return Event(
        kind=decode_enum(EventKind, message, "kind") or EventKind.PROGRESS,
        seconds=message.seconds,
        message=message.message,
        objective=plain(optional(message, "objective")),
        bound=plain(optional(message, "bound")),
        solution=decode_solution(message.solution) if message.HasField("solution") else None,
        state=decode_enum(JobState, message, "state"),
        number=message.number,
    )
