"""`surefoot jobs`."""

from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from surefoot.cli import options
from surefoot.cli.destinations import check_destination
from surefoot.cli.output import say, say_json, say_table
from surefoot.cli.solve import exporter_name, present
from surefoot.errors import InvalidProblem

if TYPE_CHECKING:
    from surefoot.client import Client, Job


class Action(StrEnum):
    LIST = "list"
    WATCH = "watch"
    CANCEL = "cancel"
    FETCH = "fetch"
    DELETE = "delete"


def jobs(
    action: Annotated[
        Action, Argument(metavar="[ACTION]", help="list, watch, cancel, fetch or delete.")
    ] = Action.LIST,
    ids: Annotated[list[str] | None, Argument(metavar="[ID]...", help="The jobs' ids.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="With watch or fetch: save the solution."),
    ] = None,
    as_json: options.Json = False,
    server: Annotated[str, Option(metavar="HOST:PORT", help="The server.")] = "localhost:50051",
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
) -> None:
    """List, watch, cancel, fetch or delete a server's jobs. Fetching waits for the answer."""
    from surefoot.cli.engines import connect
    from surefoot.offers import Result

    if (action is Action.LIST) == bool(ids):
        raise InvalidProblem(f"'jobs {action}' takes {'no' if ids else 'at least one'} job id.")
    if output is not None:
        if action not in (Action.WATCH, Action.FETCH) or len(ids or ()) != 1:
            raise InvalidProblem("-o goes with watching or fetching one job.")
        check_destination(output)
    with connect(server, tls, ca_file, token_file) as client:
        if action is Action.LIST:
            _list(client, as_json)
        for job in map(client.job, ids or ()):
            if action is Action.CANCEL:
                job.cancel()
                say(f"Asked {job.id} to stop.")
            elif action is Action.DELETE:
                job.delete()
                say(f"Deleted {job.id}.")
            else:
                if action is Action.WATCH and not as_json:
                    _watch(job)
                result = Result(job.problem(), job.result())
                present(job.id, result, as_json, output, exporter_name(output, None))


def _list(client: "Client", as_json: bool) -> None:
    from dataclasses import asdict

    from surefoot.cli.summary import shown
    from surefoot.model.json_values import plain

    found = client.jobs()
    if as_json:
        say_json([plain(asdict(job)) for job in found])
    elif not found:
        say("The server has no jobs.")
    else:
        rows = [
            (
                job.id,
                f"{datetime.fromtimestamp(job.submitted):%Y-%m-%d %H:%M}",
                job.solver,
                job.state,
                job.status or "-",
                shown(job.objective),
                job.name,
            )
            for job in found
        ]
        say_table(["Id", "Submitted", "Solver", "State", "Status", "Objective", "Name"], rows, 0)


def _watch(job: "Job") -> None:
    from surefoot.cli.progress import describe_event

    for event in job.events():
        say(f"{event.seconds:7.1f} s  {describe_event(event)}")
