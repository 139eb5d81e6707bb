import asyncio
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import surefoot
from surefoot.v1 import job_pb2
from surefoot_server import store
from surefoot_server.database import Database
from surefoot_server.workers.messages import Graph
from tests.server.problems import chain, states, summing_server

GRAPH = Graph("digest", b"graph")


def with_database(path, work, migrations=store.MIGRATIONS):
    async def main():
        with closing(Database(path, migrations, durable=False)) as database:
            return await work(database)

    return asyncio.run(main())


@pytest.fixture
def db():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(";".join(["PRAGMA foreign_keys = ON", *store.MIGRATIONS]))
        yield connection


def add(db, job_id, state=job_pb2.JOB_STATE_QUEUED):
    job = job_pb2.Job(id=job_id, state=state)
    store.add_job(db, job, "", b"", GRAPH)
    return job


def test_jobs_stored_by_the_first_release_still_open_and_run(tmp_path):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as old:
        old.executescript((Path(__file__).parent / "store_version_1.sql").read_text())
    with summing_server(tmp_path) as server, server.client() as client:
        unfinished, done = (client.job(info.id) for info in client.jobs())
        assert done.problem() == chain()
        assert done.result().to_dict()["edges"] == {"share": [2, 4]}
        assert states(done) == ["queued", "running", "done"]
        assert unfinished.result().objective == 9


def test_a_schema_is_upgraded_in_place_and_a_newer_one_refused(tmp_path):
    path, newer = tmp_path / "jobs.sqlite", (*store.MIGRATIONS, "CREATE TABLE later (x)")
    with_database(path, lambda database: database.run(partial(add, job_id="old")))
    read = partial(store.read_job, job_id="old")
    assert with_database(path, lambda database: database.run(read), newer).id == "old"
    with pytest.raises(surefoot.SurefootError, match=f"schema version {len(newer)}"):
        with_database(path, None)


def test_a_file_that_is_no_database_is_refused_and_kept(tmp_path):
    path = tmp_path / "jobs.sqlite"
    path.write_text("precious" * 100)
    with pytest.raises(surefoot.SurefootError, match="not a database"):
        with_database(path, None)
    assert path.read_text() == "precious" * 100


def test_a_full_disk_fails_only_the_operation_that_needs_room(tmp_path):
    def add_large(db):
        store.add_job(db, job_pb2.Job(id="large"), "", b"x" * 2**20, GRAPH)

    async def work(database):
        await database.run(lambda db: db.execute("PRAGMA max_page_count = 50").fetchall())
        operations = [partial(add, job_id="before"), add_large, partial(add, job_id="after")]
        results = await asyncio.gather(*map(database.run, operations), return_exceptions=True)
        return results[1], await database.run(store.list_unfinished)

    error, kept = with_database(tmp_path / "jobs.sqlite", work)
    assert error.code == "RESOURCE_EXHAUSTED"
    assert [submission.job.id for submission in kept] == ["before", "after"]


def test_a_graph_is_stored_once_and_goes_with_its_last_job(db):
    add(db, "one")
    add(db, "two")
    assert db.execute("SELECT count(*) FROM graphs").fetchone() == (1,)
    store.delete_job(db, "one")
    assert store.read_graph(db, GRAPH.id) == GRAPH
    store.delete_job(db, "two")
    assert store.read_graph(db, GRAPH.id) is None
    assert db.execute("SELECT count(*) FROM events").fetchone() == (0,)


def test_only_finished_jobs_expire(db):
    add(db, "waiting")
    add(db, "done", job_pb2.JOB_STATE_DONE)
    assert store.prune(db, seconds=600, most=5) == 0
    assert store.prune(db, seconds=0, most=5) == 1
    assert store.read_job(db, "waiting") is not None


def test_past_its_share_of_disk_a_job_keeps_its_events_and_its_latest_solution(db, monkeypatch):
    monkeypatch.setattr(store, "_SOLUTION_BYTES_A_JOB", 5)
    job = add(db, "prolific")
    for solution in (b"one", b"two", b"three", b"four"):
        store.add_event(db, job, job_pb2.Event(kind=job_pb2.EVENT_KIND_SOLUTION), solution)
    _, events = store.read_job_and_events(db, job.id, after=2)
    assert [(event.number, event.kind, solution) for event, solution in events] == [
        (3, job_pb2.EVENT_KIND_PROGRESS, None),
        (4, job_pb2.EVENT_KIND_PROGRESS, None),
        (5, job_pb2.EVENT_KIND_SOLUTION, b"four"),
    ]
    assert store.read_solution(db, job.id) == b"four"


def test_a_large_graph_is_kept_only_if_its_job_is(tmp_path):
    def stored_graphs():
        client.jobs()  # Answered after every earlier write.
        with closing(sqlite3.connect(server.data_dir / "jobs.sqlite")) as db:
            return db.execute("SELECT count(*) FROM graphs").fetchone()[0]

    problem = chain(80_000)
    with summing_server(tmp_path) as server, server.client() as client:
        with pytest.raises(surefoot.InvalidProblem):
            client.submit(problem, factor=13)
        assert stored_graphs() == 0
        job = client.submit(problem)
        assert stored_graphs() == 1
        np.testing.assert_array_equal(job.result().edges["share"], np.arange(1, 80_001))
        assert job.problem().node_ids == problem.node_ids
