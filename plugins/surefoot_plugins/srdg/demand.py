"""Who has to leave and where they go, after section 5.1 of the paper."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import igraph
import numpy as np

from surefoot.arrays import Flags, Floats, Wholes
from surefoot.plugin import InvalidProblem, Problem, Route
from surefoot.text import count, number
from surefoot_plugins.srdg.declaration import SRDG
from surefoot_plugins.srdg.options import MOST_ROUTES, ZONE_STARTS

_NEAREST_SHARE = 0.2


def with_routes(streets: Problem, options: Mapping[str, Any]) -> Problem:
    """Adds quickest routes from random nodes in danger to one of their nearest fifth of safe ones.

    Raises `InvalidProblem` if nobody has to leave, or nobody can.
    """
    distance = streets.nodes["river_distance"].values
    is_safe = distance > ZONE_STARTS[options["zone"]]
    graph, arc_edges = _driving_graph(streets)
    sources = _evacuees(graph, is_safe)
    if not len(sources):
        raise InvalidProblem(_why_no_routes(distance, options["zone"]))
    wanted = options["routes"] or max(1, round(options["route_share"] * len(sources)))
    if wanted > MOST_ROUTES:
        raise InvalidProblem(f"That makes {wanted} routes, and the limit is {MOST_ROUTES}.")
    random = np.random.default_rng(options["seed"])
    origins, ranks = random.choice(sources, wanted), random.random(wanted)

    times = streets.edges["time"].values[arc_edges].tolist()
    shelters = np.flatnonzero(is_safe)
    heads = np.array(graph.get_edgelist())[:, 1]
    has_parallel = np.array(graph.count_multiple()) > 1
    routes = {}
    for origin in np.unique(origins).tolist():
        away = np.array(graph.distances(origin, weights=times)[0])[shelters]
        choices = math.ceil(_NEAREST_SHARE * np.isfinite(away).sum())
        numbers = np.flatnonzero(origins == origin)
        picked = np.argsort(away, kind="stable")[(ranks[numbers] * choices).astype(int)]
        paths = graph.get_shortest_paths(origin, shelters[picked].tolist(), times, output="epath")
        for at, arcs in zip(numbers.tolist(), paths, strict=True):
            nodes, edges = streets.ids_of([origin, *heads[arcs].tolist()]), arc_edges[arcs]
            ambiguous = has_parallel[arcs].any()
            routes[at] = Route(
                f"r{at + 1}", tuple(nodes), edges=tuple(edges.tolist()) if ambiguous else ()
            )

    notices = streets.notices
    if cut_off := int((~is_safe).sum()) - len(sources):
        notices += (f"No route starts at {count(cut_off, 'junction')} with no way to safety.",)
    listed = tuple(routes[at] for at in range(wanted))
    return replace(streets, routes=listed, solver=SRDG.name, notices=notices)


def _driving_graph(streets: Problem) -> tuple[igraph.Graph, Wholes]:
    """A graph with an arc for each way that an edge can be driven, and each arc's edge."""
    both_ways = np.flatnonzero(~streets.edge_directed)
    tails = np.concatenate([streets.sources, streets.targets[both_ways]])
    heads = np.concatenate([streets.targets, streets.sources[both_ways]])
    graph = igraph.Graph(streets.node_count, np.column_stack([tails, heads]).tolist(), True)
    return graph, np.concatenate([np.arange(streets.edge_count), both_ways])


def _evacuees(graph: igraph.Graph, is_safe: Flags) -> Wholes:
    """The nodes in danger from which a safe one can be reached."""
    joined, safety = graph.copy(), graph.vcount()
    joined.add_vertices(1)
    joined.add_edges((node, safety) for node in np.flatnonzero(is_safe).tolist())
    return np.intersect1d(joined.subcomponent(safety, mode="in"), np.flatnonzero(~is_safe))


def _why_no_routes(distance: Floats, zone: str) -> str:
    limit = f"{number(ZONE_STARTS[zone])} m from the river (zone {zone})"
    if distance.max() <= ZONE_STARTS[zone]:
        return (
            f"Nowhere is safe: no junction lies more than {limit}; the farthest is "
            f"{distance.max():.0f} m away. Choose a nearer zone, or a larger map."
        )
    if distance.min() > ZONE_STARTS[zone]:
        return (
            f"Nobody has to leave: every junction lies more than {limit}; the nearest is "
            f"{distance.min():.0f} m away. Choose a farther zone, or another river."
        )
    return f"No street leads from the flooded area to more than {limit}. Choose another zone."
