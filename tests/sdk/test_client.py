"""The client's own work. Its calls are tested with the server's, in tests/server."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

import surefoot
from surefoot.client import job as job_module
from surefoot.private_server import PrivateServer
from tests.server.problems import chain, started, summing_server
from tests.support.servers import is_running, wait_until

WEIGHT = 3000 * 3001 / 2


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with summing_server(tmp_path_factory.mktemp("client"), "--log-level=debug") as running:
        yield running


def uploads(server):
    return sum(entry["method"] == "PutGraph" for entry in server.log("call"))


def test_a_large_graph_travels_once(server):
    problem, before = chain(3000), uploads(server)
    copies = [problem.with_params({"factor": factor}) for factor in range(8)]
    with server.client() as client, ThreadPoolExecutor(8) as threads:
        jobs = list(threads.map(client.submit, copies))
        assert [job.result().objective for job in jobs] == [WEIGHT * n for n in range(8)]
        assert jobs[5].problem() == copies[5]
    assert uploads(server) == before + 1


def test_a_changed_graph_travels_again(server):
    problem = chain(3000)
    with server.client() as client:
        assert client.solve(problem).objective == WEIGHT
        problem.edges["weight"].values[0] += 1
        assert client.solve(problem).objective == WEIGHT + 1
        assert client.validate(replace(problem, edges={"load": problem.edges["weight"]}))


def test_a_graph_that_the_server_has_lost_is_sent_again(server):
    problem = chain(2500)
    with server.client() as client:
        job = client.submit(chain())
        first = client.solve(problem).objective
        server.kill()
        server.start()
        job.result()
        assert client.solve(problem).objective == client.solve(problem).objective == first
    assert sum(entry["status"] == "FAILED_PRECONDITION" for entry in server.log("call")) == 1


def test_closing_releases_a_waiting_thread(server):
    with ThreadPoolExecutor(1) as threads, server.client() as client:
        job = started(client.submit(chain(), act="search", time_limit=5))
        waiting = threads.submit(list, job.events())
    for attempt in (waiting.result, job.result, client.jobs):
        with pytest.raises(surefoot.ServerError, match="closed"):
            attempt()


def test_waiting_gives_up_on_a_server_that_stays_away(tmp_path, monkeypatch):
    monkeypatch.setattr(job_module, "RECONNECT_SECONDS", 0.5)
    with summing_server(tmp_path) as server, server.client() as client:
        job = client.submit(chain(), act="search")
        server.kill()
        with pytest.raises(surefoot.ServerError) as error:
            job.result()
    assert error.value.code == "UNAVAILABLE"


def test_a_server_that_is_not_there_is_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with surefoot.Client(address) as client:
            for attempt in (client.solvers, client.job("any").result):
                with pytest.raises(surefoot.ServerError, match=f"listening at {address}") as error:
                    attempt()
                assert error.value.code == "UNAVAILABLE"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"address": "localhost"}, "HOST:PORT"),
        ({"token": "line\nbreak"}, "printable ASCII"),
        ({"ca_file": "missing.pem"}, "Cannot read"),
        ({"ca_file": __file__}, "no certificate"),
    ],
)
def test_bad_settings_are_refused(server, options, cause):
    with pytest.raises(surefoot.InvalidProblem, match=cause):
        surefoot.Client(**{"address": server.address, **options})


def test_what_the_wire_cannot_hold_is_bad_input(server):
    with server.client() as client:
        with pytest.raises(surefoot.InvalidProblem, match="Expected a Problem"):
            client.solve(chain().to_dict())
        with pytest.raises(surefoot.InvalidProblem, match="cannot be sent"):
            client.solve(replace(chain(), name="\ud800"))


def test_a_private_server_answers_only_its_owner():
    with PrivateServer(workers=1) as private:
        with private.client() as client:
            assert client.jobs() == []
        stranger = surefoot.Client(private.address, token="")
        with stranger, pytest.raises(surefoot.ServerError, match="needs a token"):
            stranger.jobs()
        (process,) = [p for p in psutil.Process().children() if "--private" in p.cmdline()]
        assert private.token not in repr([process.cmdline(), process.environ()])
        assert private.alive
    assert not private.alive
    private.close()


def test_a_private_server_that_cannot_start_says_why():
    with pytest.raises(surefoot.ServerError, match="Cannot keep jobs"):
        PrivateServer(data_dir=__file__)


def test_a_private_server_ends_with_its_killed_owner_and_leaves_no_files(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    script = "from surefoot.private_server import *; s = PrivateServer(1); print(); input()"
    command = [sys.executable, "-uc", script]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
        owner.stdout.readline()
        family = psutil.Process(owner.pid).children(recursive=True)
        assert len(family) >= 2
        assert list(tmp_path.iterdir())
        owner.kill()
    wait_until(lambda: not any(map(is_running, family)))
    assert list(tmp_path.iterdir()) == []
