"""Where a command's work is done: in this process, or on a server."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from surefoot import run
from surefoot.cli.arguments import read_token
from surefoot.cli.output import notice
from surefoot.context import Context
from surefoot.declaration import Declaration
from surefoot.errors import InvalidProblem
from surefoot.model.event import Event
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.registry import Offers, add_plugin_folders, registry

if TYPE_CHECKING:
    from surefoot.client import Client, Job


@dataclass(frozen=True)
class Request:
    problem: Problem
    solver: str | None
    params: Mapping[str, Any]
    time_limit: float | None


class Local:
    client = None
    verify = staticmethod(run.verify)
    simulate = staticmethod(run.simulate)

    @cached_property
    def declarations(self) -> Mapping[str, Declaration]:
        return _by_name([solver.declaration for solver in registry().solvers.values()])

    def solve(self, request: Request, on_event: Callable[[Event], None]) -> Solution:
        """Ctrl-C stops the search and keeps its best answer."""
        context = Context(request.time_limit, on_event)
        outcome: Future[Solution] = Future()

        def work() -> None:
            try:
                outcome.set_result(
                    run.run_solver(request.problem, request.solver, request.params, context)
                )
            except BaseException as error:
                outcome.set_exception(error)

        # Python handles signals on the main thread, and never while that runs a kernel.
        threading.Thread(target=work, daemon=True).start()
        try:
            return outcome.result()
        except KeyboardInterrupt:
            context.stop()
            return outcome.result()


class Remote:
    def __init__(self, client: "Client") -> None:
        self.client = client
        self.verify, self.simulate = client.verify, client.simulate

    @cached_property
    def declarations(self) -> Mapping[str, Declaration]:
        return _by_name([solver.declaration for solver in self.client.solvers()])

    def submit(self, request: Request) -> "Job":
        return self.client.submit(
            request.problem, request.solver, time_limit=request.time_limit, **request.params
        )

    def solve(self, request: Request, on_event: Callable[[Event], None]) -> Solution:
        """Ctrl-C cancels the job and keeps its best answer."""
        job = self.submit(request)
        try:
            for event in job.events():
                on_event(event)
        except KeyboardInterrupt:
            job.cancel()
        return job.result()


Engine = Local | Remote


def load_plugins(folders: Sequence[Path] | None) -> None:
    add_plugin_folders(folders or ())
    for failure in registry().failures:
        notice(failure)


@contextmanager
def open_engine(
    server: str | None, tls: bool, ca_file: Path | None, token_file: Path | None
) -> Iterator[Engine]:
    if server is not None:
        with connect(server, tls, ca_file, token_file) as client:
            yield Remote(client)
    elif tls or ca_file or token_file:
        raise InvalidProblem("--tls, --ca-file and --token-file go with --server.")
    else:
        yield Local()


def connect(server: str, tls: bool, ca_file: Path | None, token_file: Path | None) -> "Client":
    from surefoot.client import Client

    return Client(server, token=read_token(token_file), tls=tls, ca_file=ca_file)


def _by_name(declarations: Sequence[Declaration]) -> Mapping[str, Declaration]:
    named = Offers("solver", Declaration)
    named.update({declaration.name: declaration for declaration in declarations})
    return named
