"""The cheapest timetable on any acyclic network that recovers from several delays."""

from collections.abc import Iterable

from surefoot.plugin import Exporter, Generator, Lazy, Reader, Solver, hookimpl
from surefoot_plugins.dynamic_timetable.declaration import DECLARATION
from surefoot_plugins.dynamic_timetable.examples import EXAMPLES
from surefoot_plugins.dynamic_timetable.generators import GENERATORS
from surefoot_plugins.timetables.formats import EXPORTERS, READERS


@hookimpl
def surefoot_solvers() -> Iterable[Solver]:
    return [
        Solver(
            declaration=DECLARATION,
            validate=Lazy(f"{__name__}.validation:validate"),
            solve=Lazy(f"{__name__}.solver:solve"),
            verify=Lazy(f"{__name__}.verification:verify"),
            simulate=Lazy(f"{__name__}.playback:simulate"),
            examples=EXAMPLES,
        )
    ]


@hookimpl
def surefoot_generators() -> Iterable[Generator]:
    return GENERATORS


@hookimpl
def surefoot_readers() -> Iterable[Reader]:
    return READERS


@hookimpl
def surefoot_exporters() -> Iterable[Exporter]:
    return EXPORTERS
