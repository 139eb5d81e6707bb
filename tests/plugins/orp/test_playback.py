from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from surefoot import Disruption
from tests.plugins.orp.networks import SOLVERS, close, network, networks


def edge_named(problem, name):
    return [problem.edge_name(edge) for edge in range(problem.edge_count)].index(name)


def play(example, *failed, time=None, **scenario):
    problem = surefoot.generate(example)
    failures = [Disruption(edge_named(problem, name), time=time) for name in failed]
    return problem, surefoot.simulate(problem, surefoot.solve(problem), failures, **scenario)


def stops(problem, playback):
    return list(
        zip(problem.ids_of(playback.legs.source), playback.legs.start.tolist(), strict=True)
    )


def states(playback, edge):
    rows = playback.edge_states.to_table().to_rows()
    return [(playback.styles[r["style"]].label, r["start"]) for r in rows if r["element"] == edge]


def test_the_traveller_turns_off_on_reaching_the_failure():
    problem, playback = play("transplant", "Mill-Market")
    assert stops(problem, playback)[:4] == [
        ("Donor", 0),
        ("Mill", 10),
        ("Farm", 18),
        ("Ferry", 28),
    ]
    assert (playback.verdict.held, playback.verdict.cost) == (True, 46)
    failed = states(playback, edge_named(problem, "Mill-Market"))
    assert failed[-2:] == [("Failed, not yet noticed", None), ("Failed", 10)]
    assert [caption.time for caption in playback.captions] == [0, 10, 46]


@pytest.mark.parametrize(("time", "cost"), [(10, 46), (10.5, 40)])
def test_an_edge_that_fails_under_the_traveller_still_carries_them(time, cost):
    assert play("transplant", "Mill-Market", time=time)[1].verdict.cost == cost


def test_the_nominal_plan_breaks_the_guarantee():
    _, playback = play("transplant", worst_case=True, nominal=True)
    assert (playback.verdict.held, playback.verdict.cost) == (False, 96)


def test_more_failures_than_promised_can_strand():
    _, playback = play("transplant", "Bridge-Clinic", "Harbour-Clinic", "Tunnel-Clinic")
    assert (playback.verdict.held, playback.verdict.cost) == (False, None)
    assert "covers 1 of these 3 failures" in playback.verdict.message


def test_a_warning_comes_two_stops_early_unless_the_failure_is_later():
    problem, playback = play("warning-signs", "Cove-Port")
    assert stops(problem, playback)[:3] == [("Town", 0), ("Fork", 9), ("Inland", 19)]
    problem, playback = play("warning-signs", "Cove-Port", time=10)
    assert stops(problem, playback)[:4] == [("Town", 0), ("Fork", 9), ("Cliff", 18), ("Fork", 27)]
    assert not playback.verdict.held


def test_a_vital_edge_is_avoided_from_the_start():
    problem, playback = play("roadworks", worst_case=True)
    assert "West Bank" not in dict(stops(problem, playback))
    assert playback.verdict.cost == 32


def test_every_route_of_a_mix_has_a_traveller():
    _, playback = play("cash-van", "Arcade-Vault")
    assert len(playback.movers) == 3
    assert playback.verdict.held


def test_without_a_source_the_longest_trip_is_played():
    problem = surefoot.generate("transplant").with_params({"source": None})
    solution = surefoot.solve(problem)
    playback = surefoot.simulate(problem, solution, worst_case=True)
    assert playback.verdict.cost == solution.nodes["robust_length"].max()


def test_a_negative_length_takes_no_time():
    problem = surefoot.Problem.from_dict(network([("s", "t", -2), ("s", "t", -1)], directed=True))
    playback = surefoot.simulate(problem, surefoot.solve(problem, "orp"), worst_case=True)
    assert (playback.verdict.cost, playback.legs.end[0]) == (-1, 0)


@pytest.mark.parametrize(
    ("solver", "params"),
    [
        *((name, SOLVERS[name]) for name in SOLVERS if name not in ("orp-game", "orp-multi")),
        ("orp-lookahead", {"radius": 3}),
        ("orp-lookahead", {"hops": 1, "sight": "network"}),
    ],
)
@given(networks(), st.integers(0, 100))
def test_each_failure_plays_out_as_the_table_says(solver, params, data, pick):
    problem = surefoot.Problem.from_dict(data)
    solution = surefoot.solve(problem, solver, **params)
    if solution.has_plan and (table := solution.tables["detours"]):
        row = table[pick % len(table)]
        verdict = surefoot.simulate(problem, solution, [Disruption(row["edge"])]).verdict
        assert (verdict.held, verdict.cost) == (True, close(row["length"]))


@pytest.mark.parametrize("solver", ["orp-multi", "orp-game"])
@given(networks())
def test_the_worst_case_costs_the_objective_and_can_be_replayed(solver, data):
    problem = surefoot.Problem.from_dict(data)
    solution = surefoot.solve(problem, solver, **SOLVERS[solver])
    if solution.has_plan:
        worst = surefoot.simulate(problem, solution, worst_case=True)
        replayed = surefoot.simulate(problem, solution, worst.disruptions)
        assert worst.verdict.cost == replayed.verdict.cost == close(solution.objective)


@cache
def against_three_failures():
    problem = surefoot.generate("grid", side=5)
    return problem, surefoot.solve(problem, "orp-multi", failures=3)


@given(st.lists(st.tuples(st.integers(0, 39), st.integers(0, 200)), min_size=3, max_size=3))
def test_a_strategy_survives_any_timed_failures(failures):
    problem, solution = against_three_failures()
    disruptions = [Disruption(edge, time=time) for edge, time in failures]
    assert surefoot.simulate(problem, solution, disruptions).verdict.held
