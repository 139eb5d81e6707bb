"""Edits of the graph. Each takes a problem and returns another, or raises `InvalidProblem`."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import compress, count
from typing import Any

import numpy as np

from surefoot.arrays import Array, Flags, Floats
from surefoot.declaration import Declaration, Field, Kind
from surefoot.errors import InvalidProblem
from surefoot.model.column import Column
from surefoot.model.problem import NodeIds, Problem, Route
from surefoot.text import quoted
from surefoot_gui.document.columns import Columns, appended, taken
from surefoot_gui.document.positions import stored_positions, with_positions
from surefoot_gui.document.selection import Selection


def blank(solver: str | None = None) -> Problem:
    return Problem.from_arrays([], [], [], solver=solver)


def add_node(problem: Problem, x: float, y: float, values: Mapping[str, Any]) -> Problem:
    name = next(unused_names(problem.node_ids.positions, start=problem.node_count + 1))
    row = _row({"x": x, "y": y, **values})
    return replace(
        problem,
        node_ids=NodeIds((*problem.node_ids, name)),
        nodes=appended(problem.nodes, problem.node_count, row, 1),
    )


def add_edge(
    problem: Problem, source: int, target: int, one_way: bool, values: Mapping[str, Any]
) -> Problem:
    return replace(
        problem,
        sources=np.append(problem.sources, np.int32(source)),
        targets=np.append(problem.targets, np.int32(target)),
        edge_directed=np.append(problem.edge_directed, one_way),
        edges=appended(problem.edges, problem.edge_count, _row(values), 1),
    )


def add_route(problem: Problem, route: Route) -> Problem:
    """The route gets the next free id."""
    names = unused_names({known.id for known in problem.routes}, "route-", len(problem.routes) + 1)
    return replace(problem, routes=(*problem.routes, replace(route, id=next(names))))


def starting_values(fields: Collection[Field], columns: Columns) -> dict[str, Any]:
    """For a new element: each required attribute as the last element has it, or else 1."""
    values = {}
    for field in fields:
        column = columns.get(field.name)
        if field.required and column is not None and column.mask.any():
            values[field.name] = column[int(np.flatnonzero(column.mask)[-1])]
        elif field.required and field.kind in (Kind.NUMBER, Kind.WHOLE):
            values[field.name] = min(max(1, field.minimum), field.maximum)
    return values


def move(problem: Problem, nodes: Array, shift: Floats) -> Problem:
    points = stored_positions(problem)
    points[nodes] = np.round(points[nodes] + shift, 9)
    return with_positions(problem, points)


def delete(problem: Problem, selection: Selection, declaration: Declaration | None) -> Problem:
    """Also deletes the edges of deleted nodes, the routes that name anything deleted, and the
    parameters that name a deleted node."""
    keep_node = _others(problem.node_count, selection.nodes)
    keep_edge = _others(problem.edge_count, selection.edges)
    keep_edge &= keep_node[problem.sources] & keep_node[problem.targets]
    gone = set(problem.ids_of(selection.nodes))
    unset = dict.fromkeys(_node_parameters(problem, declaration, gone))
    keep_route = _others(len(problem.routes), selection.routes)
    return restricted(problem, keep_node, keep_edge, keep_route).with_params(unset)


def restricted(problem: Problem, keep_node: Flags, keep_edge: Flags, keep_route: Flags) -> Problem:
    """Only the flagged elements, less the routes that name others."""
    new_node, new_edge = (np.cumsum(keep, dtype=np.int32) - 1 for keep in (keep_node, keep_edge))
    ids = problem.node_ids
    if not keep_node.all():
        ids = NodeIds(compress(ids, keep_node.tolist()))
    routes = tuple(
        replace(route, edges=tuple(new_edge[list(route.edges)].tolist()))
        for route in compress(problem.routes, keep_route.tolist())
        if all(stop in ids.positions for stop in (*route.nodes, *_ends(route)))
        and keep_edge[list(route.edges)].all()
    )
    return replace(
        problem,
        node_ids=ids,
        sources=new_node[problem.sources[keep_edge]],
        targets=new_node[problem.targets[keep_edge]],
        edge_directed=problem.edge_directed[keep_edge],
        nodes=taken(problem.nodes, np.flatnonzero(keep_node)),
        edges=taken(problem.edges, np.flatnonzero(keep_edge)),
        routes=routes,
    )


def reverse(problem: Problem, selection: Selection) -> Problem:
    """Turns the selected edges and routes around."""
    sources, targets, edges = problem.sources.copy(), problem.targets.copy(), selection.edges
    sources[edges], targets[edges] = problem.targets[edges], problem.sources[edges]
    routes = list(problem.routes)
    for at in selection.routes.tolist():
        route = routes[at]
        # Which of several one-way edges leads back is for the solver to settle.
        steps = list(route.edges[::-1])
        passable = (np.isin(steps, edges) | ~problem.edge_directed[steps]).all()
        routes[at] = replace(
            route,
            nodes=route.nodes[::-1],
            source=route.target,
            target=route.source,
            edges=tuple(steps) if passable else (),
        )
    return replace(problem, sources=sources, targets=targets, routes=tuple(routes))


def set_one_way(problem: Problem, edges: Array, one_way: bool | Flags) -> Problem:
    flags = problem.edge_directed.copy()
    flags[edges] = one_way
    return replace(problem, edge_directed=flags)


def rename_nodes(
    problem: Problem, names: Mapping[int, str], declaration: Declaration | None
) -> Problem:
    """Routes and parameters follow the new names."""
    if not all(name.strip() for name in names.values()):
        raise InvalidProblem("A node needs a name.")
    ids, renamed = list(problem.node_ids), {}
    for node, name in names.items():
        renamed[ids[node]] = ids[node] = name
    if len(set(ids)) < len(ids):
        taken_name = next(name for name in names.values() if ids.count(name) > 1)
        raise InvalidProblem(f"Another node is already called {quoted(taken_name)}.")
    parameters = _node_parameters(problem, declaration, renamed)
    return replace(
        problem,
        node_ids=NodeIds(ids),
        routes=tuple(with_stops_renamed(route, renamed) for route in problem.routes),
        params={**problem.params, **{p: renamed[str(problem.params[p])] for p in parameters}},
    )


def with_stops_renamed(route: Route, names: Mapping[str, str]) -> Route:
    return replace(
        route,
        nodes=tuple(names.get(node, node) for node in route.nodes),
        source=route.source and names.get(route.source, route.source),
        target=route.target and names.get(route.target, route.target),
    )


def switch_solver(problem: Problem, declaration: Declaration) -> Problem:
    """Keeps the parameters that the new solver also takes."""
    fields = {field.name: field for field in declaration.parameters}
    params = {
        name: value
        for name, value in problem.params.items()
        if name in fields and (not fields[name].choices or value in fields[name].choices)
    }
    return replace(problem, solver=declaration.name, params=params)


def unused_names(used: Collection[str], prefix: str = "", start: int = 1) -> Iterator[str]:
    return (name for number in count(start) if (name := f"{prefix}{number}") not in used)


def _node_parameters(
    problem: Problem, declaration: Declaration | None, ids: Collection[str]
) -> list[str]:
    """The parameters that name one of these nodes."""
    return [
        field.name
        for field in (declaration.parameters if declaration else ())
        if field.kind is Kind.NODE
        and field.name in problem.params
        and str(problem.params[field.name]) in ids
    ]


def _ends(route: Route) -> list[str]:
    return [end for end in (route.source, route.target) if end is not None]


def _others(length: int, positions: Array) -> Flags:
    flags = np.ones(length, dtype=bool)
    flags[positions] = False
    return flags


def _row(values: Mapping[str, Any]) -> dict[str, Column]:
    return {name: Column.of([value]) for name, value in values.items()}
