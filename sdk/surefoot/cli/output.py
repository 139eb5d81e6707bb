"""Printing. Whatever comes from a file stays text: no markup, no control characters."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from surefoot.errors import InvalidProblem, SurefootError
from surefoot.text import count

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WIDTH_WITHOUT_TERMINAL = 120


def printable(text: str) -> str:
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def notice(text: str) -> None:
    print(printable(f"Note: {text}"), file=sys.stderr, flush=True)


def report_error(error: SurefootError, place: str = "") -> int:
    """Print the one message, and return the exit status that goes with it."""
    message = str(error)
    if place and not message.startswith(place):
        message = f"{place}: {message}"
    if isinstance(error, InvalidProblem) and len(error.issues) > 1:
        message += f" ({count(len(error.issues) - 1, 'more thing')} to fix after this.)"
    print(printable(f"Error: {message}"), file=sys.stderr, flush=True)
    return BAD_INPUT if isinstance(error, InvalidProblem) else FAILED


def say_json(data: Any) -> None:
    from surefoot.formats.json_files import dump_json

    sys.stdout.flush()
    sys.stdout.buffer.write(dump_json(data))
    sys.stdout.buffer.flush()


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]], indent: int = 2) -> None:
    """An empty `header` gives a table without one."""
    from rich.console import Console
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, show_header=bool(header), pad_edge=False)
    listed = list(rows)
    for title in header or [""] * len(listed[0]):
        table.add_column(Text(printable(title)), overflow="fold")
    for row in listed:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_WITHOUT_TERMINAL)
    with console.capture() as captured:
        console.print(Padding(table, (0, 0, 0, indent), expand=False))
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)
