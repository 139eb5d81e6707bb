"""Sets `dynamic-timetable` beside the paper's uniform slack, on Caltrain and on projects."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import surefoot
from benchmarks import harness

CALTRAIN_RUNS = [
    {"max_delay": 5, "delays": delays, **limit}
    for limit in ({"max_total_delay": 30}, {"max_affected": 10})
    for delays in (1, 2)
]
PROJECTS = ("project-30-events", "project-30-two-delays", "project-120-total-delay")
COMPARISON = ["Limit", "Delays", "uniform adds", "auto adds", "Share", "Gap", "First", "Time"]


def _beside_uniform(problem: surefoot.Problem) -> list[object]:
    events: list[surefoot.Event] = []
    uniform = surefoot.solve(problem, method="uniform")
    seconds, best = harness.timed(partial(surefoot.solve, problem, on_event=events.append))
    assert best.objective is not None and best.bound is not None
    first = next((event.seconds for event in events if event.solution), best.seconds)
    plain, ours = (solution.metrics["mean_added_time"] for solution in (uniform, best))
    gap = (best.objective - best.bound) / (best.objective - best.metrics["nominal_objective"])
    params = problem.params
    limit = "max_affected" if "max_affected" in params else "max_total_delay"
    return [
        f"`{limit}={params[limit]}`",
        params.get("delays", 1),
        f"{plain:.1f}",
        f"{ours:.1f}",
        f"{ours / plain:.0%}",
        "proved" if best.status == "optimal" else f"{gap:.1%}",
        harness.duration(first),
        harness.duration(seconds),
    ]


def caltrain(data: Path, runs: Iterable[Mapping[str, Any]]) -> Iterator[list[object]]:
    feed = surefoot.load(data / "data/gtfs/caltrain-2023.zip", options={"model": "network"})
    for params in runs:
        yield _beside_uniform(feed.with_params(params))


def projects(data: Path) -> Iterator[list[object]]:
    for name in PROJECTS:
        problem = surefoot.load(data / "cases" / "large" / f"{name}.json.gz")
        yield [problem.node_count, *_beside_uniform(problem)]


def main() -> None:
    data = harness.parser(__doc__, needs_data=True).parse_args().data
    for example in ("meeting-trains", "building-a-house"):
        surefoot.solve(surefoot.generate(example))
    harness.print_table(
        "Projects (target: proved in 30 s)", ["Events", *COMPARISON], projects(data)
    )
    harness.print_table(
        "A Caltrain weekday (target: robust in 60 s, with a share of 50%)",
        COMPARISON,
        caltrain(data, CALTRAIN_RUNS),
    )


if __name__ == "__main__":
    main()
