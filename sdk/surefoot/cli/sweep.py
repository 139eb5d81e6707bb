"""`surefoot sweep`."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from surefoot.cli import options
from surefoot.cli.destinations import check_destination
from surefoot.cli.output import FAILED, INTERRUPTED, notice, say, say_table

if TYPE_CHECKING:
    from surefoot.studies.run import Run


def sweep(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Problems, in any format.")],
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUES",
            help="A parameter and its values: a list (0,3,12), START:STOP:STEP, or both mixed.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save a row a run as CSV. Repeat the command to resume an interrupted sweep.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the objective against the parameters: PNG, SVG or PDF."),
    ] = None,
    restart: Annotated[
        bool, Option("--restart", help="Solve again what an earlier sweep has finished.")
    ] = False,
    workers: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="Runs at a time: by default one a core, or 32 on a server."
        ),
    ] = None,
    solver: options.SolverName = None,
    params: options.Params = None,
    maps: options.Maps = None,
    from_: options.From = None,
    inputs: options.Inputs = None,
    time_limit: options.TimeLimit = None,
    server: options.Server = None,
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Solve every file for every combination of the varied parameters, in parallel."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from surefoot.cli.arguments import parameters
    from surefoot.cli.engines import load_plugins, open_engine
    from surefoot.cli.reading import Reading
    from surefoot.studies import plotting
    from surefoot.studies.grid import combinations
    from surefoot.studies.results_file import forget
    from surefoot.studies.sweeping import sweep as run_sweep

    load_plugins(plugin_dirs)
    reading, varied = Reading.of(from_, inputs, maps), parameters(vary)
    total = len(set(files)) * len(combinations(varied))
    for target in filter(None, (output, plot)):
        check_destination(target, files)
    if plot is not None:
        plotting.check_plot_name(plot)
    if restart and output is not None:
        forget(output)
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("Solving", total=total)
    try:
        with open_engine(server, tls, ca_file, token_file) as engine, bar:
            runs = run_sweep(
                {str(file): partial(reading.load, file, solver, engine) for file in files},
                varied,
                solver=solver,
                time_limit=time_limit,
                output=output,
                client=engine.client,
                workers=workers,
                on_run=lambda _run: bar.advance(task),
                **parameters(params),
            )
    except KeyboardInterrupt:
        notice("Interrupted." + (" Repeat the command to resume." if output else ""))
        raise Exit(INTERRUPTED) from None
    _report(runs, output)
    if plot is not None:
        plotting.plot_runs(runs, plot)
        say(f"Wrote {plot}.")
    raise Exit(FAILED if all(run.error for run in runs) else 0)


def _report(runs: "list[Run]", output: Path | None) -> None:
    from surefoot.cli.summary import shown
    from surefoot.text import count

    if resumed := sum(run.resumed for run in runs):
        notice(f"Kept {count(resumed, 'run')} of an earlier sweep; --restart solves them again.")
    if failed := [run for run in runs if run.error]:
        notice(f"{count(len(failed), 'run')} failed. The first: {failed[0].error}")
    if output is None:
        rows = [
            (run.file, *run.params.values(), run.status, run.objective, run.bound) for run in runs
        ]
        header = ["file", *runs[0].params, "status", "objective", "bound"]
        say_table(header, ([shown(cell) for cell in row] for row in rows), indent=0)
    tally = ", ".join(f"{n} {status}" for status, n in Counter(run.status for run in runs).items())
    say(f"{count(len(runs), 'run')}: {tally}." + (f" Wrote {output}." if output else ""))
