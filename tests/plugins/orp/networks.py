"""Random and awkward networks for the tests."""

import math
from itertools import pairwise
from random import Random

import pytest
from hypothesis import strategies as st

import surefoot
from tests.support.reference import assert_optimum

SOLVERS = {
    "orp": {},
    "orp-bounded": {"max_robust_length": 10_000},
    "orp-pareto": {},
    "orp-multi": {"failures": 2},
    "orp-lookahead": {"hops": 2},
    "most-vital-edge": {},
    "orp-game": {},
    "orp-stochastic": {},
}
"""Each solver, with the parameters that it cannot do without."""
PALETTES = [(0, 1, 2, 3, 5, 8, 13, 30), (0, 0, 1), (1,), (1, 1, 10, 1000), (0.25, 1.5, 2.75, 7)]


def network(edges, source="s", target="t", directed=False, **params):
    """From rows (source, target, length) or (source, target, length, attributes)."""
    ids = dict.fromkeys([source, *(end for edge in edges for end in edge[:2]), target])
    return {
        "nodes": [{"id": node} for node in ids],
        "edges": [
            {"source": tail, "target": head, "length": length, "directed": directed, **dict(*more)}
            for tail, head, length, *more in edges
        ],
        "params": {"source": source, "target": target, **params},
    }


def random_network(seed, undirected=False, most_junctions=7):
    """Junctions joined by chains of edges, some doubled: long chains are where ties bite."""
    random = Random(seed)
    junctions = [f"n{number}" for number in range(random.randint(2, most_junctions))]
    one_way = 0 if undirected else random.choice([0, 0.4, 1])
    palette, longest_chain = random.choice(PALETTES), random.choice([1, 1, 2, 4])
    safe, doubled = random.choice([0, 0, 0.2]), random.choice([0, 0.1, 0.4]) / longest_chain**0.5
    links = list(pairwise(junctions))
    links += [random.choices(junctions, k=2) for _ in range(random.randint(1, len(junctions) + 4))]
    edges = []
    for number, (start, end) in enumerate(links):
        inner = [f"c{number}.{place}" for place in range(random.randrange(longest_chain))]
        directed = random.random() < one_way
        for tail, head in zip([start, *inner], [*inner, end], strict=True):
            for _ in range(1 + (random.random() < doubled)):
                attributes = {"directed": directed, "safe": random.random() < safe}
                edges.append((tail, head, random.choice(palette), attributes))
    weights = [random.choice([0, 1, 1, 20]) for _ in edges]
    total = max(1, sum(weights)) / random.choice([1, 1, 0.5, 0.01])
    for edge, weight in zip(edges, weights, strict=True):
        edge[3]["failure_probability"] = weight / total
    return network(edges, junctions[0], junctions[-1])


def networks(**options):
    return st.integers(0, 10**9).map(lambda seed: random_network(seed, **options))


def solve(data, solver, **params):
    return surefoot.solve(surefoot.Problem.from_dict(data), solver, **params)


def value(data, solver, **params):
    """The proved optimum; infinite if there is none."""
    solution = solve(data, solver, **params)
    assert solution.status in ("optimal", "infeasible")
    return solution.objective if solution.has_plan else math.inf


def assert_value(solution, expected):
    assert_optimum(solution, None if math.isinf(expected) else expected)


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-9)
