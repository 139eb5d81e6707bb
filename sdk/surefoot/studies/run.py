"""One run of a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from surefoot.model.solution import Solution

FAILED_STATUS = "error"


@dataclass(frozen=True)
class Run:
    file: str
    params: Mapping[str, Any]
    """The varied parameters alone."""
    status: str
    """A solution's status, or `error`."""
    objective: float | None = None
    bound: float | None = None
    seconds: float | None = None
    stopped: str = ""
    metrics: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""
    resumed: bool = field(default=False, compare=False)
    """Taken from an earlier sweep to the same file, not solved again."""

    @classmethod
    def solved(cls, file: str, params: Mapping[str, Any], solution: Solution) -> "Run":
        figures = solution.objective, solution.bound, solution.seconds
        stopped = str(solution.stopped or "")
        return cls(file, params, str(solution.status), *figures, stopped, dict(solution.metrics))

    @classmethod
    def failed(cls, file: str, params: Mapping[str, Any], error: Exception) -> "Run":
        return cls(file, params, FAILED_STATUS, error=str(error))
