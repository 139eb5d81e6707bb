"""The cheapest timetable on any acyclic network that recovers from several delays."""

from collections.abc import Iterable

from surefoot.plugin import Exporter, Reader, hookimpl
from surefoot_plugins.timetables.formats import EXPORTERS, READERS


@hookimpl
def surefoot_readers() -> Iterable[Reader]:
    return READERS


@hookimpl
def surefoot_exporters() -> Iterable[Exporter]:
    return EXPORTERS
