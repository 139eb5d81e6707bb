"""News from a running solve."""

from dataclasses import dataclass
from enum import StrEnum

from surefoot.model.solution import Solution


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def finished(self) -> bool:
        return self not in (JobState.QUEUED, JobState.RUNNING)


class EventKind(StrEnum):
    STATE = "state"
    """A server's job entered `state`."""
    PROGRESS = "progress"
    """A new `objective`, `bound` or `message`."""
    SOLUTION = "solution"
    """A better, verified `solution`."""
    NOTICE = "notice"
    """A `message` for the user, such as that kernels are being compiled."""


@dataclass(frozen=True)
class Event:
    """`objective` and `bound` are the best known at `seconds` into the solve."""

    kind: EventKind
    seconds: float = 0.0
    message: str = ""
    objective: float | None = None
    bound: float | None = None
    solution: Solution | None = None
    state: JobState | None = None
    number: int = 0
    """On a server: the event's place in its job, from 1."""
