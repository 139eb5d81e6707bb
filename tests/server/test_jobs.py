import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import surefoot
from surefoot.v1 import service_pb2, service_pb2_grpc
from tests.server.problems import chain, first_event, started, states, summing_server
from tests.support.servers import wait_until


def test_a_job_from_submitting_to_deleting(client):
    job = client.submit(chain(), factor=2)
    assert client.job(job.id).result().objective == 6
    assert states(job) == ["queued", "running", "done"]
    assert job.problem() == chain()
    (info,) = client.jobs()
    assert info == job.info()
    assert (info.name, info.solver, info.state) == ("chain", "summing", "done")
    assert (info.status, info.objective, info.error) == ("optimal", 6, "")
    assert info.submitted == pytest.approx(time.time(), abs=600)
    job.cancel()
    assert job.info() == info
    job.delete()
    assert client.jobs() == []


@pytest.mark.parametrize("action", ["info", "result", "problem", "cancel", "delete", "events"])
def test_an_unknown_job_is_not_found(client, action):
    with pytest.raises(surefoot.ServerError, match="no job 'nope'") as error:
        list(getattr(client.job("nope"), action)())
    assert error.value.code == "NOT_FOUND"


def test_watching_resumes_from_any_number(client):
    job = client.submit(chain(), act="search", time_limit=0.3)
    events = list(job.events())
    assert [event.number for event in events] == list(range(1, len(events) + 1))
    assert {"state", "progress", "solution"} == {event.kind for event in events}
    for seen in range(len(events) + 2):
        assert list(job.events(after=seen)) == events[seen:]


def test_figures_only_leaves_out_the_plan(client):
    problem = surefoot.generate("transplant")
    whole = client.solve(problem)
    assert whole.paths and whole.nodes and whole.tables
    job = client.submit(problem, figures_only=True)
    for brief in (job.result(), client.solve(problem, figures_only=True)):
        assert not (brief.paths or brief.nodes or brief.tables)
        assert (brief.objective, brief.metrics) == (whole.objective, whole.metrics)


def test_one_request_id_makes_one_job(client):
    with ThreadPoolExecutor(8) as threads:
        ids = set(threads.map(lambda _: client.submit(chain(), request_id="once").id, range(8)))
    assert ids == {info.id for info in client.jobs()}
    assert len(ids) == 1
    with pytest.raises(surefoot.ServerError, match="different request") as error:
        client.submit(chain(), request_id="once", factor=2)
    assert error.value.code == "ALREADY_EXISTS"


@pytest.mark.parametrize("act", ["search", "hang", "freeze"])
def test_cancelling_keeps_the_best_answer(client, act):
    job = started(client.submit(chain(), act=act))
    job.cancel()
    assert job.info().state == "cancelled"
    best = job.result()
    assert (best.status, best.objective, best.stopped) == ("feasible", 3, "cancelled")
    # Only a solver that was asked, and obeyed, gets to write its last message.
    assert best.message == ("Summed." if act == "search" else "First.") + " Cancelled."


def test_cancelling_straight_after_submitting(client):
    for _ in range(20):
        job = client.submit(chain(), act="search", time_limit=600)
        job.cancel()
        assert job.result(timeout=0).stopped == "cancelled"


def test_cancelling_a_queued_job_gives_an_empty_answer(client):
    for _ in range(2):
        started(client.submit(chain(), act="search"))
    job = client.submit(chain(), act="search")
    job.cancel()
    assert states(job) == ["queued", "cancelled"]
    assert (job.result().status, job.result().stopped) == ("unknown", "cancelled")


def test_waiting_can_time_out_while_the_job_goes_on(client):
    job = started(client.submit(chain(), act="search"))
    with pytest.raises(TimeoutError):
        job.result(timeout=0.05)
    assert job.info().state == "running"


def test_small_work_overtakes_long_jobs(client):
    long = [client.submit(chain(), act="search", time_limit=600) for _ in range(3)]
    assert client.validate(chain()) == []
    assert client.solve(chain()).objective == 3
    small = client.submit(chain())
    assert small.result().objective == 3
    assert [event.kind for event in small.events()] == ["state", "state", "solution", "state"]
    assert [job.info().state for job in long] == ["running", "running", "queued"]
    long[0].cancel()
    assert first_event(long[2], "solution").number == 3


def test_running_jobs_share_the_cores(client):
    cores = surefoot.context.available_cores()

    def await_share(job, threads, after=0):
        return next(e.number for e in job.events(after) if e.message == f"{threads} threads")

    first = client.submit(chain(), act="search")
    seen = await_share(first, cores)
    second = client.submit(chain(), act="search")
    await_share(second, max(1, cores // 2))
    seen = await_share(first, max(1, cores // 2), seen)
    second.cancel()
    assert await_share(first, cores, seen) > seen


def test_jobs_are_listed_newest_first_in_pages(server, client):
    ids = [client.submit(chain()).id for _ in range(5)][::-1]
    assert [info.id for info in client.jobs()] == ids
    with grpc.insecure_channel(server.address) as channel:
        list_jobs = service_pb2_grpc.SolverServiceStub(channel).ListJobs
        first = list_jobs(service_pb2.ListJobsRequest(page_size=3))
        last = list_jobs(service_pb2.ListJobsRequest(page_token=first.next_page_token))
    assert [[job.id for job in page.jobs] for page in (first, last)] == [ids[:3], ids[3:]]
    assert not last.next_page_token


def test_a_solve_ends_with_its_call(tmp_path):
    with summing_server(tmp_path, "--workers", 1, "--max-queue", 0) as server:
        with ThreadPoolExecutor(1) as threads, server.client() as client:
            client.solve(chain())
            (worker,) = server.workers()
            call = threads.submit(client.solve, chain(), act="spawn", time_limit=600)
            wait_until(lambda: "sleep" in repr([child.cmdline() for child in worker.children()]))
        with pytest.raises(surefoot.ServerError, match="closed"):
            call.result()
        wait_until(lambda: worker not in server.workers())
        with server.client() as client:
            assert client.validate(chain()) == []
            assert client.solve(chain()).objective == 3


def test_only_so_many_finished_jobs_are_kept(tmp_path):
    with summing_server(tmp_path, "--keep-jobs", 2) as server, server.client() as client:
        running = client.submit(chain(), act="search")
        finished = []
        for _ in range(4):
            finished.append(client.submit(chain()))
            finished[-1].result()
        wait_until(lambda: len(client.jobs()) == 3)
        assert [info.id for info in client.jobs()] == [finished[3].id, finished[2].id, running.id]
