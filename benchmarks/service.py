"""What the service costs: small solves, memory over many jobs, large problems, busy workers."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from os import environ
from pathlib import Path

import psutil

import surefoot
from benchmarks import harness
from benchmarks.harness import duration
from surefoot.wire.framing import serialize
from surefoot.wire.problems import encode_problem

Row = Sequence[object]
TEST_PLUGINS = Path(__file__).parent.parent / "tests" / "server" / "plugins"
SMALL_EXAMPLE = "transplant"
LARGE_GRID_SIDE = 1001
CLIENT_THREADS = 8


@contextmanager
def serving(
    *options: str, env: Mapping[str, str] | None = None
) -> Iterator[tuple[surefoot.Client, psutil.Process]]:
    """A server with two workers and a durable store, and a client of it."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "surefoot_server", "--listen=127.0.0.1:0", "--workers=2"]
        command += [f"--data-dir={folder}", f"--plugin-dir={TEST_PLUGINS}", *options]
        with (
            Path(folder, "log").open("wb") as log,
            subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, env={**environ, **(env or {})}
            ) as server,
        ):
            try:
                assert server.stdout is not None
                with surefoot.Client(server.stdout.readline().decode().split()[-1]) as client:
                    yield client, psutil.Process(server.pid)
            finally:
                server.terminate()


def as_job(client: surefoot.Client, problem: surefoot.Problem) -> surefoot.Solution:
    return client.submit(problem).result()


def load(call: Callable[[], object], calls: int, threads: int) -> tuple[float, list[float]]:
    """Calls a second, and each call's time."""
    with ThreadPoolExecutor(threads) as pool:
        seconds, times = harness.timed(
            lambda: list(pool.map(lambda _: harness.timed(call)[0], range(calls)))
        )
    return calls / seconds, times


def warm_up(client: surefoot.Client, problem: surefoot.Problem) -> None:
    """Until every worker has loaded the solver, and has finished preloading the others."""
    for _ in range(2):
        load(partial(as_job, client, problem), 100, CLIENT_THREADS)
        time.sleep(3)


def small_solves(client: surefoot.Client, problem: surefoot.Problem) -> Iterator[Row]:
    surefoot.solve(problem)
    for name, call, threads in (
        ("`surefoot.solve`, no server", partial(surefoot.solve, problem), 1),
        ("`Client.solve`", partial(client.solve, problem), 1),
        ("`Client.solve`", partial(client.solve, problem), CLIENT_THREADS),
        ("`submit`, then `result`", partial(as_job, client, problem), 1),
        ("`submit`, then `result`", partial(as_job, client, problem), CLIENT_THREADS),
    ):
        rate, times = load(call, 1000, threads)
        percentiles = statistics.quantiles(times, n=100)
        yield name, threads, f"{rate:.0f}", duration(percentiles[49]), duration(percentiles[98])


def memory(
    client: surefoot.Client, server: psutil.Process, problem: surefoot.Problem, jobs: int
) -> Iterator[Row]:
    for step in range(5):
        if step:
            load(partial(as_job, client, problem), jobs // 4, CLIENT_THREADS)
        workers = [worker.memory_info().rss for worker in server.children()]
        figures = (server.memory_info().rss, max(workers))
        yield f"{step * jobs // 4:,}", *(f"{size / 1e6:.0f} MB" for size in figures)


def large_problem(client: surefoot.Client) -> Iterator[Row]:
    """Each first call gets a graph of its own, so that nothing is found in a cache."""
    timings: dict[str, list[tuple[float, float]]] = {}
    calls: dict[str, Callable[[surefoot.Problem], surefoot.Solution]] = {
        "`surefoot.solve`, no server": surefoot.solve,
        "`Client.solve`": client.solve,
        "`submit`, then `result`": partial(as_job, client),
    }
    for seed, (name, call) in enumerate([*calls.items()] * 3):
        problem = surefoot.generate("grid", side=LARGE_GRID_SIDE, directed=True, seed=seed)
        for label in [name] if call is surefoot.solve else [name, f"{name}, same graph again"]:
            seconds, solution = harness.timed(partial(call, problem))
            timings.setdefault(label, []).append((seconds, seconds - solution.seconds))
    size = f"{len(serialize(encode_problem(problem))) / 1e6:.0f} MB"
    for label, pairs in timings.items():
        medians = map(statistics.median, zip(*pairs, strict=True))
        yield label, f"{problem.edge_count:,}", size, *map(duration, medians)


def while_busy(client: surefoot.Client, problem: surefoot.Problem) -> Iterator[Row]:
    long = surefoot.Problem.from_arrays("ab", [0], [1], edges={"weight": [1]}, solver="summing")
    obedient, other = (client.submit(long, act="burn") for _ in range(2))
    time.sleep(1)
    for name, call in (("Validate", client.validate), ("Small solve", client.solve)):
        yield name, duration(harness.timed(partial(call, problem), repeats=51)[0])
    other.cancel()
    frozen = client.submit(long, act="freeze")
    time.sleep(1)
    yield "Cancel a solver that obeys", duration(harness.timed(obedient.cancel)[0])
    yield "Cancel a solver that is stuck", duration(harness.timed(frozen.cancel)[0])


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--jobs", type=int, default=10_000, help="for the table of memory")
    parts = ["small", "memory", "busy", "large"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options, small = parser.parse_args(), surefoot.generate(SMALL_EXAMPLE)
    with serving() as (client, server):
        warm_up(client, small)
        tables = {
            "small": (
                "Small solves. Targets: under 10 ms one at a time; 200 a second.",
                ["Call", "Client threads", "A second", "Median", "99th percentile"],
                small_solves(client, small),
            ),
            "memory": (
                "Resident memory. Target: flat over 10,000 jobs.",
                ["Further jobs", "Server", "Largest worker"],
                memory(client, server, small, options.jobs),
            ),
            "busy": (
                "While long jobs hold both workers. Target: cancel within 1 s.",
                ["Call", "Time"],
                while_busy(client, small),
            ),
            "large": (
                "A large problem. Target: under 1 s of overhead.",
                ["Call", "Edges", "Request", "Whole call", "Overhead"],
                large_problem(client),
            ),
        }
        for name in options.only:
            harness.print_table(*tables[name])


if __name__ == "__main__":
    main()
