"""Every error Surefoot raises on purpose. Each carries a message fit to show a user."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Elements:
    """Parts of a problem to light up: nodes and routes by id, edges by position."""

    nodes: Sequence[str] = ()
    edges: Sequence[int] = ()
    routes: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", tuple(map(str, self.nodes)))
        object.__setattr__(self, "edges", tuple(map(int, self.edges)))
        object.__setattr__(self, "routes", tuple(map(str, self.routes)))

    def __bool__(self) -> bool:
        return bool(self.nodes or self.edges or self.routes)

    def to_dict(self) -> dict[str, Any]:
        return {"nodes": list(self.nodes), "edges": list(self.edges), "routes": list(self.routes)}


@dataclass(frozen=True)
class Issue:
    """One thing wrong with a problem.

    `field` is `solver`, `params.NAME`, `nodes.NAME`, `edges.NAME`, `routes`, or empty.
    """

    message: str
    field: str = ""
    elements: Elements = Elements()


class SurefootError(Exception):
    """The base of Surefoot's errors."""


class InvalidProblem(SurefootError, ValueError):
    """Bad input. The message is that of the first of `issues`."""

    def __init__(
        self,
        message: str,
        field: str = "",
        *,
        nodes: Iterable[str] = (),
        edges: Iterable[int] = (),
        routes: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        elements = Elements(tuple(nodes), tuple(edges), tuple(routes))
        self.issues: tuple[Issue, ...] = (Issue(message, field, elements),)

    @classmethod
    def of(cls, issues: Sequence[Issue]) -> Self:
        error = cls(issues[0].message)
        error.issues = tuple(issues)
        return error


class InvalidSolution(SurefootError, ValueError):
    """A solution breaks the problem's rules, or is not worth what it claims."""


class SolverFailed(SurefootError):
    """A solver raised, crashed, passed a limit, or gave an answer that failed verification."""


class ServerError(SurefootError):
    """A server could not be reached or refused the call. `code` names the gRPC status."""

    def __init__(self, message: str, code: str = "UNKNOWN") -> None:
        super().__init__(message)
        self.code = code
