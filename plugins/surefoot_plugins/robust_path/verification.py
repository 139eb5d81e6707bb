"""Judges an answer from the problem's definition."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.kernels import build_adjacency, shortest_paths
from surefoot.plugin import Instance, Path, Solution, Table, numeric_column, require, require_equal
from surefoot.text import number, quoted
from surefoot_plugins.robust_path.budget import Budget, edge_bound, read_budget
from surefoot_plugins.robust_path.resources import (
    ROUNDING,
    Resource,
    limited_resources,
    read_resources,
)
from surefoot_plugins.robust_path.sampling import break_rates

_NO_BUDGET = Budget.fixed(0)
_MOST_EDGES_TO_ENUMERATE = 60
_MOST_PATHS_TO_ENUMERATE = 300


def verify(instance: Instance, solution: Solution) -> str | None:
    if not solution.has_plan:
        return _check_infeasible(instance)
    require(solution.paths, "The solution has no path.")
    budget = instance.derived(read_budget)
    nodes, edges = _checked_walk(instance, solution.paths[0], budget)
    cost = instance.edges["cost"][edges].sum()
    require(solution.objective is not None, "The solution has no objective.")
    require_equal("The objective", solution.objective, cost)
    _check_trip(instance, solution, nodes, edges)
    walks = [(nodes, edges)]
    for path in solution.paths[1:]:
        if path.id == "nominal":
            walks[1:] = [_checked_walk(instance, path, _NO_BUDGET)]
    _check_break_rates(instance, solution, walks)
    return _check_price(instance, solution, cost, walks[1][1] if walks[1:] else None)


def worst_case(resource: Resource, nodes: Array, edges: Array, budget: Budget) -> Floats:
    """The greatest amount at each stop, over all scenarios within that stop's budget.

    With one more deviation allowed, a stop's worst case either needs none, or has a last edge
    that deviates, and before that edge a worst case with one deviation fewer.
    """
    use, deviation = resource.use[edges], resource.deviation[edges]
    budgets, travelled = budget.along(len(edges)), np.zeros(len(nodes))
    covers_all = budget.covers_every_edge(len(edges))
    np.cumsum(use + deviation if covers_all else use, out=travelled[1:])
    # Work with the time lost to waiting and deviations, which never falls along the path.
    whole = np.maximum.accumulate(resource.opens[nodes] - travelled)
    if covers_all or not (budget.largest and deviation.any()):
        return travelled + whole

    def with_one_more(lost: Floats, share: float) -> Floats:
        return np.maximum.accumulate(
            np.append(lost[0], np.maximum(lost[1:], lost[:-1] + share * deviation))
        )

    worst = with_fraction = with_one_more(whole, budget.fraction)
    for spent in range(1, int(min(budgets[-1], np.count_nonzero(deviation))) + 1):
        whole = with_one_more(whole, 1)
        if budget.fraction:
            last = with_one_more(whole, budget.fraction)
            with_fraction = np.maximum(last, with_one_more(with_fraction, 1))
        worst = np.where(budgets >= spent, with_fraction if budget.fraction else whole, worst)
    return travelled + worst


def _breach(instance: Instance, nodes: Array, edges: Array, budget: Budget) -> str | None:
    """The first limit that the path can break, in words."""
    for resource in limited_resources(instance):
        worst = worst_case(resource, nodes, edges, budget)
        late = worst > resource.allowed(nodes[0], 2 * ROUNDING)[nodes]
        if late.any():
            stop = int(np.argmax(late)) if resource.is_time else -1
            place = quoted(instance.problem.node_ids[nodes[stop]])
            return (
                f"its {resource.name} at {place} can be {number(worst[stop])}, "
                f"past the limit of {number(resource.closes[nodes[stop]])}"
            )
    return None


def _checked_walk(instance: Instance, path: Path, budget: Budget) -> tuple[Array, Array]:
    problem, name = instance.problem, f"The path {quoted(path.id)}"
    nodes = np.array([problem.node_ids.positions[node] for node in path.nodes])
    edges = np.array(path.edges, dtype=np.int64)
    require(nodes[0] == instance.params["source"], f"{name} does not start at the source.")
    require(nodes[-1] == instance.params["target"], f"{name} does not end at the target.")
    require(len(set(path.nodes)) == len(nodes), f"{name} visits a node twice.")
    breach = _breach(instance, nodes, edges, budget)
    require(breach is None, f"{name} breaks a limit: {breach}.")
    return nodes, edges


def _check_trip(instance: Instance, solution: Solution, nodes: Array, edges: Array) -> None:
    """Whatever the solution says of its path is true."""
    budget, resources = instance.derived(read_budget), instance.derived(read_resources)
    usual = [worst_case(resource, nodes, edges, _NO_BUDGET) for resource in resources]
    worst = [worst_case(resource, nodes, edges, budget) for resource in resources]
    facts = {
        "gamma": budget.after(len(edges)),
        "usual_arrival": usual[0][-1],
        "worst_arrival": worst[0][-1],
    }
    if "edge_bound" in solution.metrics:
        facts["edge_bound"] = instance.derived(edge_bound)
    for name in facts.keys() & solution.metrics.keys():
        require_equal(f"The metric {name}", solution.metrics[name], facts[name])
    time, *capacities = resources
    expected: dict[str, dict[str, Any]] = {
        "stops": {
            "node": instance.problem.ids_of(nodes),
            "earliest": time.opens[nodes],
            "latest": time.closes[nodes],
            "usual_arrival": usual[0],
            "worst_arrival": worst[0],
            "gamma": budget.along(len(edges)),
        },
        "limits": {
            "resource": [resource.name for resource in capacities],
            "limit": np.array([resource.closes[0] for resource in capacities]),
            "usual_use": np.array([amounts[-1] for amounts in usual[1:]]),
            "worst_use": np.array([amounts[-1] for amounts in worst[1:]]),
        },
    }
    for name in expected.keys() & solution.tables.keys():
        _check_table(name, solution.tables[name], expected[name])
    if "worst_scenario" in solution.tables:
        rows = solution.tables["worst_scenario"].to_rows()
        names = {resource.name for resource in resources}
        require(all(r["resource"] in names for r in rows), "The worst scenario has a stray row.")
        for resource, at_best, at_worst in zip(resources, usual, worst, strict=True):
            own = [row for row in rows if row["resource"] == resource.name]
            if own or at_worst[-1] > at_best[-1]:
                _check_scenario(instance, resource, own, (nodes, edges), at_worst)


def _check_table(name: str, table: Table, expected: dict[str, Any]) -> None:
    for column, values in expected.items():
        wrong = f"The column {column!r} of the table {name!r} does not match the path."
        require(column in table.columns and len(table) == len(values), wrong)
        if isinstance(values, list):
            require(table.columns[column].tolist() == values, wrong)
        else:
            claimed = table.columns[column]
            # JSON keeps no type for a column in which every value is infinite.
            if claimed.dtype == object and all(cell is None for cell in claimed):
                claimed = np.full(len(claimed), math.inf)
            claimed = numeric_column({column: claimed}, column)
            scale = np.abs(values[np.isfinite(values)]).max(initial=1.0)
            require(np.isclose(claimed, values, rtol=1e-6, atol=1e-11 * scale).all(), wrong)


def _check_scenario(
    instance: Instance,
    resource: Resource,
    rows: list[dict[str, Any]],
    walk: tuple[Array, Array],
    worst: Floats,
) -> None:
    """The rows are within the budget, and bring about the worst case at the stop they name."""
    nodes, edges = walk
    what = f"The worst scenario for {resource.name}"
    stop = len(edges)
    if rows:
        stop = instance.problem.ids_of(nodes).index(rows[0]["node"])
    step_of = {edge: step for step, edge in enumerate(edges[:stop].tolist())}
    extra = np.zeros(len(edges))
    for row in rows:
        require(row["edge"] in step_of, f"{what} has an edge that is not on the way.")
        extra[step_of[row["edge"]]] += row["extra"]
    deviation = resource.deviation[edges]
    require(((extra >= 0) & (extra <= deviation * (1 + 1e-9))).all(), f"{what} is out of range.")
    spent = (extra[extra > 0] / deviation[extra > 0]).sum()
    require(spent <= instance.derived(read_budget).after(stop) + 1e-6, f"{what} is over budget.")
    travelled = np.append(0.0, (resource.use[edges] + extra).cumsum())[: stop + 1]
    reached = travelled[-1] + (resource.opens[nodes[: stop + 1]] - travelled).max()
    is_worst = math.isclose(reached, worst[stop], rel_tol=1e-6, abs_tol=1e-9 * (1 + travelled[-1]))
    require(is_worst, f"{what} comes to {number(reached)}, not to {number(worst[stop])}.")


def _check_price(
    instance: Instance, solution: Solution, cost: float, nominal_edges: Array | None
) -> str | None:
    claimed, price = map(solution.metrics.get, ("nominal_objective", "price_of_robustness"))
    if claimed is None:
        require(price is None, "There is a price of robustness, but no nominal objective.")
        return None
    if nominal_edges is None:
        return "It has no nominal path, so its nominal objective was not checked."
    nominal_cost = instance.edges["cost"][nominal_edges].sum()
    require_equal("The nominal objective", claimed, nominal_cost)
    require(nominal_cost <= cost * (1 + 1e-6), "The nominal path costs more than the plan.")
    require_equal(
        "The price of robustness", price, cost / nominal_cost if nominal_cost else math.inf
    )
    return None


def _check_break_rates(
    instance: Instance, solution: Solution, walks: list[tuple[Array, Array]]
) -> None:
    names = [name for name in ("break_rate", "nominal_break_rate") if name in solution.metrics]
    if not names:
        return
    samples = solution.metrics["samples"]
    require(
        0 < samples <= instance.params["samples"], "It claims more samples than were asked for."
    )
    *_, (_, rates) = break_rates(instance, walks, samples)
    for name, rate in zip(names, rates, strict=True):
        require_equal(f"The metric {name}", solution.metrics[name], rate)


def _check_infeasible(instance: Instance) -> str | None:
    """Look for a path that disproves the claim, and for a short proof of it."""
    problem, source, target = instance.problem, instance.params["source"], instance.params["target"]
    graph = build_adjacency(
        problem.node_count, problem.sources, problem.targets, problem.edge_directed
    )
    resources, budget = limited_resources(instance), instance.derived(read_budget)

    def refute(nodes: list[int], edges: list[int]) -> bool:
        """Whether a path from the source is within its limits so far."""
        fits = _breach(instance, np.array(nodes), np.array(edges, dtype=np.int64), budget) is None
        if fits and nodes[-1] == target:
            require(
                False, f"The problem is not infeasible: edges {quoted(edges)} make a valid path."
            )
        return fits

    for resource, lengths in _telling_lengths(instance, resources):
        tree = shortest_paths(graph, lengths, source)
        least = tree.distance[target]
        if math.isinf(least):
            return None
        if resource and resource.opens[source] + least > resource.allowed(source)[target]:
            return None
        nodes, edges = [target], []
        while nodes[-1] != source:
            edges.append(int(tree.parent_edge[nodes[-1]]))
            nodes.append(int(tree.parent[nodes[-1]]))
        refute(nodes[::-1], edges[::-1])

    if problem.edge_count <= _MOST_EDGES_TO_ENUMERATE:
        unfinished: list[tuple[list[int], list[int]]] = [([source], [])]
        for _ in range(_MOST_PATHS_TO_ENUMERATE):
            if not unfinished:
                return None
            nodes, edges = unfinished.pop()
            if refute(nodes, edges):
                for arc in range(graph.offsets[nodes[-1]], graph.offsets[nodes[-1] + 1]):
                    if graph.heads[arc] not in nodes:
                        step = int(graph.heads[arc]), int(graph.edges[arc])
                        unfinished.append(([*nodes, step[0]], [*edges, step[1]]))
    return "The cheapest and the most frugal paths do break a limit; the others were not checked."


def _telling_lengths(
    instance: Instance, resources: list[Resource]
) -> Iterator[tuple[Resource | None, Floats]]:
    """Edge lengths whose shortest path may keep the limits, each with the resource it bounds."""
    yield None, instance.edges["cost"]
    for resource in resources:
        yield resource, resource.use
        if resource.deviation.any():
            yield None, resource.use + resource.deviation
