"""How jobs lie in SQLite. Each function is one operation for `Database.run`.

Blobs are `surefoot.v1` messages, so they stay readable for as long as the wire contract holds.
"""

import time
from dataclasses import dataclass
from sqlite3 import Connection

from surefoot.errors import ServerError
from surefoot.text import quoted
from surefoot.v1 import job_pb2
from surefoot_server.workers.messages import Graph

# Never edit a released script: append one that upgrades the schema.
MIGRATIONS = (
    """
    CREATE TABLE graphs (id TEXT PRIMARY KEY, graph BLOB NOT NULL);
    CREATE TABLE jobs (
        position INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        finished REAL,
        job BLOB NOT NULL
    );
    CREATE INDEX jobs_by_finish ON jobs (finished);
    CREATE TABLE requests (
        job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
        request_id TEXT UNIQUE,
        graph_id TEXT NOT NULL REFERENCES graphs,
        request BLOB NOT NULL
    );
    CREATE INDEX requests_by_graph ON requests (graph_id);
    CREATE TRIGGER drop_unused_graph AFTER DELETE ON requests
        WHEN NOT EXISTS (SELECT 1 FROM requests WHERE graph_id = old.graph_id)
        BEGIN DELETE FROM graphs WHERE id = old.graph_id; END;
    CREATE TABLE events (
        job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
        number INTEGER NOT NULL,
        event BLOB NOT NULL,
        PRIMARY KEY (job_id, number)
    ) WITHOUT ROWID;
    CREATE TABLE solutions (
        job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
        event INTEGER NOT NULL,
        solution BLOB NOT NULL,
        PRIMARY KEY (job_id, event)
    )
    """,
)
FINAL_STATES = (job_pb2.JOB_STATE_DONE, job_pb2.JOB_STATE_FAILED, job_pb2.JOB_STATE_CANCELLED)
StoredEvent = tuple[job_pb2.Event, bytes | None]
_SOLUTION_BYTES_A_JOB = 64 * 2**20
_EVENTS_A_READ = 256
_JOBS_A_PRUNING = 1000


@dataclass(frozen=True)
class Submission:
    job: job_pb2.Job
    request: bytes
    """A `SubmitJobRequest` without its graph."""
    graph_id: str
    graph_bytes: int


def find_request(db: Connection, request_id: str, request: bytes, graph_id: str) -> str | None:
    """The id of the job that this request has already made, if any."""
    row = db.execute(
        "SELECT job_id, request = ? AND graph_id = ? FROM requests WHERE request_id = ?",
        (request, graph_id, request_id),
    ).fetchone()
    if row is not None and not row[1]:
        raise ServerError(
            f"The request id {quoted(request_id)} was used for a different request, "
            f"which made job {row[0]}.",
            "ALREADY_EXISTS",
        )
    return None if row is None else str(row[0])


def add_graph(db: Connection, graph: Graph) -> None:
    if db.execute("SELECT 1 FROM graphs WHERE id = ?", (graph.id,)).fetchone() is None:
        # Writing into a blank blob spares SQLite two copies of the whole.
        added = db.execute(
            "INSERT INTO graphs VALUES (?, zeroblob(?))", (graph.id, len(graph.data))
        )
        with db.blobopen("graphs", "graph", added.lastrowid or 0) as blob:
            blob.write(graph.data)


def delete_unused_graphs(db: Connection) -> None:
    db.execute("DELETE FROM graphs WHERE NOT EXISTS (SELECT 1 FROM requests WHERE graph_id = id)")


def add_job(db: Connection, job: job_pb2.Job, request_id: str, request: bytes, graph: Graph) -> str:
    """The new job's id, or that of the one that the request has already made."""
    if (known := find_request(db, request_id, request, graph.id)) is not None:
        return known
    add_graph(db, graph)
    db.execute("INSERT INTO jobs (id, job) VALUES (?, ?)", (job.id, job.SerializeToString()))
    db.execute(
        "INSERT INTO requests VALUES (?, ?, ?, ?)", (job.id, request_id or None, graph.id, request)
    )
    add_event(db, job, job_pb2.Event(kind=job_pb2.EVENT_KIND_STATE, state=job.state))
    return job.id


def add_event(
    db: Connection, job: job_pb2.Job, event: job_pb2.Event, solution: bytes | None = None
) -> None:
    """Append an event, and save the job as it then stands. The last solution is the answer."""
    finished = time.time() if job.state in FINAL_STATES else None
    db.execute(
        "UPDATE jobs SET job = ?, finished = ? WHERE id = ?",
        (job.SerializeToString(), finished, job.id),
    )
    (number,) = db.execute(
        "SELECT coalesce(max(number), 0) + 1 FROM events WHERE job_id = ?", (job.id,)
    ).fetchone()
    db.execute("INSERT INTO events VALUES (?, ?, ?)", (job.id, number, event.SerializeToString()))
    if solution is None:
        return
    held, latest = db.execute(
        "SELECT total(length(solution)), max(event) FROM solutions WHERE job_id = ?", (job.id,)
    ).fetchone()
    if held > _SOLUTION_BYTES_A_JOB:
        db.execute("DELETE FROM solutions WHERE job_id = ? AND event = ?", (job.id, latest))
    db.execute("INSERT INTO solutions VALUES (?, ?, ?)", (job.id, number, solution))


def read_job(db: Connection, job_id: str) -> job_pb2.Job | None:
    row = db.execute("SELECT job FROM jobs WHERE id = ?", (job_id,)).fetchone()
    return None if row is None else job_pb2.Job.FromString(row[0])


def read_job_and_events(
    db: Connection, job_id: str, after: int
) -> tuple[job_pb2.Job | None, list[StoredEvent]]:
    return read_job(db, job_id), _read_events(db, job_id, after)


def _read_events(db: Connection, job_id: str, after: int) -> list[StoredEvent]:
    """The next few events, each with its solution. It reads at most one of those at a time."""
    rows = db.execute(
        "SELECT number, event FROM events WHERE job_id = ? AND number > ? ORDER BY number LIMIT ?",
        (job_id, after, _EVENTS_A_READ),
    ).fetchall()
    events: list[StoredEvent] = []
    for number, data in rows:
        event = job_pb2.Event.FromString(data)
        event.number = number
        if event.kind == job_pb2.EVENT_KIND_SOLUTION:
            query = "SELECT solution FROM solutions WHERE job_id = ? AND event = ?"
            if (row := db.execute(query, (job_id, number)).fetchone()) is not None:
                return [*events, (event, row[0])]
            event.kind = job_pb2.EVENT_KIND_PROGRESS
        events.append((event, None))
    return events


def read_solution(db: Connection, job_id: str) -> bytes | None:
    query = "SELECT solution FROM solutions WHERE job_id = ? ORDER BY event DESC LIMIT 1"
    row = db.execute(query, (job_id,)).fetchone()
    return None if row is None else bytes(row[0])


def read_request(db: Connection, job_id: str) -> tuple[bytes, bytes] | None:
    """The request and its graph."""
    query = "SELECT request, graph FROM requests JOIN graphs ON id = graph_id WHERE job_id = ?"
    row: tuple[bytes, bytes] | None = db.execute(query, (job_id,)).fetchone()
    return row


def read_graph(db: Connection, graph_id: str) -> Graph | None:
    row = db.execute("SELECT graph FROM graphs WHERE id = ?", (graph_id,)).fetchone()
    return None if row is None else Graph(graph_id, row[0])


def list_jobs(db: Connection, before: int, most: int) -> list[tuple[int, job_pb2.Job]]:
    """Jobs with their positions, newest first."""
    query = "SELECT position, job FROM jobs WHERE position < ? ORDER BY position DESC LIMIT ?"
    return [(at, job_pb2.Job.FromString(job)) for at, job in db.execute(query, (before, most))]


def list_unfinished(db: Connection) -> list[Submission]:
    rows = db.execute(
        """SELECT job, request, graph_id, length(graph) FROM jobs
        JOIN requests ON job_id = jobs.id JOIN graphs ON graphs.id = graph_id
        WHERE finished IS NULL ORDER BY position"""
    )
    return [Submission(job_pb2.Job.FromString(job), *rest) for job, *rest in rows]


def delete_job(db: Connection, job_id: str) -> None:
    db.execute("DELETE FROM jobs WHERE id = ?", (job_id,))


def prune(db: Connection, seconds: float, most: int) -> int:
    """Delete some of the finished jobs that are too old or too many, and tell how many."""
    surplus = db.execute(
        "SELECT finished FROM jobs WHERE finished > 0 ORDER BY finished DESC LIMIT 1 OFFSET ?",
        (most,),
    ).fetchone()
    cutoff = max(time.time() - seconds, surplus[0] if surplus else 0)
    expired = "SELECT position FROM jobs WHERE finished <= ? LIMIT ?"
    deletion = f"DELETE FROM jobs WHERE position IN ({expired})"
    return db.execute(deletion, (cutoff, _JOBS_A_PRUNING)).rowcount
