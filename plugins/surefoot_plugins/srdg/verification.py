"""Judges a schedule by the rules of section 1 of the paper."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Wholes
from surefoot.plugin import (
    Instance,
    InvalidSolution,
    Problem,
    Solution,
    numeric_column,
    require,
)
from surefoot.text import number, quoted
from surefoot_plugins.srdg.routes import ways_of

_LAST_STEP = 2**53


class _Passages(NamedTuple):
    """One entry for each edge of each route. `starts` and `ends` index a route's first and last."""

    route: Wholes
    edge: Wholes
    tail: Wholes
    head: Wholes
    departure: Wholes
    arrival: Wholes
    starts: Wholes
    ends: Wholes


def verify(instance: Instance, solution: Solution) -> None:
    require(solution.has_plan, "No problem is infeasible: with enough lead time all routes finish.")
    passages = _passages(instance, solution)
    _check_order(instance.problem, passages)
    _check_streets(instance.problem, passages)
    peak_load = _check_junctions(instance, passages)
    _check_claims(instance, solution, passages, peak_load)


def _passages(instance: Instance, solution: Solution) -> _Passages:
    problem, ways = instance.problem, instance.derived(ways_of)
    require(
        len(solution.paths) == len(ways),
        f"The solution has {len(solution.paths)} paths for {len(ways)} routes.",
    )
    departures = []
    for route, way, path in zip(problem.routes, ways, solution.paths, strict=True):
        if path.edges != way.edges or path.nodes != problem.ids_of(way.nodes):
            raise InvalidSolution(
                f"Path {quoted(path.id)} does not follow route {quoted(route.id)}."
            )
        listed = path.values.get("departures")
        if not isinstance(listed, list) or len(listed) != len(way.edges):
            raise InvalidSolution(f"Route {quoted(route.id)} needs a departure for each edge.")
        if not all(type(t) in (int, float) and 1 <= t < _LAST_STEP and t % 1 == 0 for t in listed):
            raise InvalidSolution(
                f"The departures of route {quoted(route.id)} must be whole steps from 1 on."
            )
        departures += listed
    lengths = np.array([len(way.edges) for way in ways])
    edge = np.fromiter(chain.from_iterable(way.edges for way in ways), np.int64)
    departure = np.array(departures, np.int64)
    return _Passages(
        route=np.repeat(np.arange(len(ways)), lengths),
        edge=edge,
        tail=np.fromiter(chain.from_iterable(way.nodes[:-1] for way in ways), np.int64),
        head=np.fromiter(chain.from_iterable(way.nodes[1:] for way in ways), np.int64),
        departure=departure,
        arrival=departure + instance.edges["time"][edge].astype(np.int64),
        starts=np.cumsum(lengths) - lengths,
        ends=np.cumsum(lengths) - 1,
    )


def _check_order(problem: Problem, passages: _Passages) -> None:
    too_soon = passages.departure[1:] < passages.arrival[:-1]
    too_soon[passages.ends[:-1]] = False
    if too_soon.any():
        at = int(np.argmax(too_soon))
        raise InvalidSolution(
            f"Route {quoted(problem.routes[passages.route[at]].id)} leaves "
            f"{quoted(problem.node_ids[passages.head[at]])} at {passages.departure[at + 1]}, "
            f"but only arrives there at {passages.arrival[at]}."
        )


def _check_streets(problem: Problem, passages: _Passages) -> None:
    # If any two vehicles clash on an edge, so do two that enter it one after the other.
    order = np.lexsort((passages.departure, passages.edge))
    earlier, later = order[:-1], order[1:]
    together = passages.departure[later] == passages.departure[earlier]
    opposed = passages.tail[later] != passages.tail[earlier]
    meet = opposed & (passages.departure[later] < passages.arrival[earlier])
    clash = (passages.edge[later] == passages.edge[earlier]) & (together | meet)
    if clash.any():
        at = int(np.argmax(clash))
        one, other = (problem.routes[passages.route[side[at]]].id for side in (earlier, later))
        raise InvalidSolution(
            f"Routes {quoted(one)} and {quoted(other)} "
            f"{'meet head-on in' if opposed[at] else 'both enter'} "
            f"{problem.describe_edge(int(passages.edge[later[at]]))} "
            f"at step {passages.departure[later[at]]}."
        )


def _check_junctions(instance: Instance, passages: _Passages) -> Wholes:
    """Returns each node's peak load."""
    problem = instance.problem
    leaves = np.roll(passages.departure, -1)
    leaves[passages.ends] = passages.arrival[passages.ends]
    set_off = passages.departure[passages.starts]
    visited = np.concatenate([passages.tail[passages.starts], passages.head])
    node = np.concatenate([visited, visited])
    step = np.concatenate([set_off, passages.arrival, set_off + 1, leaves + 1])
    change = np.repeat([1, -1], len(visited))
    order = np.lexsort((change, step, node))
    node, step, load = node[order], step[order], np.cumsum(change[order])
    overfull = load > instance.nodes["capacity"][node]
    if overfull.any():
        at = int(np.argmax(overfull))
        raise InvalidSolution(
            f"Node {quoted(problem.node_ids[node[at]])} holds more than its capacity of "
            f"{number(instance.nodes['capacity'][node[at]])} at step {step[at]}."
        )
    peak_load = np.zeros(problem.node_count, np.int64)
    np.maximum.at(peak_load, node, load)
    return peak_load


def _check_claims(
    instance: Instance, solution: Solution, passages: _Passages, peak_load: Wholes
) -> None:
    """The objective, and whichever metrics, columns and tables the solution has."""
    problem = instance.problem
    deadline = instance.edges["deadline"][passages.edge].astype(np.int64)
    lead = int((passages.arrival - deadline).max())
    _require_same("The lead time", solution.objective, lead)

    time = passages.arrival - passages.departure
    driven = np.cumsum(time)
    driven -= (driven - time)[passages.starts][passages.route]
    alone = int((1 + driven - deadline).max())
    metrics = {
        "fits": lead <= 0,
        "nominal_objective": alone,
        "price_of_robustness": lead / alone if alone else None,
        "gap": None if solution.bound is None else lead - solution.bound,
        "last_arrival": int(passages.arrival.max()),
    }
    for name in metrics.keys() & solution.metrics.keys():
        _require_same(f"The metric {name!r}", solution.metrics[name], metrics[name])

    spare = deadline + lead - passages.arrival
    slack = np.full(problem.edge_count, np.inf)
    np.minimum.at(slack, passages.edge, spare)
    departure, arrival = passages.departure[passages.starts], passages.arrival[passages.ends]
    schedule = solution.tables.get("schedule")
    rows = schedule.columns if schedule else {}
    for columns, name, values in (
        (solution.nodes, "peak_load", peak_load),
        (solution.edges, "vehicles", np.bincount(passages.edge, minlength=problem.edge_count)),
        (solution.edges, "slack", slack),
        (rows, "departure", departure),
        (rows, "arrival", arrival),
        (rows, "wait", arrival - departure - driven[passages.ends]),
        (rows, "slack", np.minimum.reduceat(spare, passages.starts)),
    ):
        require(
            name not in columns or np.array_equal(numeric_column(columns, name), values),
            f"The column {name!r} does not agree with the departures.",
        )
    for name, ids in (
        ("route", [route.id for route in problem.routes]),
        ("source", problem.ids_of(passages.tail[passages.starts])),
        ("target", problem.ids_of(passages.head[passages.ends])),
    ):
        require(
            name not in rows or rows[name].tolist() == ids,
            f"The column {name!r} does not agree with the routes.",
        )


def _require_same(what: str, claimed: object, actual: float | None) -> None:
    # Steps are whole, so a relative tolerance would let a large value be off by one.
    if isinstance(actual, float) and isinstance(claimed, int | float):
        same = abs(claimed - actual) <= 1e-6 * abs(actual)
    else:
        same = claimed == actual
    require(same, f"{what} is given as {quoted(claimed)}, but is {actual}.")
