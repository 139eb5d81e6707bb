import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot.run import prepare
from surefoot_plugins.dynamic_timetable import adversary
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.sweep import robust_shifts, sweep_of
from surefoot_plugins.dynamic_timetable.task import task_of
from tests.plugins.timetables import definition

NETWORKS = definition.either_limit(9, 12, most_delays=4, amounts=definition.WHOLE)


def task_and_slack(problem, data):
    slack = definition.lists_of(st.sampled_from([0.0, 0.0, 1.0, 2.0, 5.0]), problem.edge_count)
    return task_of(prepare(problem, None, {})[1]), np.array(data.draw(slack))


@settings(max_examples=200)
@given(NETWORKS, st.data())
def test_finds_the_worst_scenario(problem, data):
    task, slack = task_and_slack(problem, data)
    shifts = task.padded(slack)
    expected = definition.worst_damage(problem, task.times(shifts))
    worst = Adversary(task, shifts).worst()
    delays = dict.fromkeys(task.activities[worst.scenario].tolist(), task.rules.max_delay)
    assert worst.damage == worst.bound == expected
    assert definition.damage(problem, task.times(shifts), delays) == expected
    is_robust = expected <= definition.limit_of(problem)
    assert Adversary(task, shifts).finds_no_breach() == is_robust
    assert (len(Adversary(task, shifts).breaches(1e9)) == 0) == is_robust


@given(NETWORKS, st.data())
def test_the_sweep_is_robust_whatever_it_starts_from(problem, data):
    task, padding = task_and_slack(problem, data)
    shifts = robust_shifts(sweep_of(task), np.zeros(problem.node_count), padding)
    assert np.all(task.slack(shifts) >= padding - 1e-9)
    assert (
        definition.worst_damage(problem, task.times(shifts)) <= definition.limit_of(problem) + 1e-6
    )


def test_a_search_cut_short_still_bounds_the_damage_and_says_so(monkeypatch):
    problem = surefoot.generate("event-network").with_params({"delays": 3, "max_total_delay": 1e4})
    exact = surefoot.solve(problem)
    monkeypatch.setattr(adversary, "_BRANCHINGS", 0)
    bounded = surefoot.solve(problem)
    assert exact.metrics["robustness_proof"] == "exact"
    assert bounded.metrics["robustness_proof"] == "upper bound"
    assert "safe bound" in bounded.message
    assert bounded.objective == pytest.approx(exact.objective)
