"""Errors, as a job records them and as a failed call carries them."""

from surefoot.errors import (
    Elements,
    InvalidProblem,
    InvalidSolution,
    Issue,
    ServerError,
    SolverFailed,
    SurefootError,
)
from surefoot.v1 import job_pb2, problem_pb2, values_pb2

LONG_DETAILS_HEADER = "surefoot-long-details"
LONG_DETAILS_BYTES = 2**20
DETAILS_TRAILER = "grpc-status-details-bin"


class SolverOverran(SolverFailed):
    """A solver passed the memory limit, or ignored the time limit."""


class OverLimit(ServerError):
    """A request is past one of the server's limits."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "RESOURCE_EXHAUSTED")


# A subclass stands before its base.
_ERRORS: dict[job_pb2.FailureKind.ValueType, type[SurefootError]] = {
    job_pb2.FAILURE_KIND_INVALID_PROBLEM: InvalidProblem,
    job_pb2.FAILURE_KIND_INVALID_SOLUTION: InvalidSolution,
    job_pb2.FAILURE_KIND_OVER_LIMIT: OverLimit,
    job_pb2.FAILURE_KIND_SOLVER_OVERRAN: SolverOverran,
    job_pb2.FAILURE_KIND_SOLVER_FAILED: SolverFailed,
}


def encode_failure(error: SurefootError) -> job_pb2.Failure:
    kinds = (kind for kind, known in _ERRORS.items() if isinstance(error, known))
    return job_pb2.Failure(
        kind=next(kinds, job_pb2.FAILURE_KIND_SOLVER_FAILED),
        message=_printable(str(error)),
        issues=map(encode_issue, error.issues if isinstance(error, InvalidProblem) else ()),
    )


def decode_failure(message: job_pb2.Failure) -> SurefootError:
    if message.issues:
        return InvalidProblem.of(list(map(decode_issue, message.issues)))
    return _ERRORS.get(message.kind, SolverFailed)(message.message)


def encode_issue(issue: Issue) -> problem_pb2.Issue:
    return problem_pb2.Issue(
        message=_printable(issue.message),
        field=_printable(issue.field),
        elements=encode_elements(issue.elements),
    )


def decode_issue(message: problem_pb2.Issue) -> Issue:
    return Issue(message.message, message.field, decode_elements(message.elements))


def encode_elements(elements: Elements) -> values_pb2.Elements:
    return values_pb2.Elements(nodes=elements.nodes, edges=elements.edges, routes=elements.routes)


def decode_elements(message: values_pb2.Elements) -> Elements:
    return Elements(message.nodes, message.edges, message.routes)


def _printable(text: str) -> str:
    """Protobuf refuses the lone surrogates that a Python string may hold."""
    return text.encode(errors="replace").decode()
