"""The evacuation solver against its targets, with one CP-SAT model and the paper's ILP beside."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import surefoot
from benchmarks.harness import duration, in_fresh_process, parser, print_table, timed

TARGETS = {
    "flood-campo-167": "proved, 5 s, 1 GB",
    "flood-krems-293": "proved, 5 s, 1 GB",
    "flood-bayreuth-355": "proved, 5 s, 1 GB",
    "flood-campo-1673": "proved, 5 s, 1 GB",
    "flood-krems-1465-jammed": "gap 5%, 30 s",
    "crowded-star-16": "proved, 30 s",
    "crowded-path-16-a": "proved, 30 s",
    "crowded-path-16-b": "proved, 30 s",
}
MAPS: list[tuple[str, dict[str, Any], str]] = [
    ("krems", {}, "solves"),
    ("north-bayreuth", {}, "solves"),
    ("campo-grande", {}, "solves"),
    ("north-bayreuth", {"routes": 1_500}, "none"),
    ("campo-grande", {"routes": 10_000}, "a schedule, 30 s"),
    ("campo-grande", {"routes": 10_000, "zone": "C"}, "a schedule, 30 s"),
]
# A little under the targets' 30 s, which also have to cover tidying and verifying the answer.
TIME_LIMIT = 25


def outcome(solution: surefoot.Solution, time_limit: float) -> str:
    if solution.status == "optimal" and solution.seconds < time_limit:
        return f"{solution.objective} proved, {duration(solution.seconds)}"
    if solution.stopped == "size_limit":
        return "model too large"
    return f"stopped at {solution.bound} to {solution.objective}, {duration(solution.seconds)}"


def solve_case(path: Path, method: str, time_limit: float) -> str:
    return outcome(
        surefoot.solve(surefoot.load(path), method=method, time_limit=time_limit), time_limit
    )


def solve_map(path: Path, options: dict[str, Any]) -> tuple[int, int, str, str]:
    reading, town = timed(lambda: surefoot.load(path, solver="srdg", options=options))
    solution = surefoot.solve(town, time_limit=TIME_LIMIT)
    return town.node_count, len(town.routes), duration(reading), outcome(solution, TIME_LIMIT)


def case_rows(folder: Path, baseline_seconds: float) -> Iterator[list[object]]:
    index = json.loads((folder / "index.json").read_text())
    for name, target in TARGETS.items():
        path = folder / f"{name}.json.gz"
        known = " to ".join(map(str, index[path.name].values()))
        result, megabytes = in_fresh_process(solve_case, path, "auto", TIME_LIMIT)
        baselines = [solve_case(path, method, baseline_seconds) for method in ("cp-sat", "ilp")]
        yield [name, known, target, result, f"{megabytes:.0f} MB", *baselines]


def map_rows(folder: Path) -> Iterator[list[object]]:
    for name, options, target in MAPS:
        (nodes, routes, reading, result), megabytes = in_fresh_process(
            solve_map, folder / f"{name}.osm.gz", options
        )
        zone = options.get("zone", "B")
        yield [name, nodes, routes, zone, target, reading, result, f"{megabytes:.0f} MB"]


def playback_rows(path: Path) -> Iterator[list[object]]:
    problem = surefoot.load(path)
    solution = surefoot.solve(problem)
    for plan, nominal in (("the schedule", False), ("first come, first served", True)):
        play = partial(surefoot.simulate, problem, solution, nominal=nominal)
        seconds, playback = timed(play, repeats=3)
        yield [plan, len(playback.legs), playback.verdict.metrics["caught"], duration(seconds)]


def main() -> None:
    options = parser(__doc__, needs_data=True)
    options.add_argument("--baseline-seconds", type=float, default=6, help="for cp-sat and ilp")
    arguments = options.parse_args()
    cases = arguments.data / "cases" / "large"
    print_table(
        f"Lead times. cp-sat and ilp are stopped after {arguments.baseline_seconds:g} s.",
        ["Case", "Known", "Target", "auto", "Peak memory", "cp-sat", "ilp"],
        case_rows(cases, arguments.baseline_seconds),
    )
    print_table(
        "From the raw map, with auto.",
        ["Map", "Junctions", "Routes", "Zone", "Target", "Reading", "Solving", "Peak memory"],
        map_rows(arguments.data / "data" / "osm"),
    )
    print_table(
        "Building the playback of flood-campo-1673, verification included.",
        ["Plan", "Legs", "Routes caught", "Time"],
        playback_rows(cases / "flood-campo-1673.json.gz"),
    )


if __name__ == "__main__":
    main()
