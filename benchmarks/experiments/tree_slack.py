"""The price of robustness against Δ on random trees and corridors: section 6 of the tree paper."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace

import surefoot
from benchmarks import harness

LIMITS = (1, 2, 5, 11, 50, 136, 500, 966, 3000)
MAX_DELAYS = (1, 5, 9)
SEEDS = range(5)


def families() -> dict[str, list[surefoot.Problem]]:
    trees = {
        f"Random{events}": [surefoot.generate("random-tree", events=events, seed=s) for s in SEEDS]
        for events in (1000, 3000, 5000)
    }
    corridors = [surefoot.generate("corridor", stations=48, trains=68, seed=s) for s in SEEDS]
    return {**trees, "Corridor": list(map(_from_time_zero, corridors))}


def _from_time_zero(problem: surefoot.Problem) -> surefoot.Problem:
    """The paper counts time from the root, not from midnight."""
    return replace(problem, nodes={"weight": problem.nodes["weight"]})


def _prices(problems: Sequence[surefoot.Problem], max_delay: int, limit: int) -> list[float]:
    solutions = (surefoot.solve(p, max_delay=max_delay, max_affected=limit) for p in problems)
    return [solution.metrics["price_of_robustness"] for solution in solutions]


def price_rows(problems: dict[str, list[surefoot.Problem]]) -> Iterator[list[object]]:
    for name, family in problems.items():
        for max_delay in MAX_DELAYS:
            means = (statistics.mean(_prices(family, max_delay, limit)) for limit in LIMITS)
            yield [name, max_delay, *(f"{mean:.3f}" for mean in means)]


def free_rows(problems: dict[str, list[surefoot.Problem]]) -> Iterator[list[object]]:
    for name, family in problems.items():
        reaches = []
        for problem in family:
            worst = surefoot.simulate(
                problem, surefoot.solve(problem), worst_case=True, nominal=True
            )
            reaches.append(worst.verdict.metrics["affected"])
        events = round(statistics.mean(problem.node_count for problem in family))
        spread = statistics.stdev(_prices(family, 9, 11))
        yield [name, events, min(reaches), max(reaches), f"{spread:.3f}"]


def main() -> None:
    harness.parser(__doc__).parse_args()
    problems = families()
    harness.print_table(
        "Mean price of robustness of five networks",
        ["Networks", "α", *(f"Δ = {limit}" for limit in LIMITS)],
        price_rows(problems),
    )
    harness.print_table(
        "The Δ from which robustness is free, and the spread of the price",
        ["Networks", "Events", "Least Δ", "Greatest Δ", "Standard deviation at α = 9, Δ = 11"],
        free_rows(problems),
    )


if __name__ == "__main__":
    main()
