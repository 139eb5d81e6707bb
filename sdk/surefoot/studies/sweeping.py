"""Runs a study through a server: the caller's, or a private one on this machine."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from surefoot.client import Client
from surefoot.context import available_cores, checked_time_limit
from surefoot.errors import InvalidProblem
from surefoot.files.reading import load
from surefoot.model.problem import Problem
from surefoot.private_server import PrivateServer
from surefoot.studies.grid import Varied, combinations
from surefoot.studies.results_file import ResultsFile, problem_digest, run_key
from surefoot.studies.run import Run
from surefoot.studies.runners import CallRunner, JobRunner, Runner

Problems = Mapping[str, Problem | Callable[[], Problem]] | Iterable[str | os.PathLike[str]]
_RUNS_AT_A_TIME_ON_A_SERVER = 32
_SECONDS_TO_NOTICE_CANCEL = 0.1


def sweep(
    problems: Problems | Problem,
    vary: Varied,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    output: str | os.PathLike[str] | None = None,
    client: Client | None = None,
    workers: int | None = None,
    on_run: Callable[[Run], None] | None = None,
    cancel: threading.Event | None = None,
    **params: Any,
) -> list[Run]:
    """Solve each problem for every combination of `vary`, in parallel; `params` hold for all.

    `problems` is one problem, file names, or problems by name (or functions that make them, to
    save memory). A value of `vary` is a list, or text such as "0,3,12" or "0.5:1:0.1".

    Returns a `Run` for each, in order; one that fails has the status `error`. With `output`
    they are saved as CSV, and calling again skips those that are done. `on_run` hears of each
    as it ends. Once `cancel` is set, the runs finished so far are returned.
    """
    checked_time_limit(time_limit)
    named, grid = _by_name(problems, solver), combinations(vary)
    if fixed := [name for name in vary if name in params]:
        raise InvalidProblem(f"The parameter {fixed[0]!r} is both varied and fixed.")
    results = None if output is None else ResultsFile(Path(output))
    with ExitStack() as stack:
        kind: type[Runner] = JobRunner
        if client is None:
            workers = workers or available_cores()
            server = stack.enter_context(PrivateServer(workers=workers))
            client, kind = stack.enter_context(server.client()), CallRunner
            # A run waiting behind each worker hides the round trip.
            workers *= 2
        runner = kind(client, solver, time_limit, params)
        study = _Study(runner, results, on_run, cancel or threading.Event())
        return study.run(named, grid, workers or _RUNS_AT_A_TIME_ON_A_SERVER)


@dataclass(frozen=True)
class _Task:
    place: int
    file: str
    params: Mapping[str, Any]
    problem: Problem
    key: str


class _Study:
    """Keeps a bounded number of tasks under way, and records each as it ends."""

    def __init__(
        self,
        runner: Runner,
        results: ResultsFile | None,
        on_run: Callable[[Run], None] | None,
        cancel: threading.Event,
    ) -> None:
        self._runner, self._results, self._on_run, self._cancel = runner, results, on_run, cancel
        self._runs: dict[int, Run] = {}
        self._under_way: dict[Future[Run], _Task] = {}

    def run(
        self, problems: Mapping[str, Any], grid: list[dict[str, Any]], at_a_time: int
    ) -> list[Run]:
        with ThreadPoolExecutor(at_a_time) as pool:
            try:
                for task in self._tasks(problems, grid):
                    self._collect(leaving=at_a_time - 1)
                    if self._cancel.is_set():
                        break
                    future = pool.submit(self._runner.run, task.file, task.problem, task.params)
                    self._under_way[future] = task
                self._collect(leaving=0)
            finally:
                self._runner.abandon()
                if self._results is not None and self._runs:
                    self._results.write(self._in_order())
        return self._in_order()

    def _tasks(self, problems: Mapping[str, Any], grid: list[dict[str, Any]]) -> Iterator[_Task]:
        """The runs still to solve. Those that cannot or need not run are recorded on the way."""
        runner, names_checked = self._runner, False
        finished = self._results.finished if self._results else {}
        for index, (file, origin) in enumerate(problems.items()):
            places = enumerate(grid, index * len(grid))
            try:
                problem = origin() if callable(origin) else origin
            except InvalidProblem as error:
                for place, params in places:
                    self._add(place, Run.failed(file, params, error))
                continue
            if not names_checked:
                runner.check_names(problem, grid[0])
                names_checked = True
            digest = problem_digest(problem) if self._results else ""
            for place, params in places:
                settings = file, digest, runner.solver, runner.time_limit, runner.params, params
                key = run_key(*settings)
                if key in finished:
                    self._add(place, replace(finished[key], params=params))
                else:
                    yield _Task(place, file, params, problem, key)

    def _collect(self, leaving: int) -> None:
        while len(self._under_way) > leaving and not self._cancel.is_set():
            done, _ = wait(self._under_way, _SECONDS_TO_NOTICE_CANCEL, FIRST_COMPLETED)
            for future in done:
                task, run = self._under_way.pop(future), future.result()
                # A run that someone cancelled is unfinished work: resuming does it again.
                if self._results is not None and run.stopped != "cancelled":
                    self._results.record(task.key, run)
                self._add(task.place, run)
            if done and self._results is not None and self._results.is_due:
                self._results.write(self._in_order())

    def _add(self, place: int, run: Run) -> None:
        self._runs[place] = run
        if self._on_run is not None:
            self._on_run(run)

    def _in_order(self) -> list[Run]:
        return [self._runs[place] for place in sorted(self._runs)]


def _by_name(problems: Problems | Problem, solver: str | None) -> Mapping[str, Any]:
    if isinstance(problems, Problem):
        return {problems.name: problems}
    if isinstance(problems, Mapping):
        return problems
    files = [problems] if isinstance(problems, str | os.PathLike) else problems
    return {os.fspath(file): partial(load, file, solver=solver) for file in files}
