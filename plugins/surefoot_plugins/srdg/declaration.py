"""What the evacuation solver reads and returns."""

import math

from surefoot.plugin import TIME, Chart, ChartKind, Declaration, Field, Kind

# Within these limits every sum of times is exact, in a float too.
LONGEST_TIME = 10**9
LATEST_DEADLINE = 10**15

SEED = Field(
    "seed",
    Kind.WHOLE,
    "Start of the random choices. The same seed gives the same result.",
    default=0,
    minimum=0,
    maximum=2**31 - 1,
    advanced=True,
)

SRDG = Declaration(
    name="srdg",
    title="Evacuation schedule",
    question="How early must we start, who leaves when, and which street is the bottleneck?",
    description=(
        "Schedules vehicles on fixed routes through streets that close, as in a flood. One "
        "vehicle a step may enter a street in each direction. An undirected edge is a narrow "
        "street, used one way at a time. A vehicle takes a place at a junction from its arrival "
        "to its departure, and at the two ends of its route for one step. The lead time is the "
        "least whole number that, added to every deadline, lets all routes finish: 40 means "
        "start 40 steps early, and -15 means there are 15 to spare."
    ),
    citation="Fluschnik, Pucic and Renken, Smooth Routing in Decaying Trees",
    objective="lead time",
    parameters=[
        Field(
            "method",
            Kind.CHOICE,
            "auto is the fastest, at any size. cp-sat puts the whole problem in one model. ilp "
            "is the paper's integer program, and relaxation its linear bound, with no schedule. "
            "path-dp and star-search are the paper's algorithms for small paths and stars.",
            default="auto",
            choices=["auto", "cp-sat", "ilp", "relaxation", "path-dp", "star-search"],
            advanced=True,
        ),
        SEED,
    ],
    node_attributes=[
        Field(
            "capacity",
            Kind.WHOLE,
            "How many vehicles the junction holds at once.",
            default=math.inf,
            minimum=1,
        )
    ],
    edge_attributes=[
        Field(
            "time",
            Kind.WHOLE,
            "Steps it takes to drive the street.",
            required=True,
            minimum=0,
            maximum=LONGEST_TIME,
            unit=TIME,
        ),
        Field(
            "deadline",
            Kind.WHOLE,
            "The last step at which a vehicle may reach the street's far end.",
            required=True,
            minimum=-LATEST_DEADLINE,
            maximum=LATEST_DEADLINE,
            unit=TIME,
        ),
    ],
    reads_routes=True,
    metrics=[
        Field("fits", Kind.FLAG, "Whether this schedule meets the deadlines with no early start."),
        Field(
            "nominal_objective",
            Kind.WHOLE,
            "The lead time if every route had the streets to itself.",
            unit=TIME,
        ),
        Field(
            "price_of_robustness",
            Kind.NUMBER,
            "The lead time over nominal_objective. It says little unless both are positive.",
        ),
        Field("gap", Kind.WHOLE, "The most that a better schedule could save.", unit=TIME),
        Field("last_arrival", Kind.WHOLE, "The step at which the last route ends.", unit=TIME),
    ],
    node_results=[Field("peak_load", Kind.WHOLE, "The most vehicles at the junction at once.")],
    edge_results=[
        Field("vehicles", Kind.WHOLE, "How many routes take the street."),
        Field(
            "slack",
            Kind.WHOLE,
            "Steps from the street's last vehicle to its closing, given the lead time.",
            unit=TIME,
        ),
    ],
    tables={
        "schedule": "For each route: where and when it starts and ends, how long it waits on "
        "the way, and its slack, the least time by which it beats a closing."
    },
    charts=[
        Chart(
            ChartKind.GANTT,
            "Who leaves when",
            "trips",
            {
                "row": "route",
                "start": "departure",
                "end": "arrival",
                "deadline": "deadline",
                "path": "route",
            },
            x_label="Time",
            y_label="Route",
        ),
        Chart(
            ChartKind.TIME_DISTANCE,
            "Traffic through the bottleneck",
            "corridor",
            {
                "series": "series",
                "time": "time",
                "distance": "distance",
                "place": "node",
                "planned": "planned",
                "node": "node",
                "path": "route",
            },
            x_label="Time",
            y_label="Junction",
        ),
    ],
    simulates_delays=True,
    simulates_failures=True,
    has_nominal_plan=True,
)
