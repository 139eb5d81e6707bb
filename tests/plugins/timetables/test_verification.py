from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot.plugin import Table
from surefoot_plugins.timetables import robustness
from tests.plugins.timetables import definition

EXAMPLES = ("morning-express", "meeting-trains", "building-a-house")


def claiming(problem, times):
    return surefoot.Solution(
        status="feasible",
        solver=problem.solver,
        objective=definition.objective(problem, times),
        nodes={"time": np.array(times, dtype=float)},
    )


@settings(max_examples=200)
@given(definition.either_limit(9, 12, most_delays=4, amounts=definition.WHOLE), st.data())
def test_accepts_a_timetable_exactly_up_to_its_worst_damage(problem, data):
    slack = data.draw(definition.lists_of(st.sampled_from([0, 0, 1, 2, 5]), problem.edge_count))
    earliest = problem.nodes["earliest"].to_list()
    times = np.add(earliest, definition.lateness(problem, earliest, dict(enumerate(slack))))
    worst = definition.worst_damage(problem, times)
    limit = "max_affected" if "max_affected" in problem.params else "max_total_delay"
    surefoot.verify(problem, claiming(problem, times), **{limit: worst})
    if worst:
        with pytest.raises(surefoot.InvalidSolution, match="not robust"):
            surefoot.verify(problem, claiming(problem, times), **{limit: worst - 1})


def test_names_the_delay_that_breaks_the_limit():
    problem = definition.line(4, solver="tree-slack", max_delay=2, max_affected=2)
    with pytest.raises(surefoot.InvalidSolution, match=r"edge 0 \(e0-e1\) moves 3 events.* is 2"):
        surefoot.verify(problem, claiming(problem, [0, 1, 2, 3]))


def test_accepts_slack_spread_over_several_activities():
    problem = definition.line(4, solver="tree-slack", max_delay=3, max_affected=2)
    assert "valid" in surefoot.verify(problem, claiming(problem, [0, 2, 4, 6]))


@pytest.mark.parametrize(
    ("times", "complaint"),
    [([0, 0.5, 9], "takes at least 1"), ([-1, 5, 9], "earliest"), ([0, 5, np.inf], "finite")],
)
def test_rejects_times_that_cannot_be_run(times, complaint):
    problem = definition.line(3, max_delay=1, max_affected=5)
    with pytest.raises(surefoot.InvalidSolution, match=complaint):
        surefoot.verify(problem, replace(claiming(problem, times), objective=1))


def test_says_so_when_there_are_too_many_scenarios(monkeypatch):
    problem = definition.line(4, max_delay=1, delays=2, max_affected=3)
    monkeypatch.setattr(robustness, "MOST_BRANCHINGS", 0)
    assert "too many" in surefoot.verify(problem, claiming(problem, [0, 1, 2, 3]))


def alterations(solution):
    for name, value in solution.metrics.items():
        if not isinstance(value, str):
            yield name, replace(solution, metrics={**solution.metrics, name: value + 1})
    for kind in ("nodes", "edges"):
        for name, values in getattr(solution, kind).items():
            changed = {**getattr(solution, kind), name: values + (np.arange(len(values)) == 2)}
            yield name, replace(solution, **{kind: changed})
    for name, table in solution.tables.items():
        for heading, values in table.columns.items():
            altered = Table(
                {**table.columns, heading: values + ("x" if values.dtype == object else 99)}
            )
            yield f"{name}.{heading}", replace(solution, tables={**solution.tables, name: altered})
    yield "infeasible", replace(solution, status="infeasible", objective=None)


@pytest.mark.parametrize("example", EXAMPLES)
def test_rejects_every_altered_number(example):
    problem = surefoot.generate(example)
    accepted = []
    for name, altered in alterations(surefoot.solve(problem)):
        try:
            surefoot.verify(problem, altered)
            accepted.append(name)
        except surefoot.InvalidSolution:
            pass
    assert not accepted
