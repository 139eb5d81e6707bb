"""A solution in a few readable lines."""

import math
from collections.abc import Sequence
from typing import Any

from surefoot.cli.output import say, say_table
from surefoot.errors import Elements
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution, Status
from surefoot.model.table import Table
from surefoot.text import count, listing, number

_MOST_ROWS = 8
_MOST_STOPS = 12
_MOST_PATHS = 3


def say_solution(title: str, problem: Problem, solution: Solution) -> None:
    say(f"{title}: {_headline(solution)}")
    if solution.message:
        say(f"  {solution.message}")
    facts = [(name, shown(value)) for name, value in solution.metrics.items()]
    for path in solution.paths[:_MOST_PATHS]:
        facts.append((f"path {path.id}", _elided(path.nodes, " > ")))
    if len(solution.paths) > _MOST_PATHS:
        facts.append(("", f"and {count(len(solution.paths) - _MOST_PATHS, 'more path')}"))
    if solution.blame:
        facts.append(("cause", describe_elements(problem, solution.blame)))
    if facts:
        say_table([], facts)
    tables = {name: table for name, table in solution.tables.items() if len(table)}
    if solution.nodes and not solution.paths and not tables:
        first = {name: values[:_MOST_ROWS] for name, values in solution.nodes.items()}
        _say_rows(
            "nodes", Table({"id": problem.node_ids[:_MOST_ROWS], **first}), problem.node_count
        )
    for name, table in tables.items():
        _say_rows(name, table, len(table))


def describe_elements(problem: Problem, elements: Elements) -> str:
    edges = [f"{edge} ({problem.edge_name(edge)})" for edge in elements.edges]
    groups = {"node": elements.nodes, "edge": edges, "route": elements.routes}
    return "; ".join(
        f"{kind}{'s' * (len(names) > 1)} {listing(names)}"
        for kind, names in groups.items()
        if names
    )


def shown(value: Any) -> str:
    """A value of a metric, a table or a parameter."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, list):
        return _elided([shown(item) for item in value], ", ")
    if isinstance(value, dict):
        return ", ".join(f"{key}={shown(item)}" for key, item in value.items())
    return str(value)


def _headline(solution: Solution) -> str:
    parts: list[str] = [solution.status]
    if solution.objective is not None:
        parts.append(f"objective {number(solution.objective)}")
    if solution.bound is not None and solution.status is not Status.OPTIMAL:
        parts.append(f"bound {number(solution.bound)}")
    return f"{', '.join(parts)} ({solution.solver}, {solution.seconds:.3f} s)"


def _say_rows(name: str, table: Table, total: int) -> None:
    rows = [table[row] for row in range(min(len(table), _MOST_ROWS))]
    say(
        f"  {name}"
        + (f" (first {len(rows)} of {total}; -o saves all)" if total > len(rows) else "")
    )
    say_table(list(table.columns), ([shown(cell) for cell in row.values()] for row in rows), 4)


def _elided(words: Sequence[str], separator: str) -> str:
    if len(words) > _MOST_STOPS:
        kept = _MOST_STOPS // 2 - 1
        words = [*words[:kept], f"({len(words) - 2 * kept} more)", *words[-kept:]]
    return separator.join(words)
