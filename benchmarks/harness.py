"""What every benchmark shares: its arguments, timing, peak memory and Markdown output."""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


def parser(description: str | None, *, needs_data: bool = False) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    if needs_data:
        arguments.add_argument("data", type=Path, help="a folder that holds cases/ and data/")
    return arguments


def timed(function: Callable[[], Outcome], repeats: int = 1) -> tuple[float, Outcome]:
    """The median wall time of `repeats` calls, in seconds, and the last call's result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        outcome = function()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), outcome


def in_fresh_process(function: Callable[..., Outcome], *arguments: Any) -> tuple[Outcome, float]:
    """A module-level function's result, and the peak memory of its own process in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, function, *arguments).result()


def _with_peak_memory(function: Callable[..., Outcome], *arguments: Any) -> tuple[Outcome, float]:
    outcome = function(*arguments)
    if sys.platform == "linux":
        # ru_maxrss would start from the parent's peak.
        status = Path("/proc/self/status").read_text()
        return outcome, int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return outcome, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s" if seconds >= 10 else f"{seconds:.2f} s"
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.01 else f"{seconds * 1000:.2f} ms"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
