"""The parts of a declaration that both timetable solvers have."""

from surefoot.plugin import TIME, Chart, ChartKind, Field, Kind

MAX_DELAY = Field(
    "max_delay",
    Kind.NUMBER,
    "How late an activity may run (α). With 0, no slack is added and no limit is needed.",
    required=True,
    minimum=0,
    unit=TIME,
)

EVENT_WEIGHT = Field(
    "weight",
    Kind.NUMBER,
    "What it costs to hold the event back by one unit of time, such as its passengers.",
    default=1,
    minimum=0,
)
EVENT_LABELS = (
    Field("trip", Kind.TEXT, "The train that the event belongs to.", advanced=True),
    Field("station", Kind.TEXT, "Where the event takes place.", advanced=True),
    Field("kind", Kind.TEXT, "What the event is, such as arrival or departure.", advanced=True),
    Field(
        "published",
        Kind.NUMBER,
        "The event's time in today's timetable, to compare with.",
        unit=TIME,
        advanced=True,
    ),
    Field(
        "distance",
        Kind.NUMBER,
        "The station's place along the axis of the time-distance diagram.",
        advanced=True,
    ),
)
DURATION = Field(
    "duration",
    Kind.NUMBER,
    "The least time that the activity takes.",
    required=True,
    minimum=0,
    unit=TIME,
)

METRICS = (
    Field("nominal_objective", Kind.NUMBER, "The objective of the best timetable without delays."),
    Field("price_of_robustness", Kind.NUMBER, "The objective over the nominal objective."),
    Field(
        "mean_added_time",
        Kind.NUMBER,
        "The weighted mean time that robustness adds to an event, or to an activity if "
        "activities are minimized.",
        unit=TIME,
    ),
)
EVENT_TIME = Field("time", Kind.NUMBER, "When the event is planned.", unit=TIME)
SLACK = Field("slack", Kind.NUMBER, "The time planned beyond the least duration.", unit=TIME)

CHANGES_TABLE = "timetable"
CHANGES_HELP = "Old and new times, for the events that have a published time."
DIAGRAM = Chart(
    ChartKind.TIME_DISTANCE,
    "Time-distance diagram",
    "diagram",
    {
        "series": "train",
        "time": "time",
        "distance": "distance",
        "place": "station",
        "planned": "planned",
        "node": "event",
    },
    x_label="Time",
    y_label="Station",
)
