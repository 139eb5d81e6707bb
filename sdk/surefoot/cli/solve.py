"""`surefoot solve`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from surefoot.cli import options
from surefoot.cli.destinations import solution_files
from surefoot.cli.output import INTERRUPTED, notice, report_error, say, say_json
from surefoot.errors import InvalidProblem, SolverFailed

if TYPE_CHECKING:
    from surefoot.offers import Result


def solve(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Problems, in any format.")],
    solver: options.SolverName = None,
    params: options.Params = None,
    maps: options.Maps = None,
    from_: options.From = None,
    inputs: options.Inputs = None,
    time_limit: options.TimeLimit = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save the solution, in the format its name tells. For several, give a folder.",
        ),
    ] = None,
    to: options.To = None,
    as_json: Annotated[bool, Option("--json", help="Print one solution a line, as JSON.")] = False,
    server: options.Server = None,
    detach: Annotated[
        bool, Option("--detach", help="With --server: submit, print the job's id and return.")
    ] = False,
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Solve problems. Ctrl-C stops a search and keeps its best answer."""
    from surefoot.cli.arguments import parameters
    from surefoot.cli.engines import Remote, Request, load_plugins, open_engine
    from surefoot.cli.progress import live_progress
    from surefoot.cli.reading import Reading
    from surefoot.context import checked_time_limit
    from surefoot.model.solution import Stop
    from surefoot.offers import Result

    load_plugins(plugin_dirs)
    checked_time_limit(time_limit)
    if detach and (server is None or output or as_json):
        raise InvalidProblem("--detach goes with --server, and with neither -o nor --json.")
    reading, given = Reading.of(from_, inputs, maps), parameters(params)
    targets = [(target, exporter_name(target, to)) for target in solution_files(files, output)]
    worst_status = 0
    with open_engine(server, tls, ca_file, token_file) as engine:
        for file, (target, exporter) in zip(files, targets, strict=True):
            try:
                request = Request(reading.load(file, solver, engine), solver, given, time_limit)
                if detach and isinstance(engine, Remote):
                    say(engine.submit(request).id)
                    continue
                with live_progress(file.name) as listener:
                    solution = engine.solve(request, listener)
                overrides = {**solution.overrides, **reading.as_overrides()}
                result = Result(request.problem, replace(solution, overrides=overrides), file)
                present(str(file), result, as_json, target, exporter)
            except (InvalidProblem, SolverFailed) as error:
                worst_status = max(worst_status, report_error(error, str(file)))
                continue
            if solution.stopped is Stop.CANCELLED:
                raise Exit(INTERRUPTED)
            if solution.stopped is Stop.TIME_LIMIT:
                notice(f"{file.name}: Stopped at the time limit; --time-limit SECONDS sets it.")
    raise Exit(worst_status)


def exporter_name(target: Path | None, chosen: str | None) -> str | None:
    """The format to save in. A name with no known ending is saved as JSON."""
    from surefoot.files.reading import formats_for
    from surefoot.registry import registry

    exporters = registry().exporters
    if chosen is not None:
        return exporters[chosen].name
    return None if target is None or formats_for(target, exporters.values()) else "json"


def present(
    title: str, result: "Result", as_json: bool, target: Path | None, exporter: str | None
) -> None:
    from surefoot.cli.summary import say_solution
    from surefoot.files.writing import export

    # Saved first, since a closed pipe ends the printing; printed even if saving fails.
    try:
        for loss in export(result, target, exporter) if target else ():
            notice(loss)
    finally:
        if as_json:
            say_json(result.solution.to_dict())
        else:
            say_solution(title, result.problem, result.solution)
