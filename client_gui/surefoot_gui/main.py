"""The command `surefoot-gui`. Qt is imported only once it is known to work."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from surefoot.errors import InvalidProblem, SurefootError
from surefoot_gui.playback.command import add_export_arguments, export_from_arguments
from surefoot_gui.requirements import require_qt


def parser() -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(
        prog="surefoot-gui",
        description="Draw or open a network, solve it, and watch the plan run.",
    )
    add = arguments.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a file in any supported format")
    add("--server", metavar="HOST:PORT", help="use this server in place of a private one")
    add("--tls", action="store_true", help="encrypt the connection to the server")
    add(
        "--ca-file",
        type=Path,
        metavar="FILE",
        help="trust this certificate authority; implies --tls",
    )
    add(
        "--token-file",
        type=Path,
        metavar="FILE",
        help="the server's token; by default SUREFOOT_TOKEN",
    )
    add(
        "--plugin-dir",
        type=Path,
        action="append",
        metavar="DIR",
        help="load one-file plugins from here",
    )
    add_export_arguments(arguments)
    return arguments


def main(command_line: Sequence[str] | None = None) -> int:
    # gRPC would log the end of a connection, which the window reports in its own words.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    try:
        return _run(parser().parse_args(command_line))
    except SurefootError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InvalidProblem) else 1
    except KeyboardInterrupt:
        return 130


def _run(arguments: argparse.Namespace) -> int:
    from surefoot.registry import add_plugin_folders
    from surefoot_gui.server_settings import ServerSettings

    if arguments.server is None and (arguments.tls or arguments.ca_file or arguments.token_file):
        raise InvalidProblem("--tls, --ca-file and --token-file go with --server.")
    if arguments.file is not None and not arguments.file.exists():
        raise InvalidProblem(f"{arguments.file}: There is no such file.")
    add_plugin_folders(arguments.plugin_dir or ())
    server = None if arguments.server is None else ServerSettings.from_arguments(arguments)
    if server is not None:
        server.connect().close()  # Refuses a bad address or certificate file, and calls nobody.
    require_qt(with_display=not arguments.export)
    if arguments.export:
        return export_from_arguments(arguments)
    _refuse_flags_for_filming(arguments)
    from surefoot_gui.application import run

    return run(arguments.file, server, arguments.theme)


def _refuse_flags_for_filming(arguments: argparse.Namespace) -> None:
    filming = argparse.ArgumentParser()
    add_export_arguments(filming)
    for name, default in vars(filming.parse_args([])).items():
        if name != "theme" and getattr(arguments, name) != default:
            raise InvalidProblem(f"--{name.strip('_').replace('_', '-')} goes with --export.")
