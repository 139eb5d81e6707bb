import pytest
from hypothesis import given, settings

import surefoot
from surefoot.plugin import Disruption
from surefoot.testing import check_problem
from tests.plugins.robust_path.brute_force import problems

DEPOT_TO_MILL, QUAY_TO_FERRY = 8, 11


def play(example, *disruptions, **scenario):
    problem = surefoot.generate(example)
    return surefoot.simulate(problem, surefoot.solve(problem), disruptions, **scenario)


def test_the_usual_trip_waits_for_the_lock():
    playback = play("ferry-run")
    assert playback.legs.start[:4].tolist() == [0, 11, 28, 41]
    assert playback.legs.end[:4].tolist() == [11, 24, 41, 52]
    assert playback.tables["journey"].columns["time"].tolist() == [0, 11, 24, 28, 41, 52]
    assert playback.verdict.message.endswith("at 52 min, 8 min to spare.")


def test_waiting_absorbs_an_early_delay():
    playback = play("ferry-run", Disruption(DEPOT_TO_MILL, 4))
    assert playback.tables["arrivals"].columns["arrival"].tolist() == [0, 15, 28, 41, 52]
    assert playback.movers == ["Trip", "Usual trip"]


def test_delays_on_one_edge_add_up_and_can_miss_a_window():
    verdict = play("ferry-run", *[Disruption(QUAY_TO_FERRY, 4.5)] * 2).verdict
    assert not verdict.held
    assert verdict.affected.nodes == ("Ferry",)
    assert "at 61 min, 1 min too late; that is more than the budget" in verdict.message


@pytest.mark.parametrize(("time", "held"), [(None, False), (51, False), (52, True)])
def test_a_failure_strands_a_trip_that_has_not_passed(time, held):
    verdict = play("ferry-run", Disruption(QUAY_TO_FERRY, time=time)).verdict
    assert (verdict.held, verdict.cost) == (held, 16 if held else None)


@pytest.mark.parametrize("example", ["ferry-run", "electric-van"])
def test_what_breaks_the_nominal_plan_spares_the_robust_one(example):
    nominal = play(example, worst_case=True, nominal=True)
    assert not nominal.verdict.held
    assert play(example, *nominal.disruptions).verdict.held


@settings(max_examples=200)
@given(problems())
def test_the_worst_case_breaks_exactly_the_paths_that_are_not_robust(data):
    problem = surefoot.Problem.from_dict(data)
    solution = surefoot.solve(problem)
    if solution.has_plan:
        assert surefoot.simulate(problem, solution, worst_case=True).verdict.held
        if solution.objective > solution.metrics["nominal_objective"] + 1e-6:
            assert not surefoot.simulate(
                problem, solution, worst_case=True, nominal=True
            ).verdict.held


@settings(max_examples=40)
@given(problems())
def test_random_problems_conform(data):
    check_problem(surefoot.Problem.from_dict(data))
