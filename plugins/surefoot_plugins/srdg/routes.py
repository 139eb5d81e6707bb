"""Works out the nodes and edges of every route, and refuses a route that cannot be driven."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from surefoot.kernels import build_adjacency
from surefoot.plugin import Instance, InvalidProblem, Problem, Route
from surefoot.text import count, listing, quoted
from surefoot_plugins.srdg.quickest import quickest_tree

Links = dict[tuple[int, int], list[int]]
_MOST_ISSUES = 20


class Way(NamedTuple):
    """A route by position: `edges[i]` leads from `nodes[i]` to `nodes[i + 1]`."""

    nodes: list[int]
    edges: list[int]


def ways_of(instance: Instance) -> list[Way]:
    """The way of each route, in order. Raises `InvalidProblem` with an issue a faulty route."""
    problem = instance.problem
    if not problem.routes:
        raise InvalidProblem(
            "There are no routes to schedule. Add some, each with its 'nodes', or with a "
            "'source' and a 'target'.",
            "routes",
        )
    links = _links(problem)
    quickest = dict(_quickest_ways(instance))
    ways, issues = [], []
    for route in problem.routes:
        try:
            if route.nodes:
                ways.append(_listed_way(problem, route, links))
            else:
                ways.append(_chosen_way(route, quickest))
        except InvalidProblem as error:
            issues.append(error.issues[0])
            if len(issues) == _MOST_ISSUES:
                break
    if issues:
        raise InvalidProblem.of(issues)
    return ways


def _links(problem: Problem) -> Links:
    """The edges that lead from one node to another."""
    links = defaultdict(list)
    ends = zip(problem.sources.tolist(), problem.targets.tolist(), strict=True)
    for edge, (source, target) in enumerate(ends):
        links[source, target].append(edge)
        if not problem.edge_directed[edge]:
            links[target, source].append(edge)
    return dict(links)


def _quickest_ways(instance: Instance) -> Iterator[tuple[tuple[str, str], Way]]:
    """The way for each pair of ends that a route asks for and the graph connects."""
    problem = instance.problem
    targets_from = defaultdict(set)
    for route in problem.routes:
        if not route.nodes and route.source is not None and route.target is not None:
            targets_from[route.source].add(route.target)
    if not targets_from:
        return
    graph = build_adjacency(
        problem.node_count, problem.sources, problem.targets, problem.edge_directed
    )
    for source, targets in targets_from.items():
        parent, parent_edge = quickest_tree(
            graph, instance.edges["time"], problem.node_index(source)
        )
        for target in targets:
            nodes = [problem.node_index(target)]
            while parent[nodes[-1]] >= 0:
                nodes.append(parent.item(nodes[-1]))
            nodes.reverse()
            if len(nodes) > 1:
                yield (source, target), Way(nodes, parent_edge[nodes[1:]].tolist())


def _chosen_way(route: Route, quickest: dict[tuple[str, str], Way]) -> Way:
    if route.edges:
        raise _refusal(route, "lists 'edges' without the 'nodes' that they join")
    if route.source is None or route.target is None:
        raise _refusal(route, "needs its 'nodes', or both a 'source' and a 'target'")
    ends = (route.source, route.target)
    if route.source == route.target:
        raise _refusal(route, f"starts and ends at {quoted(route.source)}", nodes=ends[:1])
    if ends not in quickest:
        complaint = f"has no way from {quoted(route.source)} to {quoted(route.target)}"
        raise _refusal(route, complaint, nodes=ends)
    return quickest[ends]


def _listed_way(problem: Problem, route: Route, links: Links) -> Way:
    _check_stops(route)
    nodes = list(map(problem.node_ids.positions.__getitem__, route.nodes))
    edges = []
    for position, (tail, head) in enumerate(pairwise(nodes)):
        choices = links.get((tail, head), [])
        if route.edges and route.edges[position] in choices:
            edges.append(route.edges[position])
        elif not route.edges and len(choices) == 1:
            edges.append(choices[0])
        else:
            raise _impassable(problem, route, position, choices, links.get((head, tail), []))
    return Way(nodes, edges)


def _check_stops(route: Route) -> None:
    stops = route.nodes
    if len(stops) < 2:
        complaint = f"has only the node {quoted(stops[0])}; it needs at least two"
        raise _refusal(route, complaint, nodes=stops)
    if len(set(stops)) < len(stops):
        repeated = next(node for node, visits in Counter(stops).items() if visits > 1)
        complaint = f"repeats the node {quoted(repeated)}; a route may pass a node only once"
        raise _refusal(route, complaint, nodes=[repeated])
    if route.source not in (None, stops[0]) or route.target not in (None, stops[-1]):
        raise _refusal(route, "has a 'source' or 'target' that is not the end of its 'nodes'")
    if route.edges and len(route.edges) != len(stops) - 1:
        raise _refusal(route, f"lists {count(len(route.edges), 'edge')} for {len(stops)} nodes")


def _impassable(
    problem: Problem, route: Route, position: int, choices: list[int], backward: list[int]
) -> InvalidProblem:
    ends = route.nodes[position : position + 2]
    move = f"goes from {quoted(ends[0])} to {quoted(ends[1])}"
    named = list(route.edges[position : position + 1])
    if named and named[0] not in backward:
        complaint = f"{move} by {problem.describe_edge(named[0])}, which does not join them"
        return _refusal(route, complaint, edges=named)
    if named or (backward and not choices):
        one_way = (named or backward)[0]
        complaint = f"{move}, against the one-way {problem.describe_edge(one_way)}"
        return _refusal(route, complaint, edges=[one_way])
    if not choices:
        return _refusal(route, f"{move}, but no edge joins them", nodes=ends)
    complaint = (
        f"is ambiguous: it {move}, which the parallel edges {listing(choices)} join. "
        "Say which it takes by listing the route's 'edges'"
    )
    return _refusal(route, complaint, edges=choices)


def _refusal(
    route: Route, complaint: str, nodes: Iterable[str] = (), edges: Iterable[int] = ()
) -> InvalidProblem:
    message = f"Route {quoted(route.id)} {complaint}."
    return InvalidProblem(message, "routes", nodes=nodes, edges=edges, routes=[route.id])
