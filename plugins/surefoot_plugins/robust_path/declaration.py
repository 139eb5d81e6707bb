"""What `robust-path` reads and returns."""

import math

from surefoot.plugin import TIME, Chart, ChartKind, Declaration, Field, Kind

_PARAMETERS = (
    Field("source", Kind.NODE, "Where the trip starts, at that node's earliest.", required=True),
    Field("target", Kind.NODE, "Where the trip ends.", required=True),
    Field(
        "deadline",
        Kind.NUMBER,
        "The latest arrival at the target. It replaces the target's own latest.",
        unit=TIME,
    ),
    Field(
        "limits",
        Kind.NUMBER_MAP,
        "A ceiling on the path's total of any edge attribute, as in limits.load=70. An edge "
        "without the attribute uses none. NAME_deviation is how much more it may use.",
        minimum=0,
    ),
    Field(
        "gamma",
        Kind.NUMBER,
        "The budget: how many edges may run at their worst at once. With a fraction, one more "
        "edge deviates by that share.",
        default=0,
        minimum=0,
    ),
    Field(
        "risk",
        Kind.NUMBER,
        "In place of gamma: the accepted chance of breaking any one limit, as in 0.05, if "
        "deviations are independent and symmetric. A trip with many windows risks more in all.",
        minimum=0,
        maximum=1,
    ),
    Field(
        "deviation_ratio",
        Kind.NUMBER,
        "Gives edges that state no deviation one of this share of their time or use.",
        minimum=0,
    ),
    Field(
        "gamma_per_edge",
        Kind.NUMBER,
        "Lets the budget grow along the path: after k edges it is gamma + k × gamma_per_edge, "
        "rounded up.",
        minimum=0,
        advanced=True,
    ),
    Field(
        "budget",
        Kind.CHOICE,
        "With risk: 'variable' fits the budget to the edges travelled so far. 'fixed' uses one "
        "budget, large enough for the longest possible path.",
        default="variable",
        choices=("variable", "fixed"),
        advanced=True,
    ),
    Field(
        "samples",
        Kind.WHOLE,
        "Drive the robust and the nominal path this many times under random deviations, and "
        "report how often each breaks a limit.",
        default=0,
        minimum=0,
        maximum=1_000_000,
    ),
    Field("seed", Kind.WHOLE, "Fixes the random deviations.", default=0, minimum=0, advanced=True),
    Field(
        "method",
        Kind.CHOICE,
        "All are exact. 'label-setting' extends partial paths. 'decomposition' solves problems "
        "without deviations, and takes one capacity or a deadline alone. 'auto' combines them.",
        default="auto",
        choices=("auto", "label-setting", "decomposition"),
        advanced=True,
    ),
    Field(
        "max_labels",
        Kind.WHOLE,
        "The most partial paths held at once, at up to 125 bytes each. At this cap the answer is "
        "the best path so far, with a bound.",
        default=5_000_000,
        minimum=1,
        maximum=100_000_000,
        advanced=True,
    ),
)

_METRICS = (
    Field("nominal_objective", Kind.NUMBER, "The least cost if nothing deviates."),
    Field("price_of_robustness", Kind.NUMBER, "The cost over nominal_objective."),
    Field("gamma", Kind.NUMBER, "The budget that holds for the whole path."),
    Field("edge_bound", Kind.WHOLE, "With a fixed budget from risk: the most edges of any path."),
    Field("usual_arrival", Kind.NUMBER, "At the target, if nothing deviates.", unit=TIME),
    Field("worst_arrival", Kind.NUMBER, "At the target, at worst within the budget.", unit=TIME),
    Field("samples", Kind.WHOLE, "The number of random trips driven."),
    Field("break_rate", Kind.NUMBER, "The share of random trips that broke a window or limit."),
    Field("nominal_break_rate", Kind.NUMBER, "The same share for the nominal path."),
    Field("largest_gamma", Kind.WHOLE, "When infeasible: the largest whole gamma that works."),
    Field("labels", Kind.WHOLE, "The number of partial paths that the search made."),
)

DECLARATION = Declaration(
    name="robust-path",
    title="Robust route",
    question=(
        "Which is the cheapest route that keeps its time windows and capacities when some legs "
        "run at their worst?"
    ),
    description=(
        "Each edge has a usual time or use, and a deviation that it may add. The route must keep "
        "every limit whichever edges deviate, up to a budget, which can be derived from a risk. "
        "Each limit faces the budget separately. Waiting is free."
    ),
    citation=(
        "Pessoa, Di Puglia Pugliese, Guerriero and Poss, Robust constrained shortest path "
        "problems under budgeted uncertainty"
    ),
    objective="the route's cost",
    parameters=_PARAMETERS,
    node_attributes=(
        Field("earliest", Kind.NUMBER, "Whoever comes sooner waits.", default=0, unit=TIME),
        Field("latest", Kind.NUMBER, "The latest arrival here.", default=math.inf, unit=TIME),
    ),
    edge_attributes=(
        Field("cost", Kind.NUMBER, "What it costs to take the edge.", required=True, minimum=0),
        Field("time", Kind.NUMBER, "The usual travel time.", default=0, minimum=0, unit=TIME),
        Field(
            "time_deviation",
            Kind.NUMBER,
            "How much longer the edge takes at its worst.",
            default=0,
            minimum=0,
            unit=TIME,
        ),
    ),
    metrics=_METRICS,
    tables={
        "stops": "Each stop's window, with the usual and the worst-case arrival, after waiting.",
        "limits": "Each capacity, with the usual and the worst-case use.",
        "worst_scenario": (
            "For the tightest window and for each capacity: the edges that deviate in its worst "
            "case, and by how much."
        ),
    },
    charts=(
        Chart(
            ChartKind.WINDOWS,
            "Arrivals and time windows",
            "arrivals",
            {
                "row": "node",
                "node": "node",
                "start": "usual_arrival",
                "end": "worst_arrival",
                "opens": "earliest",
                "closes": "latest",
                "actual": "arrival",
            },
            x_label="Time",
        ),
        Chart(
            ChartKind.TIME_DISTANCE,
            "Time and distance",
            "journey",
            {
                "series": "trip",
                "time": "time",
                "distance": "stop",
                "place": "node",
                "node": "node",
            },
            x_label="Time",
            y_label="Stop",
        ),
        Chart(
            ChartKind.BARS,
            "Capacity used",
            "capacity_used",
            {"label": "label", "value": "percent"},
            y_label="Percent of the limit",
        ),
    ),
    simulates_delays=True,
    simulates_failures=True,
    has_nominal_plan=True,
)
