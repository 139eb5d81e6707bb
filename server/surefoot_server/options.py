"""The command line of `surefoot-server`."""

import argparse
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

NO_PRELOAD_VARIABLE = "SUREFOOT_NO_PRELOAD"


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="surefoot-server",
        description="Serves Surefoot's solvers over gRPC.",
        allow_abbrev=False,
    )
    _add_general(root.add_argument)
    _add_security(root.add_argument_group("security").add_argument)
    _add_limits(root.add_argument_group("limits").add_argument)
    _add_operation(root.add_argument_group("operation").add_argument)
    # For PrivateServer: the token comes on standard input, and anything after it ends the server.
    root.add_argument("--private", action="store_true", help=argparse.SUPPRESS)
    return root


def _add_general(add: Callable[..., Any]) -> None:
    add(
        "--listen",
        default="127.0.0.1:50051",
        metavar="HOST:PORT",
        help="port 0 picks a free one (default: %(default)s)",
    )
    add(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where jobs are kept (default: a temporary folder, removed at exit)",
    )
    add(
        "--workers",
        type=_between(1, 10_000),
        metavar="N",
        help="solves that run at once (default: the cores of the machine or cluster)",
    )
    add(
        "--plugin-dir",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="a folder of one-file plugins; may be repeated",
    )
    add("--ray", metavar="ADDRESS", help="solve on the Ray cluster at this address")


def _add_security(add: Callable[..., Any]) -> None:
    add("--tls-cert", type=Path, metavar="FILE", help="the certificate chain, in PEM form")
    add("--tls-key", type=Path, metavar="FILE", help="its private key, in PEM form")
    add(
        "--token-file",
        type=Path,
        metavar="FILE",
        help="accepted bearer tokens, one a line (default: the variable SUREFOOT_TOKEN, if set)",
    )
    add(
        "--allow-insecure",
        action="store_true",
        help="listen beyond loopback without both TLS and tokens",
    )


def _add_limits(add: Callable[..., Any]) -> None:
    for name, kind, default, metavar, meaning in (
        ("nodes", _between(1), 2_000_000, "N", "nodes of a graph"),
        ("edges", _between(0), 10_000_000, "N", "edges of a graph"),
        ("message", _between(1, 2047), 512, "MIB", "size of a request"),
        ("queue", _between(0), 10_000, "N", "solves that may wait"),
        ("time", _between(0.001, math.inf, float), 86_400, "SECONDS", "time limit of a job"),
    ):
        meaning += " (default: %(default)s)"
        add(f"--max-{name}", type=kind, default=default, metavar=metavar, help=meaning)
    add(
        "--max-memory",
        type=_between(1),
        metavar="MIB",
        help="memory of a job's worker (default: half of this machine's)",
    )


def _add_operation(add: Callable[..., Any]) -> None:
    any_amount = _between(0, math.inf, float)
    for name, kind, default, metavar, meaning in (
        ("keep-days", any_amount, 30, "DAYS", "how long a finished job is kept"),
        ("keep-jobs", _between(1), 100_000, "N", "how many finished jobs are kept"),
        ("drain", any_amount, 8, "SECONDS", "how long running jobs get to finish after SIGTERM"),
    ):
        meaning += " (default: %(default)s)"
        add(f"--{name}", type=kind, default=default, metavar=metavar, help=meaning)
    add("--metrics", metavar="HOST:PORT", help="serve Prometheus metrics over HTTP")
    add(
        "--log-level",
        choices=("debug", "info", "warning", "error"),
        default="info",
        help="debug adds a line for every call (default: %(default)s)",
    )
    add(
        "--no-preload",
        action="store_true",
        default=bool(os.environ.get(NO_PRELOAD_VARIABLE)),
        help=f"start workers and import solvers only when needed (or set {NO_PRELOAD_VARIABLE})",
    )


def _between(least: float, most: float = 2**31 - 1, kind: type = int) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        what = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {least} to {most}")

    return convert
