"""What `dynamic-timetable` reads and returns."""

from surefoot.plugin import TIME, Declaration, Field, Kind
from surefoot_plugins.timetables import fields

WORST_TABLE = "worst_scenario"
NOMINAL_COLUMN = "nominal_time"

DECLARATION = Declaration(
    name="dynamic-timetable",
    title="Timetable for several delays",
    question="Which timetable is cheapest among those that recover well from a run of delays?",
    description=(
        "Nodes are events, such as arrivals, departures or the starts of jobs. Edges are "
        "activities, in any network without a cycle. After a delay, events move later, as little "
        "as they must. Limit either how many move or how far they move in all."
    ),
    citation=(
        "S. Cicerone, G. Di Stefano, M. Schachtebeck and A. Schöbel, Dynamic Algorithms for "
        "Recoverable Robustness Problems"
    ),
    objective="Sum of weight × time over the events, or of weight × length over the activities",
    parameters=[
        fields.MAX_DELAY,
        Field(
            "delays",
            Kind.WHOLE,
            "How many different activities may run late (σ).",
            default=1,
            minimum=1,
        ),
        Field(
            "max_affected",
            Kind.WHOLE,
            "The most events that recovery may move (Δ). Give this or max_total_delay.",
            minimum=0,
        ),
        Field(
            "max_total_delay",
            Kind.NUMBER,
            "The most that the delays of all events may add up to (Δ). Give this or max_affected.",
            minimum=0,
            unit=TIME,
        ),
        Field(
            "minimize",
            Kind.CHOICE,
            "Keep events early (P2), or activities short (P1).",
            default="events",
            choices=("events", "activities"),
        ),
        Field(
            "method",
            Kind.CHOICE,
            "auto seeks the cheapest timetable. The others are the paper's: uniform adds the same "
            "slack everywhere, scaled stretches every duration by one factor, and late, for a "
            "line, adds each slack as late as it can.",
            default="auto",
            choices=("auto", "uniform", "scaled", "late"),
            advanced=True,
        ),
        Field(
            "seed",
            Kind.WHOLE,
            "Starts the random choices of the search under max_affected.",
            default=0,
            minimum=0,
            maximum=2**31 - 1,
            advanced=True,
        ),
    ],
    node_attributes=[
        fields.EVENT_WEIGHT,
        Field("earliest", Kind.NUMBER, "The event is planned no earlier.", default=0, unit=TIME),
        *fields.EVENT_LABELS,
    ],
    edge_attributes=[
        fields.DURATION,
        Field(
            "weight",
            Kind.NUMBER,
            "What one unit of the activity's time costs, if activities are minimized.",
            default=1,
            minimum=0,
        ),
    ],
    metrics=[
        *fields.METRICS,
        Field("worst_affected", Kind.WHOLE, "The events that the worst scenario found moves."),
        Field("worst_total_delay", Kind.NUMBER, "Their summed delay.", unit=TIME),
        Field(
            "robustness_proof",
            Kind.TEXT,
            "exact: no scenario is worse than the one found. upper bound: one may be, but a safe "
            "bound shows that none passes the limit.",
        ),
        Field("uniform_slack", Kind.NUMBER, "The slack that uniform adds (s).", unit=TIME),
        Field("scale", Kind.NUMBER, "The factor by which scaled stretches durations (γ)."),
    ],
    node_results=[
        fields.EVENT_TIME,
        Field(
            NOMINAL_COLUMN,
            Kind.NUMBER,
            "The event's time in the best timetable without delays, if activities are minimized.",
            unit=TIME,
        ),
    ],
    edge_results=[fields.SLACK],
    tables={
        fields.CHANGES_TABLE: fields.CHANGES_HELP,
        WORST_TABLE: "The delays of the worst scenario found: each one's edge and size.",
    },
    charts=[fields.DIAGRAM],
    simulates_delays=True,
    has_nominal_plan=True,
)
