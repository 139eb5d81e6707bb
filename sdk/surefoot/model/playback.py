"""What to throw at a plan, and what then happens, as data that a client can draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import Elements
from surefoot.model.json_values import plain
from surefoot.model.table import Table


@dataclass(frozen=True)
class Disruption:
    """The edge at position `edge` runs `delay` late or, if `delay` is None, fails.

    A failure holds from `time` on, or from the start if `time` is None.
    """

    edge: int
    delay: float | None = None
    time: float | None = None

    @property
    def fails(self) -> bool:
        return self.delay is None


@dataclass(frozen=True)
class Scenario:
    """Which plan to play, under which disruptions. Their order is the order they arrive in."""

    disruptions: Sequence[Disruption] = ()
    worst_case: bool = False
    """Let the solver pick the disruptions that hurt the plan most; give none yourself."""
    nominal: bool = False
    """Play the plan that ignores disruption, in place of the solution's."""


class Tone(StrEnum):
    """What a mark means. The client picks the colours."""

    PLAN = "plan"
    """The plan, running as it should."""
    ALTERNATIVE = "alternative"
    """A detour, or a second version of the trip."""
    GOOD = "good"
    """Slack, safety, arrival."""
    WARNING = "warning"
    """A delay, a closing that is near, a full node."""
    BAD = "bad"
    """A failure, a broken limit, someone caught."""
    MUTED = "muted"
    """Closed, abandoned or done with."""


@dataclass(frozen=True)
class Style:
    """One entry of the legend. Legs and states refer to it by position."""

    label: str
    tone: Tone


class _Rows:
    """Equally long columns. A single value in place of a column stands for every row."""

    def __post_init__(self) -> None:
        columns = np.broadcast_arrays(*(np.atleast_1d(values) for values in vars(self).values()))
        for name, values in zip(list(vars(self)), columns, strict=True):
            is_number = name in ("start", "end", "value", "limit")
            object.__setattr__(self, name, values.astype(np.float64 if is_number else np.int32))

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    @classmethod
    def join(cls, parts: Sequence[Any]) -> Any:
        """The rows of all `parts`, in order."""
        names = [column.name for column in fields(cls)]  # type: ignore[arg-type]
        return cls(*(np.concatenate([[], *(getattr(p, name) for p in parts)]) for name in names))

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[float]]) -> Any:
        """From tuples, each with the fields in their order."""
        return cls(*zip(*rows, strict=True)) if rows else cls.join([])

    def to_table(self) -> Table:
        return Table(vars(self))


Values = Array | Sequence[float] | float


@dataclass(frozen=True, eq=False, init=False)
class Legs(_Rows):
    """Mover `mover` goes from node `source` at `start` to node `target` at `end`, along `edge`.

    With `edge` -1 it stands at `source`. A mover's legs are in order of time and do not
    overlap. It shows from its first leg to its last, and between two waits where the first ended.
    """

    mover: Array
    edge: Array
    source: Array
    target: Array
    start: Array
    end: Array
    style: Array

    def __init__(
        self,
        mover: Values,
        edge: Values,
        source: Values,
        target: Values,
        start: Values,
        end: Values,
        style: Values = 0,
    ) -> None:
        vars(self).update(
            mover=mover, edge=edge, source=source, target=target, start=start, end=end, style=style
        )
        self.__post_init__()


@dataclass(frozen=True, eq=False, init=False)
class States(_Rows):
    """The node or edge at position `element` has `style` from `start` until just before `end`.

    Either may be infinite. Where states overlap, the later row shows. `value` is a number to
    show with it (a load, a delay) and `limit` what to hold it against; NaN means none.
    """

    element: Array
    start: Array
    end: Array
    style: Array
    value: Array
    limit: Array

    def __init__(
        self,
        element: Values,
        start: Values,
        end: Values,
        style: Values,
        value: Values = np.nan,
        limit: Values = np.nan,
    ) -> None:
        vars(self).update(
            element=element, start=start, end=end, style=style, value=value, limit=limit
        )
        self.__post_init__()


@dataclass(frozen=True)
class Caption:
    """A sentence on what happens at `time`. It shows until the next one."""

    time: float
    text: str


@dataclass(frozen=True)
class Verdict:
    """Whether the plan did what it promised, and at what cost (None if it never finished)."""

    held: bool
    message: str
    cost: float | None = None
    metrics: Mapping[str, Any] = field(default_factory=dict)
    affected: Elements = Elements()

    def __post_init__(self) -> None:
        object.__setattr__(self, "held", bool(self.held))
        object.__setattr__(self, "cost", plain(self.cost))
        object.__setattr__(self, "metrics", plain(self.metrics))

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "affected": self.affected.to_dict()}


@dataclass(frozen=True, eq=False, kw_only=True)
class Playback:
    """A plan played from `start` to `end`, in the problem's own time unit."""

    verdict: Verdict
    start: float
    end: float
    styles: Sequence[Style]
    movers: Sequence[str] = ()
    """The names of the things that move; `legs.mover` refers to them by position."""
    legs: Legs = field(default_factory=lambda: Legs.join([]))
    node_states: States = field(default_factory=lambda: States.join([]))
    edge_states: States = field(default_factory=lambda: States.join([]))
    captions: Sequence[Caption] = ()
    disruptions: Sequence[Disruption] = ()
    """Those that were applied: for a worst case, the ones the solver picked."""
    tables: Mapping[str, Table] = field(default_factory=dict)
    """Chart data that depends on the scenario. It hides a solution's table of the same name."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.to_dict(),
            "start": plain(self.start),
            "end": plain(self.end),
            "disruptions": [plain(vars(disruption)) for disruption in self.disruptions],
            "styles": [{"label": style.label, "tone": style.tone.value} for style in self.styles],
            "movers": list(self.movers),
            "legs": self.legs.to_table().to_rows(),
            "node_states": self.node_states.to_table().to_rows(),
            "edge_states": self.edge_states.to_table().to_rows(),
            "captions": [plain(vars(caption)) for caption in self.captions],
            "tables": {name: table.to_rows() for name, table in self.tables.items()},
        }
