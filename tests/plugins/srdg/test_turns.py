import random
from itertools import pairwise

import numpy as np
from hypothesis import given

import surefoot
from surefoot import Problem
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.insertion import by_urgency, schedule_in_order
from surefoot_plugins.srdg.turns import least_lead, stretches, turning_bound
from tests.plugins.srdg import definition
from tests.plugins.srdg.problems import busy_data, problem, problem_data, traffic

NEVER = np.zeros(1, bool)


def every_bound(whole):
    """Of each stretch, not only of those that the search would suspect."""
    flow = traffic(whole)
    return [
        (least_lead(flow, stretch, -999, 999), stretch)
        for edge in np.unique(flow.edge[flow.two_way]).tolist()
        for stretch in stretches(flow, edge)
    ]


def corridor(seed):
    """Side streets feed the narrow streets a-b-c-d from both ends, early and late."""
    draw = random.Random(seed)
    narrow = [(f"{a}-{b}", draw.randint(0, 5), draw.randint(15, 45)) for a, b in pairwise("abcd")]
    sides = [
        (ends, draw.choice([0, 1, draw.randint(2, 25)]), draw.randint(15, 45))
        for ends in ("p>a", "q>a", "a>r", "s>d", "t>d", "d>u")
    ]
    ways = [draw.choice("pq") + "abcdu", draw.choice("st") + "dcbar"]
    ways += draw.sample(["pabcd", "qabcd", "sdcba", "tdcba", "abc", "dcb"], 2)
    routes = [way for way in ways for _ in range(draw.randint(1, 4))]
    capacities = {node: draw.choice([1, 2, 2, 3]) for node in "abcd"}
    return problem(narrow + sides, routes, **capacities)


@given(problem_data(shape="path"))
def test_no_stretch_passes_the_optimum_by_definition(data):
    optimum = definition.optimum(data)
    assert all(lead <= optimum for lead, _ in every_bound(Problem.from_dict(data)))


@given(busy_data())
def test_no_stretch_passes_the_optimum_of_a_busy_network(data):
    whole = Problem.from_dict(data)
    optimum = surefoot.solve(whole, method="cp-sat").objective
    assert all(lead <= optimum for lead, _ in every_bound(whole))


def test_the_streets_beyond_prove_what_counting_cannot():
    decisive = 0
    for seed in range(60):
        whole = corridor(seed)
        optimum = surefoot.solve(whole, method="cp-sat").objective
        bounds = every_bound(whole)
        assert max(lead for lead, _ in bounds) <= optimum, seed
        alone = max(lead for lead, stretch in bounds if not any(stretch.beyond))
        counted = counting_bound(traffic(whole), 10**9, NEVER).lead
        decisive += max(alone, counted) < max(lead for lead, _ in bounds) == optimum
    assert decisive >= 5


def test_the_blamed_routes_need_the_bound_by_themselves():
    raised = 0
    for seed in range(20):
        whole = corridor(seed)
        flow, data = traffic(whole), whole.to_dict()
        counted = counting_bound(flow, 10**9, NEVER)
        bound = turning_bound(flow, schedule_in_order(flow, by_urgency(flow)), counted, NEVER)
        if bound.lead > counted.lead:
            raised += 1
            blamed = [data["routes"][route] for route in np.unique(flow.route[bound.hops])]
            fewer = Problem.from_dict({**data, "routes": blamed})
            assert surefoot.solve(fewer, method="cp-sat").objective >= bound.lead, seed
    assert raised >= 3
