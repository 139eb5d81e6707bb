"""Times `tree-slack` beside the paper's O(nΔ²) program, and on trees of a million events."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import surefoot
from benchmarks import harness
from surefoot.arrays import Floats, Indices
from surefoot.kernels import Adjacency, kernel
from surefoot.run import prepare
from surefoot_plugins.timetables.network import network_of

MILLION = 1_000_000
SHAPES = ("random tree", "chain", "star", "star behind one activity", "comb")


def paper_objective(problem: surefoot.Problem) -> float:
    """The optimum by algorithm SA-DP as the paper gives it, compiled like our own. Needs Δ ≥ 1."""
    instance = prepare(problem, "tree-slack", {})[1]
    network, weights = network_of(instance), instance.nodes["weight"]
    max_delay, limit = instance.params["max_delay"], instance.params["max_affected"]
    gains = _paper_gains(network.outgoing, network.order, weights, limit)
    strict = network.schedule(network.durations + max_delay)
    roots = network.predecessor_counts == 0
    return float(np.sum(weights * strict) - max_delay * gains[roots, 0].sum())


@kernel
def _paper_gains(outgoing: Adjacency, order: Indices, weights: Floats, limit: int) -> Floats:
    """The last row of each matrix G. The choices are stored as in the paper, but not followed."""
    offsets, children, _ = outgoing
    gains = np.zeros((len(order), limit + 1))
    choices = np.zeros((len(children), limit + 1), np.int32)
    behind, sizes = weights.copy(), np.ones(len(order), np.int64)
    for event in order[::-1]:
        for child in children[offsets[event] : offsets[event + 1]]:
            behind[event] += behind[child]
        gains[event, 1:] = behind[event]
        for arc in range(offsets[event], offsets[event + 1]):
            child, before = children[arc], gains[event].copy()
            sizes[event] += sizes[child]
            gains[event, 0] += gains[child, limit]
            for ball in range(1, limit + 1):
                best, choice = gains[event, ball - 1], choices[arc, ball - 1]
                if ball <= sizes[event]:
                    best = -1.0
                    for share in range(ball):
                        if before[ball - share] + gains[child, share] > best:
                            best, choice = before[ball - share] + gains[child, share], share
                gains[event, ball], choices[arc, ball] = best, choice
    return gains


def against_the_paper(data: Path) -> Iterator[list[object]]:
    for name, target in (("tree-random-5000", "5 ms"), ("tree-corridor-50000", "")):
        problem = surefoot.load(data / "cases" / "large" / f"{name}.json.gz")
        ours, solution = harness.timed(partial(surefoot.solve, problem), repeats=21)
        paper, objective = harness.timed(partial(paper_objective, problem), repeats=5)
        assert solution.objective == objective
        times = [harness.duration(paper), harness.duration(ours), f"{paper / ours:.0f}×"]
        yield [problem.node_count, problem.params["max_affected"], *times, target]


def shaped(shape: str, events: int) -> surefoot.Problem:
    random, followers = np.random.default_rng(0), np.arange(1, events)
    parents = {
        "random tree": lambda: random.integers(0, followers),
        "chain": lambda: followers - 1,
        "star": lambda: np.zeros_like(followers),
        "star behind one activity": lambda: np.minimum(followers - 1, 1),
        "comb": lambda: (followers - 1) // 2 * 2,
    }[shape]()
    return surefoot.Problem.from_arrays(
        map(str, range(events)),
        parents,
        followers,
        nodes={"weight": random.integers(1, 11, events)},
        edges={"duration": random.integers(1, 19, events - 1)},
        solver="tree-slack",
        params={"max_delay": 9, "max_affected": 100},
    )


def _time_a_million(shape: str) -> float:
    surefoot.solve(shaped(shape, 1000))
    problem = shaped(shape, MILLION)
    seconds, solution = harness.timed(lambda: surefoot.solve(problem))
    assert solution.status == "optimal"
    return seconds


def a_million_events() -> Iterator[list[object]]:
    for shape in SHAPES:
        seconds, megabytes = harness.in_fresh_process(_time_a_million, shape)
        yield [shape, harness.duration(seconds), f"{megabytes:.0f} MB", "2 s, 1,000 MB"]


def main() -> None:
    data = harness.parser(__doc__, needs_data=True).parse_args().data
    harness.print_table(
        "Beside the paper's program",
        ["Events", "Δ", "Paper's program", "Surefoot, verified", "Faster by", "Target"],
        against_the_paper(data),
    )
    harness.print_table(
        "A million events at Δ = 100",
        ["Shape", "Time, verified", "Peak memory", "Target"],
        a_million_events(),
    )


if __name__ == "__main__":
    main()
