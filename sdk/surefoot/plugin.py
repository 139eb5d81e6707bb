"""Everything a plugin needs, in one import. Compiled helpers are in `surefoot.kernels`."""

from surefoot.checks import numeric_column, require, require_equal
from surefoot.context import Context
from surefoot.declaration import EDGE, TIME, Chart, ChartKind, Declaration, Field, Kind
from surefoot.errors import Elements, InvalidProblem, InvalidSolution
from surefoot.files.encodings import ENCODING
from surefoot.files.source import Source
from surefoot.hookspecs import hookimpl
from surefoot.instance import Instance
from surefoot.model.column import Column
from surefoot.model.playback import (
    Caption,
    Disruption,
    Legs,
    Playback,
    Scenario,
    States,
    Style,
    Tone,
    Verdict,
)
from surefoot.model.problem import Problem, Route, Shape
from surefoot.model.solution import Path, Solution, Status, Stop
from surefoot.model.table import Table
from surefoot.offers import Example, Exporter, Generator, Lazy, Reader, Result, Solver, Writer

__all__ = [
    "EDGE",
    "ENCODING",
    "TIME",
    "Caption",
    "Chart",
    "ChartKind",
    "Column",
    "Context",
    "Declaration",
    "Disruption",
    "Elements",
    "Example",
    "Exporter",
    "Field",
    "Generator",
    "Instance",
    "InvalidProblem",
    "InvalidSolution",
    "Kind",
    "Lazy",
    "Legs",
    "Path",
    "Playback",
    "Problem",
    "Reader",
    "Result",
    "Route",
    "Scenario",
    "Shape",
    "Solution",
    "Solver",
    "Source",
    "States",
    "Status",
    "Stop",
    "Style",
    "Table",
    "Tone",
    "Verdict",
    "Writer",
    "hookimpl",
    "numeric_column",
    "require",
    "require_equal",
]
