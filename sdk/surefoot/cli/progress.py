"""A live line on the terminal while a solve runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from surefoot.cli.output import notice, printable
from surefoot.model.event import Event, EventKind
from surefoot.text import number


def describe_event(event: Event) -> str:
    figures = (("best", event.objective), ("bound", event.bound))
    parts = [f"{name} {number(value)}" for name, value in figures if value is not None]
    return ", ".join(filter(None, [event.state, *parts, event.message]))


@contextmanager
def live_progress(title: str) -> Iterator[Callable[[Event], None]]:
    """A listener for events. Without a terminal it prints only the notices."""
    console = Console(stderr=True)
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    progress = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = progress.add_task(printable(title))

    def listen(event: Event) -> None:
        if event.kind is EventKind.NOTICE:
            notice(event.message)
        else:
            progress.update(task, description=printable(f"{title}: {describe_event(event)}"))

    if console.is_terminal:
        with progress:
            yield listen
    else:
        yield listen
