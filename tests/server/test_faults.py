"""Plugins that misbehave, workers that are killed, and a server that is."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import surefoot
from tests.server.problems import PLUGINS, chain, first_event, started, states, summing_server
from tests.support.servers import is_running, wait_until


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        ("raise", "ZeroDivisionError"),
        ("lie", "failed verification"),
        ("exit", "exited with status 3"),
        ("segfault", "SIGSEGV"),
        ("kill", "5 workers in a row.*SIGKILL"),
    ],
)
def test_a_plugin_fails_only_its_own_job(client, act, cause):
    bystander = started(client.submit(chain(), act="search", time_limit=600))
    job = client.submit(chain(), act=act)
    with pytest.raises(surefoot.SolverFailed, match=cause) as failure:
        job.result()
    info = job.info()
    assert (info.state, info.error, info.objective) == ("failed", str(failure.value), None)
    assert client.solve(chain()).objective == 3
    bystander.cancel()
    assert states(bystander) == ["queued", "running", "cancelled"]


def test_the_log_has_a_plugins_traceback(server, client):
    job = client.submit(chain(), act="raise")
    entries = wait_until(lambda: [e for e in server.log("job_finished") if e["job"] == job.id])
    assert "summing.py" in entries[0]["trace"]


def test_a_plugin_may_print(client):
    assert client.solve(chain(), act="print").objective == 3


def test_a_hung_solver_is_killed_but_compiling_is_not_hanging(tmp_path):
    with summing_server(tmp_path, "--workers", 3) as server, server.client() as client:
        *hung, compiling = (
            client.submit(chain(), act=act, time_limit=0.1) for act in ("hang", "freeze", "compile")
        )
        for job in hung:
            with pytest.raises(surefoot.SolverFailed, match=r"hung.*limit of 0\.1 s"):
                job.result()
        assert compiling.result().seconds < 5


def test_what_a_plugin_starts_ends_with_its_job(client):
    job = client.submit(chain(), act="spawn")
    child = psutil.Process(int(first_event(job, "notice").message))
    job.cancel()
    wait_until(lambda: not is_running(child))


def test_workers_are_reused_and_idle_ones_replaced(server, client):
    first, second = (client.solve(chain(), tell=True).metrics["worker"] for _ in range(2))
    assert first == second != server.process.pid
    psutil.Process(first).kill()
    assert client.solve(chain(), tell=True).metrics["worker"] != first


def test_a_watcher_misses_nothing_across_a_crash(tmp_path):
    with summing_server(tmp_path) as server, server.client() as client:
        job = client.submit(chain(), act="search", time_limit=600)
        events, seen = job.events(), []
        while not seen or seen[-1].kind != "progress":
            seen.append(next(events))
        server.kill()
        with ThreadPoolExecutor(1) as threads:
            restart = threads.submit(server.start)
            while sum(event.kind == "solution" for event in seen) < 2:
                seen.append(next(events))
            restart.result()
        job.cancel()
        seen += events
        assert seen == list(job.events())
        assert states(job) == ["queued", "running", "queued", "running", "cancelled"]


def test_200_jobs_from_32_clients_survive_killed_workers_and_a_killed_server(tmp_path):
    def submit(first):
        with server.client() as own:
            return {
                own.submit(chain(size), sleep=0.03).id: size * (size + 1) / 2
                for size in range(first, 201, 32)
            }

    def finished():
        return sum(info.state.finished for info in client.jobs())

    with summing_server(tmp_path, "--workers", 2) as server, server.client() as client:
        # It holds one of the two slots, and is sure to be unfinished at the crash.
        witness = started(client.submit(chain(), act="search", time_limit=600))
        with ThreadPoolExecutor(32) as threads:
            batches = threads.map(submit, range(1, 33))
            for progress in (3, 15):
                wait_until(lambda least=progress: finished() >= least)
                for worker in server.workers():
                    with suppress(psutil.NoSuchProcess):
                        worker.kill()
            expected = {job: worth for batch in batches for job, worth in batch.items()}
        done_before = {i.id: i for i in client.jobs() if i.state.finished}
        server.kill()
        server.start()
        assert 15 <= len(done_before) < 200
        assert server.log("worker_lost")
        assert server.log("jobs_resumed")[0]["count"] > 1
        with server.client() as later:
            later.job(witness.id).cancel()
            assert {job: later.job(job).result().objective for job in expected} == expected
            assert len(expected) == len(later.jobs()) - 1 == 200
            assert all(later.job(job).info() == info for job, info in done_before.items())


def test_no_worker_outlives_a_killed_server(tmp_path):
    with summing_server(tmp_path, "--workers", 2) as server, server.client() as client:
        started(client.submit(chain(), act="freeze"))
        spawning = client.submit(chain(), act="spawn")
        child = psutil.Process(int(first_event(spawning, "notice").message))
        client.validate(chain())
        processes = [*server.workers(), child]
        assert len(processes) >= 4
        server.kill()
        wait_until(lambda: not any(map(is_running, processes)))


def test_sigterm_lets_running_jobs_finish_and_keeps_queued_ones(tmp_path):
    with summing_server(tmp_path, "--workers", 1, "--drain", 60) as server:
        with server.client() as client:
            # With two workers ready, the next steps take far less than the job's two seconds.
            warming = started(client.submit(chain(), act="search"))
            client.validate(chain())
            warming.cancel()
            running = started(client.submit(chain(), sleep=2))
            queued = client.submit(chain(), act="search", time_limit=1.2)
            workers = server.workers()
            server.process.send_signal(signal.SIGTERM)
            wait_until(lambda: server.log("draining"))
            with pytest.raises(surefoot.ServerError, match="shutting down") as refusal:
                client.submit(chain())
            assert refusal.value.code == "UNAVAILABLE"
            assert running.result().objective == 3
        assert server.process.wait() == 0
        wait_until(lambda: not any(map(is_running, workers)))
        server.start()
        with server.client() as client:
            for job in (running, queued):
                assert states(client.job(job.id)) == ["queued", "running", "done"]


def test_a_job_that_outlasts_the_drain_runs_again(tmp_path):
    with summing_server(tmp_path, "--drain", 0.1) as server:
        with server.client() as client:
            job_id = started(client.submit(chain(), act="search", time_limit=600)).id
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait() == 0
        server.start()
        with server.client() as client:
            wait_until(lambda: client.job(job_id).info().state == "running")


def test_a_plugin_that_crashes_while_it_is_preloaded_harms_no_other(tmp_path):
    source = (PLUGINS / "summing.py").read_text().replace('name="summing"', 'name="fragile"')
    plugins, marker = tmp_path / "plugins", tmp_path / "imported"
    plugins.mkdir()
    (plugins / "fragile.py").write_text(source.replace("=solve,", '=sf.Lazy("crashing:solve"),'))
    (tmp_path / "crashing.py").write_text(f"import os; open({str(marker)!r}, 'w'); os._exit(9)")
    env = {"SUREFOOT_NO_PRELOAD": "", "PYTHONPATH": str(tmp_path)}
    options = ["--workers", 1, "--plugin-dir", plugins]
    with summing_server(tmp_path, *options, env=env) as server, server.client() as client:
        wait_until(marker.exists)
        assert client.solve(chain()).objective == 3
        with pytest.raises(surefoot.SolverFailed, match="status 9"):
            client.solve(chain(), "fragile")
