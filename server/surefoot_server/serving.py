"""Puts the server together, runs it, and takes it apart."""

import asyncio
import logging
import os
import signal
import tempfile
import threading
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import grpc
import psutil
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from surefoot.context import available_cores
from surefoot.errors import SurefootError
from surefoot.registry import add_plugin_folders
from surefoot.wire.framing import SERVICE
from surefoot_server import store
from surefoot_server.database import Database
from surefoot_server.handlers import service_handler
from surefoot_server.limits import MIB, Limits
from surefoot_server.listening import listen
from surefoot_server.logs import log, start_logging
from surefoot_server.metrics import Metrics
from surefoot_server.scheduler import QUICK_LANE_WIDTH, Scheduler
from surefoot_server.service import Service
from surefoot_server.workers.pool import Pool
from surefoot_server.workers.process import WorkerProcess

_MOST_PRELOADED = 4
_SECONDS_FOR_LAST_REPLIES = 1.5
_SECONDS_A_DAY = 86_400


def serve(options: Namespace) -> None:
    """Run until told to stop. What prevents a start raises `SurefootError`."""
    start_logging(options.log_level)
    add_plugin_folders(options.plugin_dir)
    asyncio.run(_serve(options))


async def _serve(options: Namespace) -> None:
    limits, metrics = _limits(options), Metrics()
    server, address = listen(options, metrics.count_call)
    with ExitStack() as cleanup:
        database = _open_database(options.data_dir, cleanup)
        metrics_address = metrics.serve(options.metrics) if options.metrics else ""
        scheduler = _start_workers(options, metrics, cleanup)
        # Only now, since joining a Ray cluster replaces signal handlers.
        asked, hurried = _stop_requests(options.private)
        service = Service(database, scheduler, limits, metrics.count_job)
        cleanup.callback(service.jobs.suspend)
        server.add_generic_rpc_handlers([service_handler(service, metrics.count_call)])
        health_service = await _add_health_and_reflection(server)
        # Plugins that are skipped get reported now, and the first call finds a worker ready.
        await service.list_solvers()
        await service.jobs.resume()
        pruning = asyncio.create_task(
            service.jobs.keep_pruning(options.keep_days * _SECONDS_A_DAY, options.keep_jobs)
        )
        await server.start()
        log("started", address=address, metrics=metrics_address, pid=os.getpid(), **vars(limits))
        print(f"listening on {address}", flush=True)

        await asked.wait()
        log("draining", running=len(scheduler.running), waiting=len(scheduler.waiting))
        await health_service.enter_graceful_shutdown()
        waits = [asyncio.create_task(wait) for wait in (scheduler.drain(), hurried.wait())]
        await asyncio.wait(waits, timeout=options.drain, return_when=asyncio.FIRST_COMPLETED)
        await server.stop(0 if hurried.is_set() else _SECONDS_FOR_LAST_REPLIES)
        pruning.cancel()
    log("stopped")


def _limits(options: Namespace) -> Limits:
    return Limits(
        nodes=options.max_nodes,
        edges=options.max_edges,
        message_mib=options.max_message,
        queue=options.max_queue,
        seconds=options.max_time,
        memory_mib=options.max_memory or psutil.virtual_memory().total // 2 // MIB,
    )


def _open_database(data_dir: Path | None, cleanup: ExitStack) -> Database:
    folder = data_dir or Path(cleanup.enter_context(tempfile.TemporaryDirectory("", "surefoot-")))
    if data_dir is None:
        log("no_data_dir", logging.INFO, message="Without --data-dir, jobs end with the server.")
    database = Database(folder / "jobs.sqlite", store.MIGRATIONS, durable=data_dir is not None)
    cleanup.callback(database.close)
    return database


def _start_workers(options: Namespace, metrics: Metrics, cleanup: ExitStack) -> Scheduler:
    if options.ray is None:
        cores = available_cores()
        slots = options.workers or cores
        # One pool, so that the worker that validated a job can solve it from the graph it holds.
        solving = quick = Pool(WorkerProcess, slots + 1, QUICK_LANE_WIDTH - 1)
        warm = {solving: min(slots, _MOST_PRELOADED) + 1}
    else:
        # Ray reads these on import. Left on, it would start a cluster of its own when it has none.
        os.environ.update(RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_AUTO_CONNECT="0")
        try:
            from surefoot_server.workers.cluster import Cluster
        except ModuleNotFoundError:
            raise SurefootError("--ray needs Ray: install surefoot[cluster].") from None
        cluster = Cluster(options.ray)
        cleanup.callback(cluster.close)
        cores = cluster.cores
        slots = options.workers or cores
        solving = Pool(cluster.start_worker, slots)
        quick = Pool(WorkerProcess, 1, QUICK_LANE_WIDTH - 1)
        warm = {solving: slots, quick: 1}
    for pool, count in warm.items():
        cleanup.callback(pool.close)
        pool.warm_up(0 if options.no_preload else count)
    scheduler = Scheduler(solving, quick, slots, cores, options.max_queue)
    metrics.observe(scheduler, list(warm))
    return scheduler


async def _add_health_and_reflection(server: grpc.aio.Server) -> health.aio.HealthServicer:
    servicer = health.aio.HealthServicer()
    health_pb2_grpc.add_HealthServicer_to_server(servicer, server)
    await servicer.set(SERVICE.full_name, health_pb2.HealthCheckResponse.SERVING)
    names = [SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME]
    reflection.enable_server_reflection(names, server)
    return servicer


def _stop_requests(private: bool) -> tuple[asyncio.Event, asyncio.Event]:
    """Set when the server is to stop, and when it is to stop without draining."""
    loop, asked, hurried = asyncio.get_running_loop(), asyncio.Event(), asyncio.Event()

    def ask() -> None:
        (hurried if asked.is_set() else asked).set()

    def insist() -> None:
        with suppress(RuntimeError):  # It has stopped already.
            loop.call_soon_threadsafe(hurried.set)
            loop.call_soon_threadsafe(asked.set)

    for number in (signal.SIGTERM, signal.SIGINT):
        try:
            loop.add_signal_handler(number, ask)
        except NotImplementedError:
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(ask))
    if private:
        for watch in (_await_input, _await_orphaning):
            threading.Thread(target=watch, args=(insist,), daemon=True).start()
    return asked, hurried


def _await_input(then: Callable[[], None]) -> None:
    os.read(0, 1)
    then()


def _await_orphaning(then: Callable[[], None]) -> None:
    """The input does not end with the owner if a fork of the owner still holds the pipe."""
    owner = os.getppid()
    while os.getppid() == owner:
        time.sleep(0.5)
    then()
