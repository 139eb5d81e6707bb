"""Prometheus metrics. They hold counts and times, and nothing of any problem."""

from collections.abc import Sequence

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    start_http_server,
)

from surefoot.errors import SurefootError
from surefoot.wire.addresses import split_address
from surefoot_server.scheduler import Scheduler
from surefoot_server.workers.pool import Pool

_BUCKETS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._calls = Counter(
            "surefoot_calls", "Finished calls.", ["method", "status"], registry=registry
        )
        self._seconds = Histogram(
            "surefoot_call_seconds", "Call times.", ["method"], buckets=_BUCKETS, registry=registry
        )
        self._jobs = Counter("surefoot_jobs", "Finished jobs.", ["state"], registry=registry)

    def count_call(self, method: str, status: str, seconds: float) -> None:
        self._calls.labels(method, status).inc()
        self._seconds.labels(method).observe(seconds)

    def count_job(self, state: str) -> None:
        self._jobs.labels(state).inc()

    def observe(self, scheduler: Scheduler, pools: Sequence[Pool]) -> None:
        for name, meaning, read in (
            ("solves_waiting", "Solves in the queue.", lambda: len(scheduler.waiting)),
            ("solves_running", "Solves that hold a slot.", lambda: len(scheduler.running)),
            ("workers", "Workers that are ready or busy.", lambda: sum(map(len, pools))),
            ("workers_ended", "Workers that have ended.", lambda: sum(p.lost for p in pools)),
        ):
            Gauge(f"surefoot_{name}", meaning, registry=self._registry).set_function(read)

    def serve(self, address: str) -> str:
        """Answer HTTP requests at `address`, and tell which port it got."""
        host, port = split_address(address)
        try:
            server, _ = start_http_server(port, host.strip("[]"), self._registry)
        except OSError as error:
            raise SurefootError(f"Cannot serve metrics on {address}: {error.strerror}.") from None
        return f"{host}:{server.server_port}"
