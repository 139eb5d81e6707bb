"""A real two-node Ray cluster on loopback. The last test removes a node."""

from importlib.util import find_spec

import psutil
import pytest

import surefoot
from benchmarks.loopback_ray import loopback_cluster
from tests.server.problems import chain, first_event, started, states, summing_server
from tests.support.servers import is_running

pytestmark = pytest.mark.skipif(find_spec("ray") is None, reason="Ray is not installed")


@pytest.fixture(scope="module")
def cluster():
    with loopback_cluster(2) as running:
        yield running


@pytest.fixture(scope="module")
def ray_server(cluster, tmp_path_factory):
    options = ["--ray", cluster.address, "--max-memory=300"]
    with summing_server(tmp_path_factory.mktemp("ray"), *options, env=cluster.env) as running:
        yield running


@pytest.fixture
def on_ray(ray_server):
    with ray_server.client() as connected:
        yield connected


def processes_of(node):
    return psutil.Process(node.pid).children(recursive=True)


def test_a_one_file_plugin_runs_on_both_nodes_with_a_large_graph(cluster, on_ray):
    problem = chain(5000)
    jobs = [started(on_ray.submit(problem, act="search", tell=True)) for _ in range(2)]
    for job in jobs:
        assert first_event(job, "progress").bound == 0
        job.cancel()
        assert job.result().objective == 5000 * 5001 / 2
    workers = {job.result().metrics["worker"] for job in jobs}
    for node in cluster.nodes:
        assert len(workers & {process.pid for process in processes_of(node)}) == 1


def test_an_installed_plugin_gives_the_local_answer(on_ray):
    problem = surefoot.generate("grid", side=5)
    assert on_ray.solve(problem).paths == surefoot.solve(problem).paths


def test_a_stuck_solver_is_cancelled_with_its_best_answer(on_ray):
    job = started(on_ray.submit(chain(), act="freeze"))
    job.cancel()
    assert (job.result().objective, job.result().stopped) == (3, "cancelled")


@pytest.mark.parametrize(("act", "cause"), [("segfault", "SIGSEGV"), ("eat", "300 MiB")])
def test_faults_and_limits_fail_only_their_own_job(on_ray, act, cause):
    with pytest.raises(surefoot.SolverFailed, match=cause):
        on_ray.solve(chain(), act=act)
    assert on_ray.solve(chain()).objective == 3


def test_ray_listens_only_on_loopback(cluster):
    hosts = {
        connection.laddr.ip.removeprefix("::ffff:")
        for node in cluster.nodes
        for process in processes_of(node)
        if is_running(process)
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert hosts == {"127.0.0.1"}


def test_a_sweep_that_loses_a_node_gives_the_local_rows(cluster, ray_server, on_ray, client):
    def rows(runs):
        return [(run.params, run.status, run.objective, run.error) for run in runs]

    def remove_a_node_midway(run):
        finished.append(run)
        if len(finished) == 10:
            cluster.remove_node()

    # Once two jobs have run side by side, both nodes have a worker.
    for job in [started(on_ray.submit(chain(), act="search")) for _ in range(2)]:
        job.cancel()
        assert states(job) == ["queued", "running", "cancelled"]
    problem, vary, finished = chain(5000), {"factor": list(range(30))}, []
    runs = surefoot.sweep(problem, vary, client=on_ray, sleep=0.2, on_run=remove_a_node_midway)
    assert rows(runs) == rows(surefoot.sweep(problem, vary, client=client))
    assert [run.params["factor"] for run in runs if run.error] == [13]
    assert ray_server.log("worker_lost")
    assert len(ray_server.log("graph_shared")) == 1
