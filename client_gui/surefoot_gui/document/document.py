"""A problem with its file and its history."""

from pathlib import Path
from typing import NamedTuple

from surefoot.model.problem import Problem
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.selection import NOTHING, Selection

_ELEMENTS_IN_HISTORY = 50_000_000
_LEAST_STEPS = 20


class Step(NamedTuple):
    """An edit, as the problem it led to. Problems are immutable and share unchanged columns."""

    label: str
    problem: Problem
    selection_before: Selection = NOTHING
    selection_after: Selection = NOTHING


class Document:
    def __init__(self, problem: Problem, path: Path | None = None, origin: Path | None = None):
        self.path = path
        """Where Save writes: a Surefoot file, never one that was imported."""
        self.origin = origin or path
        """The file that the problem was read from."""
        self.question = ""
        """For an example, the question that it answers."""
        self._done = [Step("", problem)]
        self._undone: list[Step] = []
        self._saved: Problem | None = problem

    @property
    def problem(self) -> Problem:
        return self._done[-1].problem

    @property
    def modified(self) -> bool:
        return self.problem is not self._saved

    @property
    def title(self) -> str:
        if self.path is not None:
            return self.path.name
        return self.origin.name if self.origin else self.problem.name or "Untitled"

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if len(self._done) > 1 else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    def apply(self, step: Step) -> None:
        self._done.append(step)
        self._undone.clear()
        size = step.problem.node_count + step.problem.edge_count + 1
        del self._done[: -max(_LEAST_STEPS, _ELEMENTS_IN_HISTORY // size)]

    def undo(self) -> Selection:
        """Take back the last edit, and return what was selected before it."""
        self._undone.append(self._done.pop())
        return self._undone[-1].selection_before

    def redo(self) -> Selection:
        self._done.append(self._undone.pop())
        return self._done[-1].selection_after

    def mark_saved(self, problem: Problem, path: Path) -> None:
        """`problem` may be older than the current one, since saving takes time."""
        self._saved, self.path = problem, path

    def mark_unsaved(self) -> None:
        self._saved = None


def asks_the_same(one: Problem, other: Problem, *, positions_matter: bool = False) -> bool:
    """Whether two states of a document differ at most in what no solver reads.

    Compares columns by identity, so it is instant, and may say no where the values are equal.
    """
    ignored = () if positions_matter else AXES
    parts = ("node_ids", "sources", "targets", "edge_directed", "routes")
    return (
        all(getattr(one, part) is getattr(other, part) for part in parts)
        and (one.solver, one.params, one.time_unit) == (other.solver, other.params, other.time_unit)
        and all(one.edges.get(name) is other.edges.get(name) for name in {*one.edges, *other.edges})
        and all(
            one.nodes.get(name) is other.nodes.get(name)
            for name in {*one.nodes, *other.nodes}.difference(ignored)
        )
    )
