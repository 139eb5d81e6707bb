import math
import urllib.request
from dataclasses import replace

import pytest

import surefoot
from tests.server.problems import chain, started, summing_server

LIMITS = {"nodes": 100, "edges": 50, "message": 1, "queue": 1, "time": 500, "memory": 300}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    options = [f"--max-{name}={value}" for name, value in LIMITS.items()]
    options += ["--workers=1", "--metrics=127.0.0.1:0"]
    with summing_server(tmp_path_factory.mktemp("limits"), *options) as running:
        yield running


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        (chain(100), {}, "101 nodes.* 100 .--max-nodes"),
        (chain(51), {}, "51 edges.* 50 .--max-edges"),
        (replace(chain(), extras={"padding": "x" * 2**20}), {}, "1048576.*--max-message"),
        (chain(200_000), {}, "1 MiB.*--max-message"),
        (chain(), {"time_limit": 501}, "501 s.* 500 s .--max-time"),
    ],
)
@pytest.mark.parametrize("call", ["solve", "submit"])
def test_refuses_what_is_past_a_limit(client, call, problem, arguments, message):
    with pytest.raises(surefoot.ServerError, match=message) as refusal:
        getattr(client, call)(problem, **arguments)
    assert refusal.value.code == "RESOURCE_EXHAUSTED"
    assert client.jobs() == []


def test_takes_what_is_at_a_limit(client):
    for time_limit in (500, math.inf):
        assert client.submit(chain(50), time_limit=time_limit).result().objective == 1275


def test_a_full_queue_refuses_new_work_but_not_a_repeated_request(client):
    started(client.submit(chain(), act="search"))
    queued = client.submit(chain(), act="search", request_id="second")
    for call in (client.submit, client.solve):
        with pytest.raises(surefoot.ServerError, match="queue is full") as refusal:
            call(chain())
        assert refusal.value.code == "RESOURCE_EXHAUSTED"
    assert client.submit(chain(), act="search", request_id="second").id == queued.id
    queued.cancel()
    assert client.solve(chain()).objective == 3


def test_a_solver_that_eats_memory_is_killed(client):
    with pytest.raises(surefoot.SolverFailed, match="more than the 300 MiB"):
        client.solve(chain(), act="eat")
    assert client.solve(chain()).objective == 3


def test_metrics_count_calls_and_jobs(server, client):
    client.submit(chain()).result()
    address = server.log("started")[0]["metrics"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{address}/metrics") as response:
        lines = [line.rpartition(" ") for line in response.read().decode().splitlines()]
    figures = {name: float(value) for name, _, value in lines if not name.startswith("#")}
    assert figures['surefoot_calls_total{method="SubmitJob",status="OK"}'] >= 1
    assert figures["surefoot_workers"] >= 1
    assert figures["surefoot_solves_waiting"] == 0
    assert figures['surefoot_jobs_total{state="done"}'] >= 1
