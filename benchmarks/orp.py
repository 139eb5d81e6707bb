"""The orp solvers on grids, on real networks and on awkward shapes, beside igraph."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np

import surefoot
from benchmarks.harness import duration, in_fresh_process, parser, print_table, timed
from benchmarks.orp_shapes import SHAPES
from surefoot.context import Context
from surefoot.plugin import Column
from surefoot.run import prepare

RANDOM_TRIPS = 10
BASELINE_SECONDS = 3.0
SHAPE_SIZE = 200_000
NETWORKS: dict[str, tuple[str, dict[str, str | float], str, str]] = {
    "Sydney": ("tntp/Sydney_net.tntp", {"length": "time"}, "28995", "18048"),
    "rome99": ("dimacs/rome99.gr", {}, "2972", "1677"),
    "Cogentco": ("topology/Cogentco.gml", {"length": 1}, "103", "98"),
    "germany50": ("topology/germany50.gml", {"length": "dist"}, "20", "25"),
}


@dataclass(frozen=True)
class Case:
    network: str
    solver: str
    target_seconds: float
    params: dict[str, Any] = field(default_factory=dict)


CASES = [
    Case("Sydney", "orp-bounded", 0.5),
    Case("Sydney", "most-vital-edge", 0.5),
    Case("Sydney", "orp-pareto", 5),
    Case("Sydney", "orp-lookahead", 5, {"hops": 3}),
    Case("rome99", "orp-multi", 10, {"failures": 2}),
    *(
        Case(network, solver, 30, params)
        for network in ("Cogentco", "germany50")
        for solver, params in (
            ("orp-game", dict[str, Any]()),
            ("orp-stochastic", {}),
            ("orp-lookahead", {"hops": 1, "sight": "network"}),
        )
    ),
]


class Dijkstra:
    """igraph's distances to the target. Building the graph is never timed."""

    def __init__(self, problem: surefoot.Problem) -> None:
        ends = np.column_stack([problem.sources, problem.targets])
        self._graph = igraph.Graph(problem.node_count, ends, directed=problem.directed)
        self._lengths = problem.edges["length"].values.astype(float).tolist()
        self._target = problem.node_index(problem.params["target"])

    def run(self) -> None:
        self._graph.distances(self._target, weights=self._lengths, mode="in", algorithm="dijkstra")

    def once_without_each(self, edges: list[int], rounds: int) -> str:
        """The time of a run without each edge, `rounds` times over; ≈ marks an extrapolation."""
        started, done = time.perf_counter(), 0
        for edge in edges:
            length, self._lengths[edge] = self._lengths[edge], np.inf
            self.run()
            self._lengths[edge], done = length, done + 1
            if time.perf_counter() - started > BASELINE_SECONDS:
                break
        runs = len(edges) * rounds
        seconds = (time.perf_counter() - started) * runs / done
        return duration(seconds) if done == runs else f"≈ {seconds:,.0f} s"


def solve_unverified(problem: surefoot.Problem) -> None:
    solver, instance = prepare(problem, "orp", {"source": None})
    solver.solve(instance, Context())


def rate_grid(side: int, directed: bool) -> None:
    surefoot.solve(surefoot.generate("grid", side=side, directed=directed), source=None)


def grid_rows() -> Iterator[list[object]]:
    for directed in (False, True):
        rate_grid(10, directed)
        for side in (100, 316, 1000):
            problem = surefoot.generate("grid", side=side, directed=directed)
            repeats = 3 if side == 1000 else 7
            baseline, _ = timed(Dijkstra(problem).run, repeats)
            solving, _ = timed(partial(solve_unverified, problem), repeats)
            verified, _ = timed(partial(surefoot.solve, problem, source=None), repeats)
            _, memory = in_fresh_process(rate_grid, side, directed)
            yield [
                "directed" if directed else "undirected",
                f"{problem.node_count:,}",
                duration(baseline),
                f"{duration(solving)}, {solving / baseline:.2f} runs",
                f"{duration(verified)}, {verified / baseline:.2f} runs",
                f"{memory:.0f} MB",
            ]


def load_network(data: Path, name: str) -> surefoot.Problem:
    """With random failure probabilities that sum to 1."""
    file, mapping, source, target = NETWORKS[name]
    problem = surefoot.load(data / "data" / file)
    problem = surefoot.map_attributes(problem, {f"edges.{k}": v for k, v in mapping.items()})
    shares = np.random.default_rng(0).random(problem.edge_count)
    edges = {**problem.edges, "failure_probability": Column(shares / shares.sum())}
    return replace(problem, edges=edges, params={"source": source, "target": target})


def prove(case: Case, problem: surefoot.Problem) -> surefoot.Solution:
    """`orp-bounded` gets a deadline 2% above the least that works."""
    params = dict(case.params)
    if case.solver == "orp-bounded":
        params["max_robust_length"] = 1.02 * (surefoot.solve(problem, "orp").objective or 0)
    solution = surefoot.solve(problem, case.solver, **params)
    assert solution.status in ("optimal", "infeasible"), solution.message
    return solution


def slowest_random_trip(case: Case, problem: surefoot.Problem) -> float:
    """Trips without a plan are answered quickly, so more are drawn until enough have one."""
    random, seconds, planned = np.random.default_rng(0), [], 0
    while planned < RANDOM_TRIPS:
        source, target = problem.ids_of(random.choice(problem.node_count, 2, replace=False))
        solution = prove(case, problem.with_params({"source": source, "target": target}))
        seconds.append(solution.seconds)
        planned += solution.has_plan
    return max(seconds)


def plain_method(case: Case, problem: surefoot.Problem, solution: surefoot.Solution) -> str:
    edges = list(range(problem.edge_count))
    if case.solver == "most-vital-edge":
        edges = list(solution.paths[0].edges)
    rounds = problem.edge_count ** (case.params.get("failures", 1) - 1)
    return Dijkstra(problem).once_without_each(edges, rounds)


def network_rows(data: Path) -> Iterator[list[object]]:
    problems = {name: load_network(data, name) for name in NETWORKS}
    for case in CASES:
        problem = problems[case.network]
        slowest = slowest_random_trip(case, problem)
        solution = prove(case, problem)
        yield [
            case.network,
            ", ".join([f"`{case.solver}`", *(f"{k}={v}" for k, v in case.params.items())]),
            f"{solution.objective:.6g}" if solution.has_plan else solution.status,
            duration(solution.seconds),
            duration(slowest),
            f"{case.target_seconds:g} s",
            plain_method(case, problem, solution),
        ]


def shape_rows() -> Iterator[list[object]]:
    for shape in SHAPES:
        problem = shape(SHAPE_SIZE)
        solution = surefoot.solve(problem, "orp", time_limit=10)
        remark = surefoot.verify(problem, solution)
        fully = "no" if "too costly" in remark or solution.status == "unknown" else "yes"
        yield [shape.__name__.replace("_", " "), solution.status, duration(solution.seconds), fully]


def main() -> None:
    arguments = parser(__doc__, needs_data=True).parse_args()
    logging.disable(logging.WARNING)
    print_table(
        "Robust lengths of all nodes of a grid",
        [
            "Grid",
            "Nodes",
            "One igraph Dijkstra run",
            "Solved (aim: 1.5 runs)",
            "Solved and verified (target: 3 runs)",
            "Peak memory (target: 2,000 MB)",
        ],
        grid_rows(),
    )
    print_table(
        "The other solvers on real networks, proved and verified",
        [
            "Network",
            "Solver",
            "Objective",
            "Time",
            "Slowest random trip",
            "Target",
            "An igraph run for each edge",
        ],
        network_rows(arguments.data),
    )
    print_table(
        f"`orp` on awkward shapes of {SHAPE_SIZE:,} nodes",
        ["Shape", "Answer", "Solved and verified", "Every detour verified"],
        shape_rows(),
    )


if __name__ == "__main__":
    main()
