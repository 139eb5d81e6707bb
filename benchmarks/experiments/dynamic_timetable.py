"""The price of robustness against σ on a line, for both limits: figure 4 of the dynamic paper."""

from collections.abc import Iterator

import surefoot
from benchmarks import harness
from surefoot_plugins.dynamic_timetable.paper_methods import line_slack
from surefoot_plugins.dynamic_timetable.task import Rules

MAX_DELAY = 20
LIMIT = 1000
DELAYS = (1, 2, 3, 5, 10, 20, 50)
SECONDS_FOR_AUTO = 4


def rows(events: int, limit: str, minimize: str) -> Iterator[list[object]]:
    line = surefoot.generate("event-line", events=events).with_params(
        {"max_total_delay": None} | {"max_delay": MAX_DELAY, limit: LIMIT, "minimize": minimize}
    )
    for delays in DELAYS:
        theorem = line_slack(Rules(MAX_DELAY, delays, LIMIT, limit == "max_affected", 0.0, LIMIT))
        uniform = surefoot.solve(line, method="uniform", delays=delays)
        best = surefoot.solve(line, delays=delays, time_limit=SECONDS_FOR_AUTO)
        prices = [1 + theorem, *(s.metrics["price_of_robustness"] for s in (uniform, best))]
        least = best.bound / best.metrics["nominal_objective"]
        proof = "proved" if best.status == "optimal" else f"{least:.3f}"
        yield [delays, *(f"{price:.3f}" for price in prices), proof]


def main() -> None:
    harness.parser(__doc__).parse_args()
    header = ["σ", "Paper: 1 + s*", "uniform", "auto", "Bound"]
    harness.print_table(
        "At most 1,000 events move (P2, 1,500 events)", header, rows(1500, "max_affected", "events")
    )
    harness.print_table(
        "Delays add up to at most 1,000 (P1, 300 events)",
        header,
        rows(300, "max_total_delay", "activities"),
    )


if __name__ == "__main__":
    main()
