"""`surefoot-gui FILE --export out.gif`: a film of the playback, made without a window."""

import argparse
import os
import re
from pathlib import Path

from surefoot.errors import InvalidProblem
from surefoot_gui.playback.film_settings import USUAL_FPS, USUAL_SIZE, FilmSettings


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--theme", choices=("light", "dark"), help="the colours")
    group = parser.add_argument_group("filming a playback, without a display")
    add = group.add_argument
    add("--export", type=Path, metavar="FILM", help="solve, and write the playback as .gif or .mp4")
    add("--example", metavar="NAME", help="film this example in place of FILE")
    add("--solution", type=Path, metavar="FILE", help="play this solution in place of solving")
    add("-s", "--solver", metavar="NAME", help="the solver; by default the file's own")
    add("--time-limit", type=float, metavar="SECONDS", help="stop the search after this long")
    add("--from", dest="from_", metavar="FORMAT", help="the input's format, overriding the guess")
    for flags, metavar, text in (
        (("-p", "--param"), "NAME=VALUE", "set a parameter"),
        (("-i", "--input"), "NAME=VALUE", "set an option of the reader"),
        (("--map",), "SOLVER_ATTR=FILE_ATTR", "read an attribute from another, or =NUMBER"),
        (("--delay",), "EDGE=AMOUNT", "make an edge run late; EDGE is a position or SOURCE-TARGET"),
        (("--fail",), "EDGE[@TIME]", "fail an edge, from the start or from TIME"),
    ):
        add(*flags, action="append", metavar=metavar, help=text)
    add("--worst-case", action="store_true", help="apply the disruptions that hurt the plan most")
    add("--compare", action="store_true", help="beside it, play the plan that ignores disruption")
    width, height = USUAL_SIZE
    add("--size", metavar="WIDTHxHEIGHT", help=f"in pixels (default {width}x{height})")
    add("--seconds", type=float, help="how long the playback runs (default 10 to 30)")
    usual = ", ".join(f"{fps} for {suffix}" for suffix, fps in USUAL_FPS.items())
    add("--fps", type=int, help=f"frames a second (default {usual})")


def export_from_arguments(arguments: argparse.Namespace) -> int:
    """Returns the exit status, or raises `SurefootError`."""
    settings = FilmSettings(_size(arguments.size), arguments.seconds, arguments.fps)
    _check(arguments, settings)
    # Whatever display the environment names may not be there, and none is needed.
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from surefoot_gui.playback.headless import film_without_window

    film_without_window(arguments, settings)
    return 0


def _size(text: str | None) -> tuple[int, int]:
    if text is None:
        return USUAL_SIZE
    match = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", text.strip())
    if match is None:
        raise InvalidProblem(f"--size takes WIDTHxHEIGHT, as in 960x540, not {text!r}.")
    return int(match[1]), int(match[2])


def _check(arguments: argparse.Namespace, settings: FilmSettings) -> None:
    """Whatever can be refused before the wait for a solve."""
    settings.fps_for(arguments.export)
    if not arguments.export.parent.is_dir():
        raise InvalidProblem(f"{arguments.export}: Cannot write it: there is no such folder.")
    if (arguments.file is None) == (arguments.example is None):
        raise InvalidProblem("--export needs one thing to film: a FILE or --example NAME.")
    if arguments.worst_case and (arguments.delay or arguments.fail):
        raise InvalidProblem("Ask for --worst-case or give --delay and --fail, not both.")
