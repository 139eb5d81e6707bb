"""Copies part of a problem as JSON text, and pastes it into another."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import orjson

from surefoot.arrays import Floats
from surefoot.errors import InvalidProblem
from surefoot.model.problem import NodeIds, Problem
from surefoot_gui.document.columns import appended
from surefoot_gui.document.edits import restricted, unused_names, with_stops_renamed
from surefoot_gui.document.layout import positioned
from surefoot_gui.document.positions import stored_positions, with_positions
from surefoot_gui.document.routes import EdgeFinder, stops_of
from surefoot_gui.document.selection import Selection


def copied(problem: Problem, selection: Selection) -> str:
    """The selection, with the edges among its nodes and whatever its edges and routes need."""
    nodes = np.isin(np.arange(problem.node_count), selection.nodes)
    edges = nodes[problem.sources] & nodes[problem.targets]
    edges[selection.edges] = True
    routes = np.isin(np.arange(len(problem.routes)), selection.routes)
    if routes.any():
        finder = EdgeFinder(problem)
        for route in (problem.routes[at] for at in selection.routes):
            steps = finder.along(route)
            edges[steps[steps >= 0]] = True
            nodes[[problem.node_ids.positions[stop] for stop in stops_of(route)]] = True
    nodes[problem.sources[edges]] = nodes[problem.targets[edges]] = True
    part = replace(restricted(problem, nodes, edges, routes), params={}, shapes=(), extras={})
    return orjson.dumps(part.to_dict(), option=orjson.OPT_SERIALIZE_NUMPY).decode()


def parsed(text: str) -> Problem:
    try:
        return positioned(Problem.from_dict(orjson.loads(text)))
    except (orjson.JSONDecodeError, InvalidProblem):
        raise InvalidProblem("The clipboard holds no nodes or edges.") from None


def pasted(problem: Problem, part: Problem, middle: Floats) -> tuple[Problem, Selection]:
    """The problem with `part` added around `middle`, and where it went. Taken ids change."""
    points = stored_positions(part)
    if len(points):
        part = with_positions(part, np.round(points - points.mean(axis=0) + middle, 9))
    node_names = _free_names(part.node_ids, problem.node_ids)
    route_names = _free_names([r.id for r in part.routes], [r.id for r in problem.routes])
    routes = [
        replace(
            with_stops_renamed(route, node_names),
            id=route_names[route.id],
            edges=tuple(edge + problem.edge_count for edge in route.edges),
        )
        for route in part.routes
    ]
    whole = replace(
        problem,
        node_ids=NodeIds((*problem.node_ids, *node_names.values())),
        sources=np.concatenate([problem.sources, part.sources + problem.node_count]),
        targets=np.concatenate([problem.targets, part.targets + problem.node_count]),
        edge_directed=np.concatenate([problem.edge_directed, part.edge_directed]),
        nodes=appended(problem.nodes, problem.node_count, part.nodes, part.node_count),
        edges=appended(problem.edges, problem.edge_count, part.edges, part.edge_count),
        routes=(*problem.routes, *routes),
    )
    return whole, Selection(
        np.arange(problem.node_count, whole.node_count),
        np.arange(problem.edge_count, whole.edge_count),
        np.arange(len(problem.routes), len(whole.routes)),
    )


def _free_names(wanted: Collection[str], taken: Iterable[str]) -> dict[str, str]:
    clashing = set(taken)
    used, names = clashing | set(wanted), {}
    for name in wanted:
        names[name] = next(unused_names(used, f"{name}-", 2)) if name in clashing else name
        used.add(names[name])
    return names
