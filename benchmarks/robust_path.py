"""Times `robust-path` on the large cases and the paper's range, and beside cspy."""

import json
import statistics
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle, product
from pathlib import Path
from typing import Any

import numpy as np

import surefoot
from benchmarks.harness import duration, in_fresh_process, parser, print_table, timed
from surefoot.text import number

SIDES = (25, 50, 75, 125, 150, 175, 200)
WIDTHS = (40, 100, 200)
GAMMAS = (3, 6, 12, 25, 50)
RATIOS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
# The paper's Table 3: mean seconds for each width, by size of grid.
PAPER_SECONDS = {
    40: (0.02, 0.18, 0.77, 4.11, 6.37, 14.08, 16.07),
    100: (0.03, 0.40, 1.65, 13.60, 25.59, 32.43, 46.05),
    200: (0.06, 0.60, 2.34, 19.05, 25.93, 47.86, 136.68),
}
CSPY_SECONDS_A_FILE = 4

Row = Sequence[object]


def warm_up() -> None:
    """Load every kernel, so that no measurement includes it."""
    surefoot.solve(surefoot.generate("window-grid", side=70, width=200, gamma=12))
    surefoot.solve(surefoot.generate("capacity-grid", side=10), method="decomposition")


def solve_case(path: Path) -> tuple[float, str, float | None]:
    warm_up()
    seconds, solution = timed(partial(surefoot.solve, surefoot.load(path)), repeats=3)
    return seconds, solution.status, solution.objective


def large_cases(data: Path) -> Iterator[Row]:
    folder = data / "cases" / "large"
    for name, expected in sorted(json.loads((folder / "index.json").read_text()).items()):
        if name.startswith(("windows-", "capacity-")):
            (seconds, status, objective), megabytes = in_fresh_process(solve_case, folder / name)
            answer = status, objective, expected["objective"]
            yield name.removesuffix(".json.gz"), *answer, duration(seconds), f"{megabytes:.0f} MB"


def papers_range() -> Iterator[Row]:
    ratios = cycle(RATIOS)
    for width, (size, side) in product(WIDTHS, enumerate(SIDES)):
        grid = partial(surefoot.generate, "window-grid", side=side, width=width)
        problems = (grid(gamma=gamma, deviation_ratio=next(ratios), seed=gamma) for gamma in GAMMAS)
        runs = [timed(partial(surefoot.solve, problem)) for problem in problems]
        seconds = [elapsed for elapsed, _ in runs]
        proved = sum(solution.status == "optimal" for _, solution in runs)
        ours = duration(statistics.mean(seconds)), duration(max(seconds))
        yield (
            width,
            f"{side**2:,}",
            f"{proved} of {len(runs)}",
            *ours,
            f"{PAPER_SECONDS[width][size]} s",
        )


def solve_with_cspy(problem: surefoot.Problem, time_limit: float) -> tuple[float, float | None]:
    """The time of cspy's bidirectional search alone, and its path's cost if it reaches the end."""
    import cspy
    import networkx

    limits = problem.params["limits"]
    names = {problem.params["source"]: "Source", problem.params["target"]: "Sink"}
    uses = np.column_stack([problem.edges[name].values for name in limits]).astype(float)
    graph: Any = networkx.DiGraph(n_res=len(limits))
    ends = zip(problem.ids_of(problem.sources), problem.ids_of(problem.targets), strict=True)
    for (tail, head), cost, use in zip(ends, problem.edges["cost"].to_list(), uses, strict=True):
        tail, head = names.get(tail, tail), names.get(head, head)
        if head != "Source" and tail != "Sink":
            graph.add_edge(tail, head, weight=cost, res_cost=use)
    ceilings = [float(limit) for limit in limits.values()]
    search = cspy.BiDirectional(graph, ceilings, [0.0] * len(limits), time_limit=time_limit)
    seconds, _ = timed(search.run)
    path = search.path or [None]
    return seconds, search.total_cost if (path[0], path[-1]) == ("Source", "Sink") else None


def beside_cspy(data: Path) -> Iterator[Row]:
    files = [(data / "cases/large/capacity-100-gamma-0.json.gz", 60)]
    files += [(data / f"data/rcsp/rcsp{n}.txt", CSPY_SECONDS_A_FILE) for n in range(1, 17)]
    totals = np.zeros(2)
    for path, time_limit in files:
        problem = surefoot.load(path)
        ours, solution = timed(partial(surefoot.solve, problem), repeats=5)
        theirs, cost = solve_with_cspy(problem, time_limit)
        costs = (
            "no path" if value is None else number(value) for value in (solution.objective, cost)
        )
        stopped = " (stopped)" if theirs >= time_limit else ""
        times = duration(ours), duration(theirs) + stopped
        yield path.name.partition(".")[0], *costs, *times, f"{theirs / ours:.1f}"
        if path.suffix == ".txt":
            totals += ours, theirs
    yield "all 16 rcsp", "", "", *map(duration, totals), f"{totals[1] / totals[0]:.1f}"


def main() -> None:
    arguments = parser(__doc__, needs_data=True)
    arguments.add_argument("--only", choices=("large", "range", "cspy"), help="print one table")
    options = arguments.parse_args()
    warm_up()
    if options.only in (None, "large"):
        header = ("Case", "Status", "Objective", "Known", "Time", "Peak memory")
        print_table("Large cases (target: 1 s and 1 GB)", header, large_cases(options.data))
    if options.only in (None, "range"):
        header = ("Width", "Nodes", "Proved", "Mean", "Slowest", "Paper's mean")
        print_table("The paper's range, Γ from 3 to 50", header, papers_range())
    if options.only in (None, "cspy"):
        title = (
            "Beside cspy, Γ = 0 (target: 50 times faster on the grid, ahead on OR-Library's set)"
        )
        header = ("Case", "Our cost", "cspy's cost", "Our time", "cspy's time", "Times faster")
        print_table(title, header, beside_cspy(options.data))


if __name__ == "__main__":
    main()
