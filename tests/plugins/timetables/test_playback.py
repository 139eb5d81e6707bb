import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot import Disruption
from surefoot.testing import check_problem
from tests.plugins.timetables import definition


@pytest.fixture(scope="module")
def express():
    problem = surefoot.generate("morning-express")
    return problem, surefoot.solve(problem)


def labels_at(playback, states, time):
    now = (states.start <= time) & (time < states.end)
    pairs = zip(states.element[now].tolist(), states.style[now].tolist(), strict=True)
    return {element: playback.styles[style].label for element, style in pairs}


@settings(max_examples=40)
@given(definition.either_limit(6, 8, most_delays=2), st.data())
def test_recovery_is_that_of_the_definition(problem, data):
    solution = surefoot.solve(problem, method="uniform")
    edges = st.integers(0, problem.edge_count - 1)
    delays = data.draw(st.dictionaries(edges, st.integers(0, 12), max_size=3))
    verdict = surefoot.simulate(problem, solution, [Disruption(*d) for d in delays.items()]).verdict
    times = solution.nodes["time"]
    late = definition.lateness(problem, times, delays)
    moved = {f"e{event}": amount for event, amount in enumerate(late) if amount > 1e-6}
    assert verdict.metrics["moved_by"] == pytest.approx(moved)
    assert set(verdict.affected.nodes) == set(moved)
    assert verdict.cost == pytest.approx(definition.objective(problem, times + late), abs=1e-4)
    damage = definition.damage(problem, times, delays)
    assert verdict.held == (damage <= definition.limit_of(problem) + 1e-5)


@pytest.mark.parametrize("example", ["morning-express", "meeting-trains", "building-a-house"])
def test_the_robust_plan_survives_what_breaks_the_nominal_one(example):
    problem = surefoot.generate(example)
    solution = surefoot.solve(problem)
    nominal = surefoot.simulate(problem, solution, worst_case=True, nominal=True)
    assert not nominal.verdict.held
    assert "past the limit" in nominal.verdict.message
    assert surefoot.simulate(problem, solution, nominal.disruptions).verdict.held


def test_trains_leave_when_planned(express):
    problem, solution = express
    playback = surefoot.simulate(problem, solution)
    legs, times = playback.legs, solution.nodes["time"]
    driving = legs.edge >= 0
    assert sorted(playback.movers) == ["Bus", "Coast", "Express", "Local"]
    assert set(problem.edges["kind"].values[legs.edge[driving]]) == {"drive"}
    assert np.array_equal(legs.start[driving], times[legs.source[driving]])
    taken = (legs.end - legs.start)[driving]
    assert np.array_equal(taken, problem.edges["duration"].values[legs.edge[driving]])


def test_a_delay_spreads_and_dies_out(express):
    problem, solution = express
    playback = surefoot.simulate(problem, solution, [Disruption(0, 5)])
    assert playback.verdict.message.startswith("4 events move, within the limit of 4.")
    assert labels_at(playback, playback.node_states, 427) == {}
    assert labels_at(playback, playback.node_states, 436).keys() == {1, 2}
    edges = labels_at(playback, playback.edge_states, playback.end)
    assert [edges[edge] for edge in (0, 3, 4)] == [
        "Source of delay",
        "Running late",
        "Slack to spare",
    ]
    assert any("dies out after E Elm" in caption.text for caption in playback.captions)
    rows = [row for row in playback.tables["diagram"] if row["train"] == "Express"]
    assert [row["time"] - row["planned"] for row in rows] == [0, 5, 5, 5, 5, 0, 0, 0]
    assert (rows[1]["station"], rows[1]["distance"]) == ("Brook", 12)


def test_delays_arrive_one_after_another():
    problem = definition.line(5, max_delay=2, max_affected=1)
    playback = surefoot.simulate(
        problem, surefoot.solve(problem), [Disruption(0, 2), Disruption(0, 1)]
    )
    story = [caption.text for caption in playback.captions if "longer" in caption.text]
    assert story[0].endswith("moves 1 event.")
    assert story[1].endswith("moves 3 events.")
    assert not playback.verdict.held
    assert "more than was planned for" in playback.verdict.message


@pytest.mark.parametrize("solver", ["tree-slack", "dynamic-timetable"])
@pytest.mark.parametrize("events", [1, 2, 5])
@pytest.mark.parametrize("params", [{"max_delay": 0}, {"max_delay": 1, "max_affected": 0}])
def test_conforms_on_bare_lines_without_duration(solver, events, params):
    assert check_problem(definition.line(events, 0, solver=solver, **params)).status == "optimal"
