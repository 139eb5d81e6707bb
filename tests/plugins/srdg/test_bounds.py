import random

import numpy as np
import pytest
from hypothesis import given

import surefoot
from surefoot import Problem
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.insertion import by_urgency, schedule_in_order
from surefoot_plugins.srdg.repair import Repair
from tests.plugins.srdg.problems import busy_data, problem, traffic


def counted(of):
    return counting_bound(traffic(of), 10**9, np.zeros(1, bool))


@given(busy_data())
def test_counting_never_passes_the_optimum(data):
    whole = Problem.from_dict(data)
    assert counted(whole).lead <= surefoot.solve(whole, method="cp-sat").objective


def test_a_queue_for_a_street():
    solution = surefoot.solve(problem([("a>b", 2, 3), ("c>d", 1, 9)], ["ab"] * 3 + ["cd"]))
    assert solution.objective == 2
    assert solution.message.endswith("r0, r1 and r2 queue for a-b, which takes one vehicle a step.")
    assert (solution.blame.routes, solution.blame.edges) == (("r0", "r1", "r2"), (0,))


def test_a_queue_for_a_junction():
    edges = [(f"{leaf}>x", 1, 2) for leaf in "abcde"]
    solution = surefoot.solve(problem(edges, [f"{leaf}x" for leaf in "abcde"], x=2))
    assert (solution.objective, solution.blame.nodes) == (2, ("x",))
    assert "queue for junction x, which holds 2" in solution.message


def test_a_narrow_street_loses_its_driving_time_when_it_turns_round():
    narrow = problem([("a-b", 10, 11)], ["ab", "ab", "ba"])
    assert counted(narrow).lead == 11
    assert "take turns on a-b" in surefoot.solve(narrow).message


def test_a_queue_has_to_stand_somewhere():
    """Forty vehicles merge at x, which holds three, and its exit stays open for long."""
    merging = problem([("a>x", 1, 2), ("b>x", 1, 2), ("x>z", 1, 999)], ["axz", "bxz"] * 20, x=3)
    assert counted(merging).lead == surefoot.solve(merging).objective == 37


def funnel(seed):
    """Streets that close early feed the narrow street y-z from both ends, by unequal ways."""
    draw = random.Random(seed)
    feeders = [(ends, draw.randint(0, 2), 3) for ends in ("a>x", "b>x", "c>y", "d>z", "e>z")]
    onward = [(ends, draw.randint(0, 3), 99) for ends in ("x>y", "x>w", "w>y", "y-z")]
    ways = ["axyz", "bxyz", "bxwyz", "cyz", "yz", "dzy", "ezy"]
    routes = [way for way in draw.sample(ways, 4) for _ in range(draw.randint(4, 8))]
    return problem(feeders + onward, routes, **{node: draw.randint(2, 3) for node in "xwyz"})


def test_no_schedule_beats_the_bound_from_waiting_room():
    decisive = 0
    for seed in range(200):
        flow, never = traffic(funnel(seed)), np.zeros(1, bool)
        bound = counting_bound(flow, 10**9, never)
        repair = Repair(flow, schedule_in_order(flow, by_urgency(flow)), seed)
        repair.run(0.005, bound.lead - 1, never)
        assert repair.lead >= bound.lead, seed
        decisive += repair.lead == bound.lead and (bound.hops != bound.due_hops).any()
    assert decisive >= 5


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("river-town", {}, "take turns on D3-E3"),
        (
            "evacuation-path",
            {"nodes": 10, "capacity_share": 0.2, "seed": 32},
            "hold each other up on v3-v4",
        ),
    ],
)
def test_a_bottleneck_is_narrowed_down_to_routes_that_are_all_needed(name, options, cause):
    town = surefoot.generate(name, **options)
    solution = surefoot.solve(town)
    blamed = [route for route in town.to_dict()["routes"] if route["id"] in solution.blame.routes]
    assert cause in solution.message
    for spared in blamed:
        others = [route for route in blamed if route is not spared]
        fewer = Problem.from_dict({**town.to_dict(), "routes": others})
        assert surefoot.solve(fewer).objective < solution.objective
