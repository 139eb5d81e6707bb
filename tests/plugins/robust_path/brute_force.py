"""The problem's definition, by enumerating paths and scenarios in exact arithmetic."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations

from hypothesis import strategies as st


@cache
def exact(value):
    return Fraction(str(value))


@cache
def bound_26(gamma, edge_count):
    nu = Fraction(gamma + edge_count, 2)
    first = math.floor(nu)
    above = sum(math.comb(edge_count, high) for high in range(first + 1, edge_count + 1))
    return ((1 - (nu - first)) * math.comb(edge_count, first) + above) / 2**edge_count


def budget(params, edge_count):
    if "risk" in params:
        enough = (g for g in range(edge_count) if bound_26(g, edge_count) <= exact(params["risk"]))
        return next(enough, edge_count)
    gamma = exact(params.get("gamma", 0))
    if "gamma_per_edge" in params:
        return math.ceil(gamma + exact(params["gamma_per_edge"]) * edge_count)
    return gamma


def scenarios(gamma, edge_count):
    """The share of its deviation that each edge adds, for every largest scenario."""
    whole = min(math.floor(gamma), edge_count)
    for peaks in combinations(range(edge_count), whole):
        shares = [int(step in peaks) for step in range(edge_count)]
        yield shares
        for step in range(edge_count):
            if gamma % 1 and step not in peaks:
                yield [*shares[:step], gamma % 1, *shares[step + 1 :]]


def use(data, edge, name, share):
    usual = exact(edge.get(name, 0))
    deviation = edge.get(f"{name}_deviation")
    ratio = exact(data["params"].get("deviation_ratio", 0))
    return usual + share * (ratio * usual if deviation is None else exact(deviation))


def keeps_limits_at_last_stop(data, stops, edges):
    params, nodes = data["params"], {node["id"]: node for node in data["nodes"]}
    latest = nodes[stops[-1]].get("latest")
    for shares in scenarios(budget(params, len(edges)), len(edges)):
        time = exact(nodes[stops[0]].get("earliest", 0))
        for stop, edge, share in zip(stops[1:], edges, shares, strict=True):
            opening = exact(nodes[stop].get("earliest", 0))
            time = max(time + use(data, edge, "time", share), opening)
        if latest is not None and time > exact(latest):
            return False
        for name, limit in params.get("limits", {}).items():
            uses = (use(data, edge, name, share) for edge, share in zip(edges, shares, strict=True))
            if sum(uses) > exact(limit):
                return False
    return True


def optimum(data):
    """The least cost, or None."""

    def costs(stops, edges):
        if not keeps_limits_at_last_stop(data, stops, edges):
            return
        if stops[-1] == data["params"]["target"]:
            yield sum(edge["cost"] for edge in edges)
            return
        for edge in data["edges"]:
            ends = [(edge["source"], edge["target"])]
            if not edge.get("directed", True):
                ends.append(ends[0][::-1])
            for tail, head in ends:
                if tail == stops[-1] and head not in stops:
                    yield from costs([*stops, head], [*edges, edge])

    return min(costs([data["params"]["source"]], []), default=None)


def random_problem(random, windows, capacities):
    """Mostly a ladder in which cheap edges are slow, with loops, zeros, gaps and fractions."""
    count, scale = random.choice([1, 3, 4, 5, 5, 6, 6]), random.choice([1, 1, 10])

    def amount(most):
        return random.randint(0, max(most, 0) * scale) / scale

    nodes = [{"id": str(node)} for node in range(count)]
    start = random.choice([0, 0, -3, 100])
    for position, node in enumerate(nodes if windows else []):
        if start or random.random() < 0.4:
            node["earliest"] = round(start + amount(4 * position), 1)
        if random.random() < 0.6:
            node["latest"] = round(node.get("earliest", 0) + 2 * position + amount(4 * position), 1)
    names = ["time"] * windows + ["load", "fuel"][:capacities]
    edges = []
    pairs = [(node, node + 1) for node in range(count - 1)] * 2
    pairs += [(random.randrange(count), random.randrange(count)) for _ in range(count)]
    for tail, head in pairs:
        cost = amount(8)
        edge = {"source": str(tail), "target": str(head), "cost": cost * max(head - tail, 1) ** 2}
        edge["directed"] = random.random() < 0.8
        for name in names:
            if not edges or random.random() < 0.9:
                edge[name] = amount(8 - int(cost))
            if random.random() < 0.8:
                edge[f"{name}_deviation"] = amount(9 - int(cost))
        edges.append(edge)
    params = random.choice(
        [
            {"gamma": random.choice([0, 1, 1, 2, 3, 50])},
            {"gamma": random.choice([0.5, 1.25, 2.5])},
            {"gamma": random.choice([0, 0.5]), "gamma_per_edge": random.choice([0, 0.3, 0.5, 1])},
            {"risk": random.choice([0, 0.1, 0.25, 0.4, 0.5, 0.8])},
        ]
    )
    params |= {"source": "0", "target": str(count - 1)}
    if capacities:
        params["limits"] = {name: count + amount(4 * count) for name in names[windows:]}
    if random.random() < 0.3:
        params["deviation_ratio"] = 0.5
    return {"solver": "robust-path", "params": params, "nodes": nodes, "edges": edges}


def problems(windows=(False, True), capacities=(0, 1, 2)):
    randoms = st.randoms(use_true_random=True)
    return st.builds(random_problem, randoms, st.sampled_from(windows), st.sampled_from(capacities))
