"""The tables behind the Gantt and time-distance charts."""

from collections import Counter

import numpy as np

from surefoot.arrays import Array, Floats, Wholes
from surefoot.plugin import Problem, Table
from surefoot_plugins.srdg.replay import Drive
from surefoot_plugins.srdg.traffic import Traffic, groups


def trips_table(problem: Problem, traffic: Traffic, drive: Drive, closes: Floats) -> Table:
    """A row for each route, in order of departure.

    Its deadline is when it would arrive if it were late by all of its slack; a route that
    is caught never arrives, and its deadline is when the street in its way closes.
    """
    starts = traffic.first[:-1]
    caught = ~np.isnan(drive.caught_at)
    departure = np.fmin.reduceat(drive.leaves, starts)
    arrival = drive.arrival[traffic.first[1:] - 1]
    deadline = arrival + np.fmin.reduceat(closes - drive.arrival, starts)
    arrival[traffic.route[caught]] = np.inf
    deadline[traffic.route[caught]] = np.maximum(closes[caught], 0)
    order = np.argsort(departure, kind="stable")
    return Table(
        {
            "route": _route_ids(problem, order),
            "departure": departure[order],
            "arrival": arrival[order],
            "deadline": deadline[order],
        }
    )


def corridor_table(
    problem: Problem, traffic: Traffic, planned: Wholes, drive: Drive, through: int
) -> Table:
    """Every vehicle's way along the busiest line of streets that includes the hop `through`."""
    nodes, distances = _corridor(traffic, through)
    place = np.full(problem.node_count, -2)
    place[nodes] = np.arange(len(nodes))
    on_corridor = np.abs(place[traffic.tail] - place[traffic.head]) == 1
    hops = np.flatnonzero(on_corridor & ~np.isnan(drive.departure))
    route = traffic.route[hops]
    # A route that leaves the corridor and comes back gets a new line.
    breaks = np.cumsum(np.diff(hops, prepend=0) != 1)
    visit = breaks - breaks[np.searchsorted(route, route)]
    series = _route_ids(problem, route)
    for row in np.flatnonzero(visit):
        series[row] += f" ({visit[row] + 1})"
    ends = np.column_stack([traffic.tail[hops], traffic.head[hops]]).ravel()
    return Table(
        {
            "series": np.repeat(series, 2),
            "route": np.repeat(_route_ids(problem, route), 2),
            "time": np.column_stack([drive.departure, drive.arrival])[hops].ravel(),
            "planned": np.column_stack([planned, planned + traffic.time])[hops].ravel(),
            "distance": distances[place[ends]],
            "node": problem.ids_of(ends),
        }
    )


def _corridor(traffic: Traffic, through: int) -> tuple[list[int], Wholes]:
    """The line's nodes, and the driving time to each from the first."""
    _, hops, users = np.unique(traffic.edge, return_index=True, return_counts=True)
    ends = np.concatenate([traffic.tail[hops], traffic.head[hops]])
    beyond, gaps = np.roll(ends, len(hops)).tolist(), np.tile(traffic.gap[hops], 2).tolist()
    streets_at, weight = groups(ends), np.tile(users, 2).tolist()
    position = {int(traffic.tail[through]): 0, int(traffic.head[through]): traffic.gap[through]}
    for node, direction in zip(list(position), (-1, 1), strict=True):
        while onward := [side for side in streets_at[node] if beyond[side] not in position]:
            busy: Counter[int] = Counter()
            for side in onward:
                busy[beyond[side]] += weight[side]
            side = max(onward, key=lambda side: busy[beyond[side]])
            position[beyond[side]] = position[node] + direction * gaps[side]
            node = beyond[side]
    nodes = sorted(position, key=position.__getitem__)
    return nodes, np.array([position[node] - position[nodes[0]] for node in nodes])


def _route_ids(problem: Problem, routes: Wholes) -> Array:
    return np.array([route.id for route in problem.routes], dtype=object)[routes]
