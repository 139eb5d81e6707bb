"""What a plugin can offer: solvers, readers, writers, exporters and generators."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from surefoot.context import Context
from surefoot.declaration import Declaration, Field
from surefoot.instance import Instance
from surefoot.model.playback import Playback, Scenario
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution

if TYPE_CHECKING:
    from surefoot.files.source import Source

_resolved = cache(pkgutil.resolve_name)


@dataclass(frozen=True)
class Lazy:
    """The function `package.module:name`, imported on first use, so listing plugins is quick."""

    target: str

    def load(self) -> Any:
        return _resolved(self.target)

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)


@dataclass(frozen=True)
class Example:
    """A small problem, with positions, that shows why one would want the solver."""

    name: str
    title: str
    question: str
    build: Callable[[], Problem]


@dataclass(frozen=True, kw_only=True)
class Solver:
    declaration: Declaration
    solve: Callable[[Instance, Context], Solution]
    verify: Callable[[Instance, Solution], str | None]
    """Judges a solution from the problem's definition, sharing no search code with `solve`.

    Raises `InvalidSolution`, or returns None or a sentence on what it did not establish. It is
    called for every status but `unknown`, once columns are known to have full length and paths
    to be walks in the graph.
    """
    simulate: Callable[[Instance, Solution, Scenario], Playback]
    """Plays a verified solution that has a plan. Disruptions are of the declared kinds."""
    validate: Callable[[Instance], object] | None = None
    """Raises `InvalidProblem` for what the declaration cannot say. It must be quick."""
    examples: Sequence[Example] = ()

    @property
    def name(self) -> str:
        return self.declaration.name


@dataclass(frozen=True, kw_only=True)
class Reader:
    name: str
    title: str
    suffixes: Sequence[str]
    """Lower-case ends of file names. A further `.gz`, `.bz2` or `.xz` need not be listed."""
    read: Callable[["Source"], Problem]
    options: Sequence[Field] = ()
    recognises: Callable[["Source"], bool] | None = None
    """Tells from `Source.head`, or a folder's content, whether this is the format. Asked when
    the name settles nothing."""


@dataclass(frozen=True, kw_only=True)
class Writer:
    """Saves a problem. `write` returns a sentence for each thing the format could not hold."""

    name: str
    title: str
    suffixes: Sequence[str]
    write: Callable[[Problem, Path], Sequence[str]]


@dataclass(frozen=True)
class Result:
    """A solution with what it answers. `origin` is the file that the problem was read from."""

    problem: Problem
    solution: Solution
    origin: Path | None = None


@dataclass(frozen=True, kw_only=True)
class Exporter:
    """Saves a result. `write` returns a sentence for each thing the format could not hold."""

    name: str
    title: str
    suffixes: Sequence[str]
    write: Callable[[Result, Path], Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Generator:
    """Makes problems from `options`. The same options, seed included, give the same problem."""

    name: str
    title: str
    generate: Callable[[Mapping[str, Any]], Problem]
    options: Sequence[Field] = field(default=())
