"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

SolverName = Annotated[
    str | None,
    Option("--solver", "-s", metavar="NAME", help="The solver; by default the file's own."),
]
Params = Annotated[
    list[str] | None,
    Option(
        "--param",
        "-p",
        metavar="NAME=VALUE",
        help="Set a parameter. limits.load=70 sets one entry of a map; NAME= unsets.",
    ),
]
Maps = Annotated[
    list[str] | None,
    Option(
        "--map",
        metavar="SOLVER_ATTR=FILE_ATTR",
        help="Read an attribute from another of the file's, or =NUMBER for a constant.",
    ),
]
From = Annotated[
    str | None,
    Option("--from", metavar="FORMAT", help="The input's format, overriding the guess."),
]
To = Annotated[
    str | None,
    Option("--to", metavar="FORMAT", help="The output's format, overriding its name."),
]
Inputs = Annotated[
    list[str] | None,
    Option(
        "--input",
        "-i",
        metavar="NAME=VALUE",
        help="Set an option of the reader; 'surefoot formats' lists them.",
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(metavar="SECONDS", help="Stop each search after this long (default 60; inf for never)."),
]
Json = Annotated[bool, Option("--json", help="Print JSON in place of text.")]
Server = Annotated[
    str | None, Option(metavar="HOST:PORT", help="Use this server in place of this machine.")
]
Tls = Annotated[bool, Option("--tls", help="Connect with TLS, trusting the usual authorities.")]
CaFile = Annotated[
    Path | None, Option(metavar="FILE", help="Connect with TLS, trusting this certificate.")
]
TokenFile = Annotated[
    Path | None,
    Option(metavar="FILE", help="Read the server's token from here, not from SUREFOOT_TOKEN."),
]
PluginDirs = Annotated[
    list[Path] | None,
    Option("--plugin-dir", metavar="DIR", help="Also load the one-file plugins in this folder."),
]
