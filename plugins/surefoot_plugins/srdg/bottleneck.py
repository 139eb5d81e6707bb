"""Puts a lower bound into words, and into elements to light up."""

import numpy as np

from surefoot.plugin import Elements, Problem
from surefoot.text import listing
from surefoot_plugins.srdg.bounds import Bound, Cause
from surefoot_plugins.srdg.traffic import Traffic
from surefoot_plugins.srdg.wording import span, street

_MOST_NAMED = 4


def describe_bottleneck(problem: Problem, traffic: Traffic, bound: Bound) -> tuple[str, Elements]:
    routes = [problem.routes[route].id for route in np.unique(traffic.route[bound.hops])]
    closing = _closing_edges(traffic, bound)
    who = f"route {routes[0]}" if len(routes) == 1 else f"routes {listing(routes, _MOST_NAMED)}"
    if len(routes) > _MOST_NAMED:
        who = f"{len(routes)} routes ({', '.join(routes[: _MOST_NAMED - 1])}, ...)"
    edges, nodes = _distinct(traffic.edge[bound.hops].tolist()), []
    if bound.cause is Cause.DISTANCE:
        hop = bound.hops[0]
        drive = span(problem, traffic.earliest[hop] + traffic.time[hop] - 1)
        words = (
            f"{who} needs {drive} to clear {street(problem, edges[0])}, "
            f"whose deadline is {traffic.deadline[hop]}"
        )
    elif bound.cause is Cause.STREET and np.ptp(traffic.lane[bound.hops]):
        words = f"{who} take turns on {_streets(problem, edges)}, one way at a time"
    elif bound.cause is Cause.STREET:
        words = f"{who} queue for {street(problem, edges[0])}, which takes one vehicle a step"
    elif bound.cause is Cause.JUNCTION:
        edges, nodes = [], [problem.node_ids[bound.node]]
        words = f"{who} queue for junction {nodes[0]}, which holds {traffic.capacity[bound.node]}"
    else:
        words = f"{who} hold each other up"
        if edges := _contested_edges(traffic, bound):
            words += f" on {_streets(problem, edges)}"
    if bound.cause is not Cause.DISTANCE and closing != edges:
        words += f", and must clear {_streets(problem, closing)} in time"
    return words, Elements(nodes, _distinct(edges + closing), routes)


def _closing_edges(traffic: Traffic, bound: Bound) -> list[int]:
    """For each route, the edge whose deadline presses it most from its first hop in the bound."""
    hops = np.sort(bound.due_hops)
    hops = hops[np.unique(traffic.route[hops], return_index=True)[1]]
    binding = np.flatnonzero(traffic.latest + traffic.time == traffic.deadline)
    return _distinct(traffic.edge[binding[np.searchsorted(binding, hops)]].tolist())


def _contested_edges(traffic: Traffic, bound: Bound) -> list[int]:
    """The narrow streets that the routes take both ways, else the streets that most share."""
    lanes = traffic.lane[bound.hops]
    opposed = lanes[np.isin(lanes ^ 1, lanes)]
    edges, users = np.unique((opposed if len(opposed) else lanes) >> 1, return_counts=True)
    if len(opposed):
        return list(edges[np.argsort(-users, kind="stable")].tolist())
    return list(edges[users == max(2, users.max())].tolist())


def _streets(problem: Problem, edges: list[int]) -> str:
    return listing(dict.fromkeys(street(problem, edge) for edge in edges), _MOST_NAMED - 1)


def _distinct(edges: list[int]) -> list[int]:
    return list(dict.fromkeys(edges))
