"""The evacuation ILP against its relaxation: Table 3 of Smooth Routing in Decaying Trees."""

import random
import statistics
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import surefoot
from benchmarks.harness import parser, print_table

_BOTH = {
    "nodes": (8, 12, 16),
    "capacity_share": (0.1, 0.4, 0.7, 1),
    "deadline_share": (0.2, 0.47, 0.73, 1),
}
GRIDS: dict[str, dict[str, Sequence[Any]]] = {
    "star": {**_BOTH, "route_share": (0.5, 1, 1.5, 2)},
    "path": {
        **_BOTH,
        "route_share": (0.5, 0.67, 0.83, 1),
        "length_share": (0.33, 0.44, 0.55, 0.66),
    },
    "town": {"zone": ("A", "B"), "route_share": (0.1, 0.2, 0.3), "flood_speed": (1, 5)},
}
# Mean, standard deviation and median; the paper's maps stand beside our towns.
PUBLISHED_LEAD = {
    "star": (0.998, 0.017, 1.0),
    "path": (0.977, 0.101, 1.0),
    "town": (1.0, 0.0, 1.0),
}
PUBLISHED_TIME = {
    "star": (2.297, 3.840, 1.018),
    "path": (1.560, 1.749, 1.060),
    "town": (0.982, 0.754, 0.918),
}


class Trial(NamedTuple):
    """Lead times are cut off at 0, since a ratio of signed numbers says nothing."""

    optimum: float
    relaxed: float
    alone: float
    """The lead time of the slowest route on empty streets."""
    time_ratio: float | None
    """None if the ILP did not finish."""


def trials(family: str, instances: int, ilp_seconds: float) -> Iterator[Trial]:
    grid = GRIDS[family]
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    random.Random(0).shuffle(settings)
    for seed in range(instances):
        setting = settings[seed % len(settings)]
        problem = surefoot.generate(f"evacuation-{family}", seed=seed, **setting)
        relaxed = surefoot.solve(problem, method="relaxation")
        exact = surefoot.solve(problem, method="ilp", time_limit=ilp_seconds)
        time_ratio = relaxed.seconds / exact.seconds if exact.status == "optimal" else None
        if time_ratio is None:
            exact = surefoot.solve(problem)
        assert exact.status == "optimal"
        leads = (exact.objective, relaxed.bound, exact.metrics["nominal_objective"])
        optimum, bound, alone = (max(0, lead or 0) for lead in leads)
        yield Trial(optimum, bound, alone, time_ratio)


def summary(values: Sequence[float]) -> str:
    return figures((statistics.mean(values), statistics.pstdev(values), statistics.median(values)))


def figures(values: Sequence[float]) -> str:
    return " / ".join(f"{value:.3f}" for value in values)


def lead_row(family: str, results: Sequence[Trial]) -> list[object]:
    ratios = [trial.relaxed / trial.optimum if trial.optimum else 1 for trial in results]
    exact = sum(trial.relaxed == trial.optimum for trial in results)
    above = sum(trial.relaxed > trial.alone for trial in results)
    return [family, len(results), summary(ratios), figures(PUBLISHED_LEAD[family]), exact, above]


def time_row(family: str, results: Sequence[Trial]) -> list[object]:
    ratios = [trial.time_ratio for trial in results if trial.time_ratio is not None]
    return [family, len(ratios), summary(ratios), figures(PUBLISHED_TIME[family])]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--instances", type=int, default=192, help="for each family")
    options.add_argument("--ilp-seconds", type=float, default=1)
    arguments = options.parse_args()
    results = {
        family: list(trials(family, arguments.instances, arguments.ilp_seconds)) for family in GRIDS
    }
    print_table(
        "Lead time of the relaxation over the optimum: mean / standard deviation / median.",
        ["Family", "Instances", "Ours", "Published", "Relaxation exact", "Above one route alone"],
        (lead_row(family, results[family]) for family in GRIDS),
    )
    print_table(
        "Running time of the relaxation over the ILP's: mean / standard deviation / median.",
        ["Family", f"ILP proved in {arguments.ilp_seconds:g} s", "Ours", "Published"],
        (time_row(family, results[family]) for family in GRIDS),
    )


if __name__ == "__main__":
    main()
