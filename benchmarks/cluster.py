"""Ray's overhead a job, beside local workers, and what it implies for a large cluster."""

import statistics
from collections.abc import Callable
from functools import partial

import psutil

import surefoot
from benchmarks import harness
from benchmarks.harness import duration
from benchmarks.loopback_ray import loopback_cluster
from benchmarks.service import CLIENT_THREADS, SMALL_EXAMPLE, as_job, load, serving, warm_up

JOBS = 500
NODES, CORES_A_NODE = 100, 16
SHARED_GRID_SIDE = 300


def overhead(call: Callable[[], surefoot.Solution]) -> float:
    seconds, solution = harness.timed(call)
    return seconds - solution.seconds


def measure(client: surefoot.Client, server: psutil.Process) -> list[float]:
    """Seconds a job: overhead with a small and with a shared graph, and the server's own CPU."""
    small = surefoot.generate(SMALL_EXAMPLE)
    shared = surefoot.generate("grid", side=SHARED_GRID_SIDE)
    warm_up(client, small)
    overheads = [
        statistics.median(overhead(partial(as_job, client, problem)) for _ in range(jobs))
        for problem, jobs in ((small, JOBS), (shared, JOBS // 10))
    ]
    before = sum(server.cpu_times()[:2])
    load(partial(as_job, client, small), JOBS, CLIENT_THREADS)
    return [*overheads, (sum(server.cpu_times()[:2]) - before) / JOBS]


def main() -> None:
    harness.parser(__doc__).parse_args()
    with serving() as local_server:
        local = measure(*local_server)
    with (
        loopback_cluster(2) as cluster,
        serving(f"--ray={cluster.address}", env=cluster.env) as ray_server,
    ):
        on_ray = measure(*ray_server)
    names = ["Overhead, small graph", "Overhead, shared graph", "CPU time of the server process"]
    harness.print_table(
        "A job.",
        ["", "Local workers", "Two Ray nodes", "Ray adds"],
        [
            [name, duration(here), duration(there), duration(there - here)]
            for name, here, there in zip(names, local, on_ray, strict=True)
        ],
    )
    ceiling, workers = 1 / on_ray[-1], NODES * CORES_A_NODE
    harness.print_table(
        f"Worked out for {NODES} nodes of {CORES_A_NODE} cores, from at most {ceiling:.0f} jobs "
        f"a second. All are busy once a run takes {duration(workers / ceiling)}.",
        ["A run takes", "Cores kept busy", "Nodes kept busy"],
        [
            [duration(run), f"{busy:,.0f}", f"{busy / CORES_A_NODE:.1f}"]
            for run in (0.1, 1, 10, 60)
            for busy in [min(workers, ceiling * run)]
        ],
    )


if __name__ == "__main__":
    main()
