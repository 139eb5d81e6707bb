"""What the eight solvers read and return."""

from dataclasses import replace
from typing import Any

from surefoot.plugin import EDGE, TIME, Chart, ChartKind, Declaration, Field, Kind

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
    unit=EDGE,
)
_SHORTEST_RISK = _length(
    "shortest_robust_length",
    "The worst case of the shortest route, to compare; none if the traveller can be stranded.",
)
_LEAST_ROBUST_LENGTH = _length(
    "least_robust_length", "The least robust length of any one route; none if it is infinite."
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
    y_label="Progress",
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
        _method(
            "label-setting and label-correcting are the thesis's Algorithms 1 and 2, with a "
            "shortest-path run for every node. They give the same answer, far more slowly.",
            "label-setting",
            "label-correcting",
        ),
    ),
    edge_attributes=(_LENGTH, _SAFE),
    node_results=(
        _length("robust_length", "The least robust length from this node to the target."),
        Field("next_edge", Kind.WHOLE, "The edge to take from this node; -1 if there is none."),
    ),
)

BOUNDED = _declare(
    name="orp-bounded",
    title="Quickest route that keeps a deadline",
    question="Which route is usually quickest, among those that keep a deadline if an edge fails?",
    description="The traveller finds a failure on reaching the edge, as in orp.",
    objective="Least length if nothing fails",
    parameters=(
        _SOURCE,
        _TARGET,
        Field(
            "max_robust_length",
            Kind.NUMBER,
            "The deadline: the longest that the trip may get, whichever one edge fails.",
            required=True,
            unit=TIME,
        ),
    ),
    metrics=(*_ROUTE_METRICS, _LEAST_ROBUST_LENGTH),
)

PARETO = _declare(
    name="orp-pareto",
    title="Speed against safety",
    question="How much usual travel time does each step toward a better worst case cost?",
    description=(
        "Lists every route that no other beats on both its length and its robust length. The "
        "plan is the safest of them."
    ),
    objective="Least robust length",
    parameters=(
        _SOURCE,
        _TARGET,
        _method(
            "edge-removal is the thesis's Algorithm 4: the same front, slower.", "edge-removal"
        ),
    ),
    tables={
        "front": "The `nominal_length`, `robust_length` and `path` of each route worth "
        "considering, quickest first.",
        "detours": _DETOURS,
    },
    charts=(
        Chart(
            ChartKind.FRONT,
            "Speed against safety",
            "front",
            {"x": "nominal_length", "y": "robust_length", "path": "path"},
            x_label="Length if nothing fails",
            y_label="Length in the worst case",
        ),
        _TRIP_CHART,
        _FAILURE_CHART,
    ),
)

MULTI = _declare(
    name="orp-multi",
    title="Safest strategy against several failures",
    question="How should one travel if several edges may fail, one after another?",
    description=(
        "An edge may fail at any moment, even after it was crossed, and is found on reaching it. "
        "The answer is a strategy: the plan, and a path for each set of `failed` edges after "
        "which more may follow. After the last failure the traveller takes the shortest way."
    ),
    objective="Least length in the worst case",
    parameters=(
        _SOURCE,
        _TARGET,
        Field(
            "failures",
            Kind.WHOLE,
            "The most edges that fail during one trip. The work grows steeply with it.",
            required=True,
            minimum=0,
            maximum=200,
        ),
        _method("recursion is the thesis's Algorithm 5, for small networks only.", "recursion"),
    ),
    metrics=(
        _NOMINAL_LENGTH,
        _length(
            "shortest_robust_length",
            "The worst case of always taking the shortest route; none if that can strand the "
            "traveller. Left out if it would take too long to find.",
        ),
        *_PRICE,
    ),
    tables={
        "detours": "For each `edge` of the plan that can fail, the worst `length` of the whole "
        "trip if it is the first to.",
        "worst_case": "Each `edge` that fails in the worst case, and the `time` at which it does.",
        "shortest_worst_case": "The same for one who always takes the shortest route.",
    },
)

LOOKAHEAD = _declare(
    name="orp-lookahead",
    title="Safest route with early warning",
    question="Which route is safest if a failure is signalled some way before one reaches it?",
    description=(
        "The traveller turns off at the first stop that sees the failure. Give either hops or "
        "radius. With network sight the problem is NP-hard, and a stopped search gives a bound."
    ),
    objective="Least robust length",
    parameters=(
        _SOURCE,
        _TARGET,
        Field("hops", Kind.WHOLE, "A failure shows from this many edges before it.", minimum=0),
        Field(
            "radius",
            Kind.NUMBER,
            "A failure shows from this far before it, along the route.",
            minimum=0,
            unit=TIME,
        ),
        Field(
            "sight",
            Kind.CHOICE,
            "Whether hops are counted along the route (path), or along any edges (network).",
            default="path",
            choices=("path", "network"),
        ),
        _method(
            "label-setting is the thesis's Algorithm 6, which can miss the best route.",
            "label-setting",
        ),
    ),
    tables={"detours": f"{_DETOURS} It is first `seen_from` this node."},
)

VITAL_EDGE = _declare(
    name="most-vital-edge",
    title="The edge that matters most",
    question="Which one closure, announced beforehand, lengthens the trip most?",
    description="The plan is the shortest route; the path `replacement` avoids the vital edge.",
    objective="Longest distance after one failure",
    maximizes=True,
    metrics=(_NOMINAL_LENGTH, _CRITICAL_EDGE, *_PRICE),
    edge_results=(_length("replacement_length", "The shortest trip if this edge is closed."),),
    has_nominal_plan=False,
)

GAME = _declare(
    name="orp-game",
    title="Routes against an opponent",
    question="How should one vary the route, if an opponent who knows the habit cuts one edge?",
    description=(
        "The traveller draws a route that no one failure can strand; the opponent draws an edge, "
        "or none. Neither sees the other's draw. A stopped search gives a bound."
    ),
    objective="Least expected length against the best opponent",
    metrics=(
        Field(
            "pure_equilibrium",
            Kind.FLAG,
            "Whether one route and one edge are best against each other, so that secrecy is of "
            "no use to either side.",
        ),
        _length("most_vital_length", "The trip if the opponent had to choose first."),
        _LEAST_ROBUST_LENGTH,
        _length("nominal_length", "The expected length if nothing fails."),
        *_PRICE,
    ),
    tables={
        "traveller": "Each `path` with its `name`, `probability`, `nominal_length` "
        "and `robust_length`.",
        "opponent": "Each `edge`, with its `name` and `probability`. With what is left of 1, no "
        "edge fails. This strategy proves the bound.",
    },
    charts=(
        Chart(
            ChartKind.BARS,
            "The traveller's strategy",
            "traveller",
            {"label": "name", "value": "probability", "path": "path"},
            x_label="Route",
            y_label="Probability",
        ),
        Chart(
            ChartKind.BARS,
            "The opponent's strategy",
            "opponent",
            {"label": "name", "value": "probability", "edge": "edge"},
            x_label="Edge to cut",
            y_label="Probability",
        ),
        _TRIP_CHART,
        replace(_FAILURE_CHART, y_label="Expected length of the trip"),
    ),
)

STOCHASTIC = _declare(
    name="orp-stochastic",
    title="Quickest route on average",
    question="Which route is quickest on average, given each edge's chance of being closed?",
    description=(
        "At most one edge fails, and is found on reaching it. Worst cases count only failures "
        "whose chance is above 0. The problem is NP-hard, and a stopped search gives a bound."
    ),
    objective="Least expected length",
    edge_attributes=(
        *_EDGES,
        Field(
            "failure_probability",
            Kind.NUMBER,
            "The chance that this is the one edge that fails. Together they are at most 1.",
            default=0,
            minimum=0,
            maximum=1,
        ),
    ),
    metrics=(
        *_ROUTE_METRICS,
        _length(
            "shortest_expected_length",
            "The shortest route's expected length; none if the traveller can be stranded.",
        ),
    ),
    tables={"detours": f"{_DETOURS} That has the given `probability`."},
)
