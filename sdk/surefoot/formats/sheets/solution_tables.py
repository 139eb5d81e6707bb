"""A solution as tables, to be read by people and their spreadsheets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from surefoot.arrays import Array
from surefoot.errors import InvalidProblem
from surefoot.formats.sheets.problem_tables import NamedTable
from surefoot.model.column import object_array
from surefoot.model.problem import Problem
from surefoot.model.solution import Path, Solution
from surefoot.offers import Result

_LONGEST_NAME = 24  # A sheet's name may have 31 characters, and may need a number.


def solution_tables(result: Result) -> list[NamedTable]:
    """The summary, then each table that has rows. Their names suit files and sheets alike."""
    problem, solution = result.problem, result.solution
    _check_fit(problem, solution)
    tables = [
        NamedTable.of_rows("summary", ("item", "value"), _summary(problem, solution)),
        _beside("nodes", {"id": problem.node_ids}, solution.nodes),
        _beside("edges", _edge_keys(problem), solution.edges),
        _paths(solution.paths),
        NamedTable.of_rows("blame", ("element", "id"), _blamed(problem, solution)),
        *(_beside(name, {}, table.columns) for name, table in solution.tables.items()),
    ]
    named: dict[str, NamedTable] = {}
    for table in filter(len, tables):
        stem = re.sub(r"[^\w-]+", "_", table.name.lower())[:_LONGEST_NAME] or "table"
        name = stem if stem not in named else f"{stem}_{len(named) + 1}"
        named[name] = NamedTable(name, table.columns)
    return list(named.values())


def _check_fit(problem: Problem, solution: Solution) -> None:
    fits = all(len(values) == problem.node_count for values in solution.nodes.values())
    fits &= all(len(values) == problem.edge_count for values in solution.edges.values())
    if not fits or any(not 0 <= edge < problem.edge_count for edge in solution.blame.edges):
        raise InvalidProblem("The solution belongs to another problem: their sizes differ.")


def _summary(problem: Problem, solution: Solution) -> Iterator[tuple[str, Any]]:
    items = {
        "problem": problem.name or None,
        "solver": solution.solver,
        "status": solution.status.value,
        "objective": solution.objective,
        "bound": solution.bound,
        "stopped": solution.stopped.value if solution.stopped else None,
        "seconds": solution.seconds,
        "time_unit": problem.time_unit or None,
        "message": solution.message,
    }
    yield from ((name, value) for name, value in items.items() if value is not None)
    yield from solution.metrics.items()
    params = problem.with_params(solution.overrides.get("params") or {}).params
    yield from ((f"params.{name}", value) for name, value in params.items())
    mapped = solution.overrides.get("map") or {}
    yield from ((f"map.{name}", value) for name, value in mapped.items())


def _edge_keys(problem: Problem) -> dict[str, Sequence[Any]]:
    ids = object_array(problem.node_ids)
    keys = {
        "edge": range(problem.edge_count),
        "source": ids[problem.sources].tolist(),
        "target": ids[problem.targets].tolist(),
    }
    return keys | ({"id": problem.edges["id"].to_list()} if "id" in problem.edges else {})


def _beside(
    name: str, keys: Mapping[str, Sequence[Any]], results: Mapping[str, Array]
) -> NamedTable:
    columns = dict(keys) if results else {}
    for header, values in results.items():
        cells = values.astype(object)
        if values.dtype.kind == "f":
            cells[values != values] = None
        columns[f"result_{header}" if header in keys else header] = cells.tolist()
    return NamedTable(name, columns)


def _paths(paths: Sequence[Path]) -> NamedTable:
    """A row for each stop, with the edge that leaves it."""
    rows = [row for path in paths for row in _stops(path)]
    header = dict.fromkeys(chain.from_iterable(rows))
    return NamedTable("paths", {name: [row.get(name) for row in rows] for name in header})


def _stops(path: Path) -> Iterator[dict[str, Any]]:
    """A list with a value for each stop or edge is spread over the rows; the rest is in row one."""
    spread = {"node": path.nodes, "edge": path.edges}
    single = {}
    for name, value in path.values.items():
        header = f"path_{name}" if name in ("path", "step", "node", "edge") else name
        if isinstance(value, list) and len(value) in (len(path.nodes), len(path.edges)):
            spread[header] = value
        else:
            single[header] = value
    for step in range(max(len(path.nodes), 1)):
        cells = {
            name: values[step] if step < len(values) else None for name, values in spread.items()
        }
        yield {"path": path.id, "step": step, **cells, **({} if step else single)}


def _blamed(problem: Problem, solution: Solution) -> Iterator[tuple[str, str]]:
    yield from (("node", node) for node in solution.blame.nodes)
    yield from (("edge", f"{edge} ({problem.edge_name(edge)})") for edge in solution.blame.edges)
    yield from (("route", route) for route in solution.blame.routes)
