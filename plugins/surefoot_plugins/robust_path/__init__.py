"""The cheapest path that keeps its time windows and capacities under budgeted uncertainty."""

from surefoot.plugin import Field, Generator, Kind, Lazy, Reader, Solver, hookimpl
from surefoot_plugins.robust_path import rcsp_reader
from surefoot_plugins.robust_path.declaration import DECLARATION
from surefoot_plugins.robust_path.examples import EXAMPLES

_GRID_OPTIONS = (
    Field("side", Kind.WHOLE, "Nodes along each side.", default=25, minimum=2, maximum=2000),
    Field("gamma", Kind.WHOLE, "The problem's budget.", default=3, minimum=0),
    Field(
        "deviation_ratio",
        Kind.NUMBER,
        "Each edge's deviation, as a share of its use.",
        default=0.5,
        minimum=0,
        maximum=1000,
    ),
    Field("seed", Kind.WHOLE, "Fixes the random numbers.", default=0, minimum=0),
)
_WIDTH = Field("width", Kind.NUMBER, "The width of each time window.", default=40, minimum=0)
_CAPACITY_OPTIONS = (
    Field("capacities", Kind.WHOLE, "How many capacities.", default=1, minimum=1, maximum=20),
    Field(
        "room",
        Kind.NUMBER,
        "Where each limit lies: 0 just fits a frugal path, 1 the cheapest.",
        default=0.5,
        minimum=0,
        maximum=1,
    ),
)


@hookimpl
def surefoot_solvers() -> list[Solver]:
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
def surefoot_readers() -> list[Reader]:
    return [
        Reader(
            name="rcsp",
            title="OR-Library resource-constrained shortest path",
            suffixes=(".rcsp",),
            read=rcsp_reader.read,
            recognises=rcsp_reader.recognises,
        )
    ]


@hookimpl
def surefoot_generators() -> list[Generator]:
    return [
        Generator(
            name="window-grid",
            title="A square grid with a time window at every node",
            generate=Lazy(f"{__name__}.generators:window_grid"),
            options=(*_GRID_OPTIONS, _WIDTH),
        ),
        Generator(
            name="capacity-grid",
            title="A square grid with capacities",
            generate=Lazy(f"{__name__}.generators:capacity_grid"),
            options=(*_GRID_OPTIONS, *_CAPACITY_OPTIONS),
        ),
    ]
