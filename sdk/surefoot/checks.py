"""Checks of answers that hold for every solver, and helpers for a solver's own `verify`."""

import math
from collections.abc import Mapping
from itertools import chain, repeat

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.errors import InvalidSolution
from surefoot.model.playback import Playback
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution, Status
from surefoot.text import number, quoted

TOLERANCE = 1e-6


def require(condition: object, message: str) -> None:
    """Raise `InvalidSolution(message)` unless `condition` holds."""
    if not condition:
        raise InvalidSolution(message)


def require_equal(what: str, claimed: object, actual: float) -> None:
    """Hold a claimed number against the true one, within a relative 1e-6. None claims infinity."""
    amount = math.inf if claimed is None else claimed
    if isinstance(amount, bool) or not isinstance(amount, int | float):
        raise InvalidSolution(f"{what} is given as {quoted(claimed)}, which is not a number.")
    if not math.isclose(amount, actual, rel_tol=TOLERANCE, abs_tol=1e-9):
        raise InvalidSolution(f"{what} is given as {number(amount)}, but is {number(actual)}.")


def numeric_column(columns: Mapping[str, Array], name: str) -> Floats:
    """A column of a solution or of its table, which must be there and hold numbers."""
    values = columns.get(name)
    if values is None or values.dtype.kind not in "fi" or np.isnan(values).any():
        raise InvalidSolution(f"The solution needs a column {name!r} of numbers.")
    return values.astype(np.float64, copy=False)


def check_shape(problem: Problem, solution: Solution, maximizes: bool) -> None:
    """The solution fits the graph, and its status, objective and bound agree."""
    _check_claims(solution, maximizes)
    for element, columns, length in (
        ("node", solution.nodes, problem.node_count),
        ("edge", solution.edges, problem.edge_count),
    ):
        for name, values in columns.items():
            require(
                len(values) == length,
                f"The column {quoted(name)} has {len(values)} values for {length} {element}s.",
            )
    if solution.paths:
        _check_walks(problem, solution)
    blame = solution.blame
    require(
        all(node in problem.node_ids.positions for node in blame.nodes)
        and all(0 <= edge < problem.edge_count for edge in blame.edges)
        and (not blame.routes or set(blame.routes) <= {route.id for route in problem.routes}),
        "The solution blames elements that are not in the problem.",
    )


def check_playback(problem: Problem, playback: Playback) -> None:
    """Raises `ValueError` unless a client can draw it: indices in range, and times in order."""
    legs, nodes, edges = playback.legs, playback.node_states, playback.edge_states
    for what, indices, least, limit in (
        ("mover", [legs.mover], 0, len(playback.movers)),
        ("node", [legs.source, legs.target, nodes.element], 0, problem.node_count),
        ("edge", [legs.edge], -1, problem.edge_count),
        ("edge", [edges.element], 0, problem.edge_count),
        ("style", [legs.style, nodes.style, edges.style], 0, len(playback.styles)),
    ):
        if any(((values < least) | (values >= limit)).any() for values in indices):
            raise ValueError(f"its playback refers to a {what} that does not exist")
    if not (math.isfinite(playback.start) and playback.start <= playback.end < math.inf):
        raise ValueError("its playback needs a finite start, and a finite end that is no earlier")
    if not (np.isfinite(legs.start) & np.isfinite(legs.end)).all():
        raise ValueError("its playback has a leg without finite times")


def _check_claims(solution: Solution, maximizes: bool) -> None:
    objective, bound = solution.objective, solution.bound
    if not solution.has_plan:
        require(objective is None, f"An answer that is {solution.status} has no objective.")
    elif objective is not None and bound is not None:
        if math.isclose(objective, bound, rel_tol=TOLERANCE, abs_tol=1e-9):
            return
        claim = f"its objective is {number(objective)} and its bound {number(bound)}."
        require(
            solution.status is not Status.OPTIMAL, f"The solution is called optimal, but {claim}"
        )
        require((objective < bound) == maximizes, f"The solution beats its own bound: {claim}")


def _check_walks(problem: Problem, solution: Solution) -> None:
    paths = solution.paths
    for path in paths:
        if len(path.nodes) != len(path.edges) + 1:
            raise InvalidSolution(
                f"Path {quoted(path.id)} has {len(path.nodes)} nodes for {len(path.edges)} edges."
            )
    steps = np.array([len(path.edges) for path in paths])
    ids = list(chain.from_iterable(path.nodes for path in paths))
    nodes = np.fromiter(map(problem.node_ids.positions.get, ids, repeat(-1)), np.int64, len(ids))
    if nodes.min() < 0:
        stray = ids[int(np.argmin(nodes))]
        raise InvalidSolution(f"A path passes the node {quoted(stray)}, which is not in the graph.")
    edges = np.fromiter(chain.from_iterable(path.edges for path in paths), np.int64)
    outside = (edges < 0) | (edges >= problem.edge_count)
    if outside.any():
        raise InvalidSolution(f"A path takes edge {edges[outside][0]}, which is not in the graph.")
    owner = np.repeat(np.arange(len(paths)), steps)
    stop = np.arange(len(edges)) + owner
    here, there = nodes[stop], nodes[stop + 1]
    sources, targets = problem.sources[edges], problem.targets[edges]
    joined = (sources == here) & (targets == there)
    joined |= (sources == there) & (targets == here) & ~problem.edge_directed[edges]
    if not joined.all():
        step = int(np.argmin(joined))
        raise InvalidSolution(
            f"Path {quoted(paths[owner[step]].id)} cannot go from {quoted(ids[stop[step]])} to "
            f"{quoted(ids[stop[step] + 1])} by {problem.describe_edge(int(edges[step]))}."
        )
