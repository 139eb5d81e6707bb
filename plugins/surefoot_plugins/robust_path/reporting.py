"""The tables that describe a path."""

from collections.abc import Sequence

import numpy as np

from surefoot.plugin import Problem, Table
from surefoot_plugins.robust_path.trips import Trip


def stops_table(problem: Problem, time: Trip) -> Table:
    return Table(
        {
            "node": problem.ids_of(time.nodes),
            "earliest": time.resource.opens[time.nodes],
            "latest": time.resource.closes[time.nodes],
            "usual_arrival": time.usual,
            "worst_arrival": time.worst,
            "gamma": time.budget.along(len(time.edges)),
        }
    )


def limits_table(capacities: Sequence[Trip]) -> Table:
    return Table.from_rows(
        {
            "resource": trip.resource.name,
            "limit": trip.resource.closes[0],
            "usual_use": trip.usual[-1],
            "worst_use": trip.worst[-1],
        }
        for trip in capacities
    )


def scenario_table(problem: Problem, trips: Sequence[Trip]) -> Table:
    """`node` is the stop that the scenario is worst for."""
    rows = []
    for trip in trips:
        if not (trip.budget.largest and trip.resource.deviation[trip.edges].any()):
            continue
        stop = trip.tightest_stop
        extras = trip.worst_shares(stop) * trip.resource.deviation[trip.edges]
        rows += [
            {
                "resource": trip.resource.name,
                "node": problem.node_ids[trip.nodes[stop]],
                "edge": trip.edges[step],
                "extra": extras[step],
            }
            for step in np.flatnonzero(extras)
        ]
    return Table.from_rows(rows)
