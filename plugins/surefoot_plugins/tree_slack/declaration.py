"""What `tree-slack` reads and returns."""

from surefoot.plugin import TIME, Chart, ChartKind, Declaration, Field, Kind
from surefoot_plugins.timetables import fields

CURVE_TABLE = "price_curve"

DECLARATION = Declaration(
    name="tree-slack",
    title="Slack on a tree of connections",
    question="Where does slack keep one delay from moving more than a few events, at least cost?",
    description=(
        "Nodes are events, such as arrivals and departures. Edges are activities: drives, stops "
        "and connections. Each event follows at most one other, as on a corridor where slow "
        "trains wait for fast ones. The answer is exact, for millions of events."
    ),
    citation=(
        "G. D'Angelo, G. Di Stefano, A. Navarra and C. M. Pinotti, Recoverable Robust "
        "Timetables: an Algorithmic Approach on Trees"
    ),
    objective="Sum of weight × time over the events",
    parameters=[
        fields.MAX_DELAY,
        Field(
            "max_affected",
            Kind.WHOLE,
            "The most events that one delay may move (Δ).",
            minimum=0,
        ),
        Field(
            "curve_up_to",
            Kind.WHOLE,
            "Also work out the price of robustness for every limit from 0 up to this one.",
            minimum=0,
            maximum=1_000_000,
        ),
    ],
    node_attributes=[
        fields.EVENT_WEIGHT,
        Field(
            "earliest",
            Kind.NUMBER,
            "The earliest time of an event that follows no other.",
            default=0,
            unit=TIME,
        ),
        *fields.EVENT_LABELS,
    ],
    edge_attributes=[fields.DURATION],
    metrics=fields.METRICS,
    node_results=[fields.EVENT_TIME],
    edge_results=[fields.SLACK],
    tables={
        fields.CHANGES_TABLE: fields.CHANGES_HELP,
        CURVE_TABLE: "The least objective and its price for each limit up to `curve_up_to`.",
    },
    charts=[
        fields.DIAGRAM,
        Chart(
            ChartKind.CURVE,
            "Price of robustness",
            CURVE_TABLE,
            {"x": "max_affected", "y": "price_of_robustness"},
            x_label="Events that a delay may move",
            y_label="Price of robustness",
        ),
    ],
    simulates_delays=True,
    has_nominal_plan=True,
)
