"""Reading and writing grids of 10^5 and 10^6 edges in each general format."""

import json
import math
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import surefoot
from benchmarks.harness import duration, in_fresh_process, parser, print_table
from surefoot import Problem

WRITABLE = {"JSON": "a.json", "CSV": "a.csv", "xlsx": "a.xlsx", "GraphML": "a.graphml"}
FILES = {**WRITABLE, "GML": "a.gml", "DIMACS": "a.gr", "TNTP": "a_net.tntp"}
Measure = tuple[float, float]
"""Seconds, and peak memory in MB."""


def grid(edge_count: int) -> Problem:
    """Two-way streets as one-way edges, with a `length` and a `time`."""
    side = math.isqrt(edge_count // 4) + 2
    nodes = np.arange(side * side).reshape(side, side)
    near = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
    far = np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])
    chance = np.random.default_rng(1)
    return Problem.from_arrays(
        map(str, range(1, side * side + 1)),
        np.concatenate([near, far])[:edge_count],
        np.concatenate([far, near])[:edge_count],
        edges={
            "length": chance.integers(1, 1000, edge_count),
            "time": chance.uniform(0, 100, edge_count).round(2),
        },
    )


def write_read_only_formats(problem: Problem, folder: Path) -> None:
    columns = (
        problem.sources + 1,
        problem.targets + 1,
        *(c.values for c in problem.edges.values()),
    )
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    nodes = "".join(f"node [ id {node} ]\n" for node in problem.node_ids)
    layouts = {
        "GML": (
            f"graph [\ndirected 1\n{nodes}",
            "edge [ source {} target {} length {} time {} ]\n",
            "]\n",
        ),
        "DIMACS": (f"p sp {problem.node_count} {len(rows)}\n", "a {} {} {}\n", ""),
        "TNTP": (
            f"<NUMBER OF LINKS> {len(rows)}\n",
            "\t{}\t{}\t1800\t{}\t{}\t0.15\t4\t50\t0\t1\t;\n",
            "",
        ),
    }
    for name, (start, line, end) in layouts.items():
        (folder / FILES[name]).write_text(start + "".join(line.format(*r) for r in rows) + end)


def timed(function: Callable[[], Any]) -> tuple[float, Any]:
    """Processor time, which leaves out the disk's speed, and the result."""
    started = time.process_time()
    outcome = function()
    return time.process_time() - started, outcome


def _write(path: Path, edge_count: int) -> float:
    problem = grid(edge_count)
    surefoot.save(grid(10), path)
    return timed(lambda: surefoot.save(problem, path))[0]


def _read(path: Path, edge_count: int) -> float:
    surefoot.load(path.parent.parent / "10" / path.name)
    seconds, problem = timed(lambda: surefoot.load(path))
    assert problem.edge_count == edge_count
    return seconds


def growth(name: str, small: Measure, large: Measure) -> list[str]:
    times = [duration(small[0]), duration(large[0]), f"{large[0] / small[0]:.1f}"]
    return [name, *times, f"{small[1]:.0f} MB", f"{large[1]:.0f} MB"]


def baselines(folder: Path, ours: dict[str, Measure]) -> Iterator[list[str]]:
    import networkx as nx
    import openpyxl

    def sheet_rows(path: Path) -> Any:
        return list(openpyxl.load_workbook(path, read_only=True)["edges"].values)

    def edge_list(path: Path) -> Any:
        fields = [("directed", str), ("length", int), ("time", float)]
        lines = path.read_text().splitlines()[1:]
        return nx.parse_edgelist(lines, delimiter=",", create_using=nx.DiGraph, data=fields)

    readers: dict[str, tuple[str, Callable[[Path], Any]]] = {
        "JSON": ("networkx", lambda path: nx.node_link_graph(json.loads(path.read_bytes()))),
        "CSV": ("networkx", edge_list),
        "xlsx": ("openpyxl, cells only", sheet_rows),
        "GraphML": ("networkx", nx.read_graphml),
        "GML": ("networkx", lambda path: nx.read_gml(path, label="id")),
    }
    for name, (library, read) in readers.items():
        seconds, _ = timed(partial(read, folder / FILES[name]))
        own = ours[name][0]
        yield [name, duration(own), library, duration(seconds), f"{seconds / own:.1f}"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--edges", type=int, default=10**5, help="the smaller size")
    small = arguments.parse_args().edges
    sizes = (small, 10 * small)
    header = [
        "Format",
        *(f"{size:,} edges" for size in sizes),
        "Ratio (linear: 10)",
        *(f"Memory, {size:,}" for size in sizes),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        folders = {size: Path(scratch, str(size)) for size in (10, *sizes)}
        for size, folder in folders.items():
            folder.mkdir()
            write_read_only_formats(grid(size), folder)
        for file in WRITABLE.values():
            surefoot.save(grid(10), folders[10] / file)

        def measured(
            action: Callable[[Path, int], float], title: str, files: dict[str, str]
        ) -> dict[str, Measure]:
            results = {
                name: [in_fresh_process(action, folders[size] / file, size) for size in sizes]
                for name, file in files.items()
            }
            print_table(title, header, (growth(name, *pair) for name, pair in results.items()))
            return {name: pair[0] for name, pair in results.items()}

        measured(_write, "Writing", WRITABLE)
        reading = measured(_read, "Reading", FILES)
        print_table(
            f"Reading {small:,} edges, beside the usual library",
            ["Format", "Surefoot", "Library", "Its time", "Speed-up"],
            baselines(folders[small], reading),
        )


if __name__ == "__main__":
    main()
