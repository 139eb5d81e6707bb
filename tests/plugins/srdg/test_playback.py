import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from surefoot import Disruption, Problem
from surefoot.testing import check_problem
from tests.plugins.srdg.problems import busy_data, departures, head_on, problem


def play(of, *disruptions, **scenario):
    return surefoot.simulate(of, surefoot.solve(of), disruptions, **scenario)


def rows(playback, part, label):
    """The rows of `legs`, `node_states` or `edge_states` that have a style."""
    table = getattr(playback, part).to_table()
    return [row for row in table if playback.styles[row["style"]].label == label]


def test_vehicles_drive_and_wait_nodes_fill_and_streets_close():
    playback = play(head_on())
    legs = [leg for leg in playback.legs.to_table() if leg["mover"] == 0]
    assert [(playback.styles[leg["style"]].label, leg["start"], leg["end"]) for leg in legs] == [
        ("Waiting", 0, 1),
        ("Driving", 1, 2),
        ("Waiting", 2, 4),
        ("Driving", 4, 7),
        ("Safe", 7, playback.end),
    ]
    [full] = rows(playback, "node_states", "Junction full")
    assert [full[key] for key in ("element", "start", "end", "value", "limit")] == [1, 4, 5, 2, 2]
    closed = rows(playback, "edge_states", "Street closed")
    assert [(row["element"], row["start"]) for row in closed] == [(1, 8), (2, 6)]


@pytest.mark.parametrize(
    ("disruption", "caught", "cost"),
    [
        (Disruption(0, delay=2), (), 2),
        (Disruption(0, delay=3.5), ("r0",), 2.5),
        (Disruption(1, delay=1), ("r0", "r1"), 3),
        (Disruption(2), ("r1",), None),
        (Disruption(1, time=4), ("r0",), None),
        (Disruption(1, time=7), (), 2),
    ],
)
def test_a_disruption_tells_which_routes_are_caught(disruption, caught, cost):
    playback = play(head_on(), disruption)
    verdict = playback.verdict
    assert (verdict.held, tuple(sorted(verdict.affected.routes))) == (not caught, caught)
    assert verdict.cost == cost
    assert all(route in verdict.message for route in caught)
    assert len(rows(playback, "legs", "Caught")) == len(caught)
    assert np.isinf(playback.tables["trips"].columns["arrival"]).sum() == len(caught)


def test_a_delay_spreads_to_a_route_that_does_not_take_the_street():
    merging = problem([("a>x", 1, 9), ("b>x", 2, 9), ("x>z", 1, 4)], ["axz", "bxz"])
    assert play(merging, Disruption(0, delay=1)).verdict.affected.routes == ("r1",)


@given(busy_data())
def test_undisturbed_the_playback_is_the_schedule(data):
    whole = Problem.from_dict(data)
    solution = surefoot.solve(whole)
    playback = surefoot.simulate(whole, solution)
    assert (playback.verdict.held, playback.verdict.cost) == (True, solution.objective)
    starts = [leg["start"] for leg in rows(playback, "legs", "Driving")]
    assert starts == [time for times in departures(solution) for time in times]


@given(busy_data(), st.lists(st.tuples(st.integers(0, 99), st.booleans(), st.integers(0, 12))))
def test_under_any_disruptions_the_rules_of_the_road_hold(data, drawn):
    whole = Problem.from_dict(data)
    disruptions = [
        Disruption(edge % whole.edge_count, *((amount / 2, None) if late else (None, amount)))
        for edge, late, amount in drawn[:3]
    ]
    playback = play(whole, *disruptions)
    states = playback.node_states
    assert not (states.value > states.limit).any()
    driving = rows(playback, "legs", "Driving")
    for one, other in combinations(sorted(driving, key=lambda leg: leg["start"]), 2):
        if one["edge"] == other["edge"]:
            assert other["start"] >= one["start"] + 1
            assert one["source"] == other["source"] or other["start"] >= one["end"]
    closings = rows(playback, "edge_states", "Street closed")
    closes = {row["element"]: row["start"] for row in closings}
    assert all(leg["end"] <= closes.get(leg["edge"], math.inf) for leg in driving)
    ends = rows(playback, "legs", "Safe") + rows(playback, "legs", "Caught")
    assert sorted(leg["mover"] for leg in ends) == list(range(len(whole.routes)))


def test_the_river_town_survives_its_worst_case_and_first_come_first_served_does_not():
    town = surefoot.generate("river-town")
    worst = play(town, worst_case=True)
    assert worst.verdict.held
    [failure] = worst.disruptions
    assert not play(town, Disruption(failure.edge, time=failure.time - 1)).verdict.held
    assert play(town, nominal=True).verdict.metrics["caught"] == 9


def test_the_charts_follow_the_schedule():
    tables = play(head_on()).tables
    assert tables["trips"].to_rows() == [
        {"route": "r0", "departure": 1, "arrival": 7, "deadline": 8},
        {"route": "r1", "departure": 1, "arrival": 6, "deadline": 6},
    ]
    line = [row for row in tables["corridor"] if row["series"] == "r1"]
    assert [(row["node"], row["time"], row["distance"]) for row in line] == [
        ("c", 1, 0),
        ("b", 4, 3),
        ("b", 4, 3),
        ("d", 6, 5),
    ]


@pytest.mark.parametrize(
    "odd",
    [
        problem([("a-b", 0, 1)], ["ab"]),
        problem([("a-b", 0, -5), ("b-c", 0, 0), ("c-c", 1, 1)], ["abc", "cba"], a=1, b=1),
    ],
)
def test_odd_problems_conform(odd):
    check_problem(odd)
