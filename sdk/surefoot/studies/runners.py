"""Has a server solve the runs of a study, from many threads."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from surefoot.client import Client, Job
from surefoot.errors import InvalidProblem, ServerError, SolverFailed
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.studies.run import Run
from surefoot.text import unknown_name


@dataclass
class Runner(ABC):
    client: Client
    solver: str | None
    time_limit: float | None
    params: Mapping[str, Any]

    def check_names(self, problem: Problem, varied: Iterable[str]) -> None:
        """A slip in a name would fail every run, so it fails the sweep before any."""
        solver = self.solver or problem.solver
        if self.solver and self.solver not in self._parameter_names:
            raise InvalidProblem(unknown_name("solver", self.solver, self._parameter_names))
        known = self._parameter_names.get(solver or "")
        for name in (*varied, *self.params):
            if known is not None and name.partition(".")[0] not in known:
                raise InvalidProblem(unknown_name("parameter", name, known))

    def run(self, file: str, problem: Problem, varied: Mapping[str, Any]) -> Run:
        keywords = {**self.params, **varied, "time_limit": self.time_limit, "figures_only": True}
        try:
            return Run.solved(file, varied, self._solve(problem, keywords))
        except (InvalidProblem, SolverFailed) as error:
            return Run.failed(file, varied, error)

    @abstractmethod
    def abandon(self) -> None:
        """End the runs that are under way."""

    @abstractmethod
    def _solve(self, problem: Problem, keywords: dict[str, Any]) -> Solution: ...

    @cached_property
    def _parameter_names(self) -> dict[str, list[str]]:
        declarations = [solver.declaration for solver in self.client.solvers()]
        return {one.name: [field.name for field in one.parameters] for one in declarations}


class CallRunner(Runner):
    """For the study's own server and client: a call costs under half a job's CPU time."""

    def abandon(self) -> None:
        self.client.close()

    def _solve(self, problem: Problem, keywords: dict[str, Any]) -> Solution:
        return self.client.solve(problem, self.solver, **keywords)


@dataclass
class JobRunner(Runner):
    """For a shared server: a job outlasts a lost connection or a restart."""

    _jobs: set[Job] = field(default_factory=set)
    _abandoned: threading.Event = field(default_factory=threading.Event)

    def abandon(self) -> None:
        self._abandoned.set()
        for job in list(self._jobs):
            with suppress(ServerError):
                job.cancel()

    def _solve(self, problem: Problem, keywords: dict[str, Any]) -> Solution:
        job = self.client.submit(problem, self.solver, **keywords)
        self._jobs.add(job)
        try:
            if self._abandoned.is_set():
                job.cancel()
            return job.result()
        finally:
            self._jobs.discard(job)
            # Ten thousand rows should not crowd other people's jobs out of the server's list.
            with suppress(ServerError):
                job.delete()
