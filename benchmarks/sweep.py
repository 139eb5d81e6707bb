"""A sweep of 1,000 runs of about 0.1 s on one worker and on two; and the command's start-up."""

import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import surefoot
from benchmarks import harness

GRID_SIDE = 330


def scaling(runs: int) -> Iterator[list[object]]:
    problem = surefoot.generate("grid", side=GRID_SIDE)
    surefoot.solve(problem)
    vary = {"source": problem.node_ids[:runs]}
    baseline = None
    for workers in (1, 2):
        seconds, rows = harness.timed(partial(surefoot.sweep, problem, vary, workers=workers))
        assert not any(row.error for row in rows)
        baseline = baseline or seconds
        a_run = statistics.median(row.seconds or 0 for row in rows)
        figures = harness.duration(a_run), harness.duration(seconds), f"{baseline / seconds:.2f}×"
        yield [workers, len(rows), *figures]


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
    header = ["Workers", "Runs", "Median solve", "Whole sweep", "Speed-up"]
    harness.print_table("Target: 1.7× on two workers.", header, scaling(runs))
    harness.print_table("Target: help within 0.5 s.", ["Command", "Median of 11"], start_up())


if __name__ == "__main__":
    main()
