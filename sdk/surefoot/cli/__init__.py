"""The `surefoot` command. Commands import the SDK when they run, so that `--help` is quick."""

import io
import os
import sys

import typer

from surefoot.cli import catalogue, jobs, judge, problems, solve, sweep
from surefoot.cli.output import INTERRUPTED, report_error
from surefoot.errors import SurefootError

app = typer.Typer(
    help="Plans that survive disruption: robust timetables, routes and evacuations.",
    epilog="Exit status: 0 answered (infeasible is an answer), 1 failed, 2 bad input or usage.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    solve.solve,
    judge.check,
    judge.simulate,
    problems.convert,
    catalogue.solvers,
    catalogue.formats,
    problems.generate,
    sweep.sweep,
    jobs.jobs,
):
    app.command(short_help=(command.__doc__ or "").partition(".")[0] + ".")(command)


@app.callback(invoke_without_command=True)
def _version(
    version: bool = typer.Option(False, "--version", help="Print the version and exit."),
) -> None:
    if version:
        from importlib import metadata

        print(f"surefoot {metadata.version('surefoot')}")
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # gRPC's own log lines would stand beside our one message.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    try:
        app(prog_name="surefoot")
    except SurefootError as error:
        sys.exit(report_error(error))
    except MemoryError:
        sys.exit(report_error(SurefootError("Out of memory.")))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
