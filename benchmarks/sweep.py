"""A sweep of 1,000 runs of about 0.1 s on one worker and on two; and the command's start-up."""

import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import surefoot
from benchmarks import harness

GAMMAS = 20


def studies(runs: int) -> Iterator[tuple[str, surefoot.Problem, dict[str, Any]]]:
    """A small graph that is hard to search, and a large one that is easy."""
    windows = surefoot.generate("window-grid", side=60, width=200)
    deadlines = np.linspace(0.9, 1, runs // GAMMAS) * windows.nodes["latest"].values[-1]
    yield "`robust-path`", windows, {"gamma": range(1, GAMMAS + 1), "deadline": deadlines.tolist()}
    grid = surefoot.generate("grid", side=310)
    yield "`orp`", grid, {"source": grid.node_ids[:runs]}


def scaling(runs: int) -> Iterator[list[object]]:
    for name, problem, vary in studies(runs):
        surefoot.solve(problem)
        baseline = None
        for workers in (1, 2):
            seconds, rows = harness.timed(partial(surefoot.sweep, problem, vary, workers=workers))
            assert not any(row.error for row in rows)
            baseline = baseline or seconds
            a_run = statistics.mean(row.seconds or 0 for row in rows)
            times = map(harness.duration, (a_run, seconds))
            yield [name, f"{problem.node_count:,}", workers, *times, f"{baseline / seconds:.2f}×"]


def start_up() -> Iterator[list[object]]:
    commands = {
        "python -c pass": [sys.executable, "-c", "pass"],
        "surefoot --help": [str(Path(sys.executable).with_name("surefoot")), "--help"],
    }
    for name, command in commands.items():
        call = partial(subprocess.run, command, check=True, capture_output=True)
        yield [f"`{name}`", harness.duration(harness.timed(call, repeats=11)[0])]


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    runs = parser.parse_args().runs
    header = ["Solver", "Nodes", "Workers", "Mean solve", "Whole sweep", "Speed-up"]
    harness.print_table(f"{runs:,} runs. Target: 1.7× on two workers.", header, scaling(runs))
    harness.print_table("Target: help within 0.5 s.", ["Command", "Median of 11"], start_up())


if __name__ == "__main__":
    main()
