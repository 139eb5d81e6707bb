"""The words of a playback: its verdict and its captions."""

from collections.abc import Iterator

import numpy as np

from surefoot.plugin import Caption, Elements, Verdict
from surefoot.text import count, listing, number
from surefoot_plugins.srdg.replay import Drive, Run
from surefoot_plugins.srdg.wording import span, street

_MOST_OF_A_KIND = 3


def verdict(run: Run, unflooded: Drive) -> Verdict:
    """`unflooded` is the same drive with no deadlines. The cost is the lead time that it needs,
    or None if a failure catches someone however early they start."""
    problem, traffic, caught = run.problem, run.traffic, run.caught
    cost = None
    if np.isnan(unflooded.caught_at).all():
        cost = float((unflooded.arrival - traffic.deadline).max())
    routes = [run.route_id(hop) for hop in caught]
    edges = list(dict.fromkeys(traffic.edge[caught].tolist()))
    if routes:
        streets = listing(dict.fromkeys(street(problem, edge) for edge in edges), 2)
        message = (
            f"{len(routes)} of {count(traffic.route_count, 'route')} "
            f"{'is' if len(routes) == 1 else 'are'} caught, at {streets}: {listing(routes, 3)}."
        )
        if cost is not None and np.isinf(run.fails).all():
            message += f" Starting {span(problem, cost - run.lead)} sooner would save all."
    else:
        margins = run.closes[traffic.edge] - run.drive.arrival
        hop = int(margins.argmin())
        last = f"{number(run.last_event)} {problem.time_unit}".strip()
        message = (
            f"Every route gets through, the last at {last}. Closest is {run.route_id(hop)}, with "
            f"{span(problem, margins[hop]) if margins[hop] else 'no time'} to spare on "
            f"{street(problem, traffic.edge[hop])}."
        )
    return Verdict(
        held=not routes,
        message=message,
        cost=cost,
        metrics={"caught": len(routes), "safe": traffic.route_count - len(routes)},
        affected=Elements(edges=edges, routes=routes),
    )


def captions(run: Run, nominal: bool) -> list[Caption]:
    """Of two captions for one moment, the later in this list shows."""
    caught = len(run.caught)
    ending = f"{len(run.finished)} safe, {caught} caught." if caught else "Everyone is safe."
    texts = dict(
        [
            *_halfway(run),
            *_longest_waits(run),
            *_narrowest_escapes(run),
            *_first_caught(run),
            (0.0, _opening(run, nominal)),
            (run.last_event, ending),
        ]
    )
    return [Caption(float(time), texts[time]) for time in sorted(texts)]


def _opening(run: Run, nominal: bool) -> str:
    who = f"{count(run.traffic.route_count, 'vehicle')} must get out before the streets close"
    if nominal:
        return f"{who}, first come, first served."
    if run.lead == 0:
        return f"{who}, with no time to spare."
    when = "early" if run.lead > 0 else "late, at the last moment"
    return f"{who}, starting {span(run.problem, abs(run.lead))} {when}."


def _halfway(run: Run) -> Iterator[tuple[float, str]]:
    arrivals, routes = np.sort(run.drive.arrival[run.finished]), run.traffic.route_count
    if 2 <= routes // 2 <= len(arrivals):
        time = arrivals[routes // 2 - 1]
        yield time, f"{(arrivals <= time).sum()} of {routes} are safe."


def _longest_waits(run: Run) -> Iterator[tuple[float, str]]:
    problem, traffic = run.problem, run.traffic
    ready = np.roll(run.drive.arrival, 1)
    ready[traffic.first[:-1]] = traffic.earliest[traffic.first[:-1]]
    waits = run.drive.departure - ready
    for hop in np.argsort(-waits, kind="stable")[:_MOST_OF_A_KIND][::-1]:
        if waits[hop] > 1:
            who = f"{run.route_id(hop)} waits {span(problem, waits[hop])}"
            where, why = problem.node_ids[traffic.tail[hop]], street(problem, traffic.edge[hop])
            yield ready[hop], f"{who} at {where} for its turn on {why}."


def _narrowest_escapes(run: Run) -> Iterator[tuple[float, str]]:
    problem, traffic = run.problem, run.traffic
    last_through = np.full(problem.edge_count, np.nan)
    np.fmax.at(last_through, traffic.edge, run.drive.arrival)
    margin = run.closes - last_through
    margin[traffic.edge[run.caught]] = np.nan
    for edge in np.argsort(margin, kind="stable")[:_MOST_OF_A_KIND][::-1]:
        if run.closes[edge] < run.last_event and margin[edge] >= 0:
            when = f"{span(problem, margin[edge])} after" if margin[edge] else "right behind"
            yield run.closes[edge], f"{street(problem, edge)} closes, {when} its last vehicle."


def _first_caught(run: Run) -> Iterator[tuple[float, str]]:
    for hop in run.caught[:_MOST_OF_A_KIND][::-1]:
        edge, time = run.traffic.edge[hop], run.drive.caught_at[hop]
        why = "has failed" if run.fails[edge] <= time else "closes before it can get through"
        yield time, f"{run.route_id(hop)} is caught: {street(run.problem, edge)} {why}."
