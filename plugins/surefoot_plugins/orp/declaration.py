"""What the eight solvers read and return."""

from dataclasses import replace
from typing import Any

from surefoot.plugin import TIME, Chart, ChartKind, Declaration, Field, Kind

_SOURCE = Field("source", Kind.NODE, "Where the trip starts.", required=True)
_TARGET = Field("target", Kind.NODE, "Where the trip ends.", required=True)
_LENGTH = Field(
    "length",
    Kind.NUMBER,
    "What it takes to cross the edge: time, distance or cost.",
    required=True,
    unit=TIME,
)
_SAFE = Field("safe", Kind.FLAG, "Whether the edge never fails.", default=False)
_EDGES = (replace(_LENGTH, minimum=0), _SAFE)


def _length(name: str, help_text: str) -> Field:
    return Field(name, Kind.NUMBER, help_text, unit=TIME)


def _method(help_text: str, *choices: str) -> Field:
    choices = ("auto", *choices)
    return Field("method", Kind.CHOICE, help_text, default="auto", choices=choices, advanced=True)


_NOMINAL_LENGTH = _length("nominal_length", "The plan's length if nothing fails.")
_CRITICAL_EDGE = Field(
    "critical_edge",
    Kind.WHOLE,
    "The edge whose failure is the worst case; none if no failure lengthens the trip.",
)
_SHORTEST_RISK = _length(
    "shortest_robust_length",
    "The worst case of the shortest route, to compare; none if the traveller can be stranded.",
)
_PRICE = (
    _length("nominal_objective", "The length of the shortest route."),
    Field("price_of_robustness", Kind.NUMBER, "The objective over the shortest route's length."),
)
_ROUTE_METRICS = (
    _NOMINAL_LENGTH,
    _length("robust_length", "The plan's length in its worst case."),
    _CRITICAL_EDGE,
    _SHORTEST_RISK,
    *_PRICE,
)
_DETOURS = "For each `edge` of the plan that can fail, the `length` of the whole trip if it does."
_TRIP_CHART = Chart(
    ChartKind.TIME_DISTANCE,
    "Progress of the trip",
    "trip",
    {"series": "series", "time": "time", "distance": "progress", "place": "node", "node": "node"},
    x_label="Travelled",
    y_label="Nearer to the target by",
)
_FAILURE_CHART = Chart(
    ChartKind.BARS,
    "The trip under each failure",
    "failures",
    {"label": "name", "value": "length", "edge": "edge"},
    x_label="Edge that fails",
    y_label="Length of the trip",
)


def _declare(**own: Any) -> Declaration:
    shared: dict[str, Any] = {
        "citation": 'Senatore, "Robust Path Planning: Models and Algorithms"',
        "parameters": (_SOURCE, _TARGET),
        "edge_attributes": _EDGES,
        "metrics": _ROUTE_METRICS,
        "tables": {"detours": _DETOURS},
        "charts": (_TRIP_CHART, _FAILURE_CHART),
        "simulates_failures": True,
        "has_nominal_plan": True,
    }
    return Declaration(**(shared | own))


ORP = _declare(
    name="orp",
    title="Safest route against one failure",
    question="Which route arrives soonest in the worst case, if any one edge may turn out closed?",
    description=(
        "The traveller finds a failure only on reaching the edge, and then takes the shortest "
        "way on. A route's robust length is its longest trip under any one failure. Directed "
        "edges may have negative lengths, as long as no cycle is negative."
    ),
    objective="Least robust length",
    parameters=(
        Field("source", Kind.NODE, "Where the trip starts. Leave it out to rate every node."),
        _TARGET,
    ),
    edge_attributes=(_LENGTH, _SAFE),
    node_results=(
        _length("robust_length", "The least robust length from this node to the target."),
        Field("next_edge", Kind.WHOLE, "The edge to take from this node; -1 if there is none."),
    ),
)
