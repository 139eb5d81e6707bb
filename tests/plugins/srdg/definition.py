"""The rules of the paper's section 1, spelt out, and the optimum by trying every schedule."""

from collections import Counter
from itertools import combinations, count, pairwise, takewhile


def _passages(data, route, departures):
    """(edge, tail, departure, arrival) for each edge of a route."""
    for (tail, head), departure in zip(pairwise(route["nodes"]), departures, strict=False):
        [edge] = [
            edge
            for edge in data["edges"]
            if (edge["source"], edge["target"]) == (tail, head)
            or ((edge["target"], edge["source"]) == (tail, head) and not edge["directed"])
        ]
        yield edge, tail, departure, departure + edge["time"]


def is_valid(data, schedule):
    """`schedule` lists each route's departures. The last may be unfinished, and others missing."""
    passages, present = [], Counter()
    for route, departures in zip(data["routes"], schedule, strict=False):
        own = list(_passages(data, route, departures))
        passages += own
        arrived = departures[0]
        for _, tail, departure, arrival in own:
            if departure < max(1, arrived):
                return False
            present.update((tail, step) for step in range(arrived, departure + 1))
            arrived = arrival
        present[route["nodes"][len(own)], arrived] += 1
    for (edge, tail, one, _), (other_edge, other_tail, other, _) in combinations(passages, 2):
        apart = 1 if tail == other_tail else max(1, edge["time"])
        if edge is other_edge and abs(one - other) < apart:
            return False
    capacity = {node["id"]: node.get("capacity", len(schedule)) for node in data["nodes"]}
    return all(load <= capacity[node] for (node, _), load in present.items())


def lead_time(data, schedule):
    return max(
        arrival - edge["deadline"]
        for route, departures in zip(data["routes"], schedule, strict=False)
        for edge, _, _, arrival in _passages(data, route, departures)
    )


def can_finish(data, lead, schedule=()):
    """Whether the schedule can be completed within this lead time."""
    if schedule and len(schedule[-1]) < len(data["routes"][len(schedule) - 1]["nodes"]) - 1:
        done, begun = schedule[:-1], schedule[-1]
    elif len(schedule) < len(data["routes"]):
        done, begun = schedule, ()
    else:
        return True
    longer = ((*done, (*begun, departure)) for departure in count(begun[-1] if begun else 1))
    in_time = takewhile(lambda option: lead_time(data, option) <= lead, longer)
    return any(is_valid(data, option) and can_finish(data, lead, option) for option in in_time)


def optimum(data):
    least = 1 - max(edge["deadline"] for edge in data["edges"])
    return next(lead for lead in count(least) if can_finish(data, lead))
