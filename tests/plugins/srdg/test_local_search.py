from itertools import product

import numpy as np
from hypothesis import given, settings

from surefoot import Problem
from surefoot.plugin import Context
from surefoot_plugins.srdg.insertion import by_urgency, schedule_in_order
from surefoot_plugins.srdg.reordering import Reordering
from surefoot_plugins.srdg.repair import Repair
from tests.plugins.srdg import definition
from tests.plugins.srdg.problems import busy_data, by_route, problem, problem_data, traffic


@settings(max_examples=60)
@given(problem_data(most_routes=5))
def test_an_inserted_route_is_earliest_on_every_edge(data):
    flow = traffic(Problem.from_dict(data))
    *others, last = by_route(flow, schedule_in_order(flow, np.arange(flow.route_count)))
    sooner = product(*(range(1, departure + 1) for departure in last))
    assert [list(times) for times in sooner if definition.is_valid(data, [*others, times])] == [
        last
    ]


@given(busy_data())
def test_repair_keeps_the_schedule_valid_and_never_loses_ground(data):
    flow = traffic(Problem.from_dict(data))
    start = schedule_in_order(flow, by_urgency(flow)[::-1].copy())
    repair = Repair(flow, start, seed=1)
    for _ in range(3):
        repair.run(0.002, int(flow.lead_alone.max()), np.zeros(1, bool))
    schedule = by_route(flow, repair.best)
    assert definition.is_valid(data, schedule)
    assert definition.lead_time(data, schedule) == repair.lead <= flow.lead(start)


@given(busy_data())
def test_reordering_keeps_the_schedule_valid_and_never_loses_ground(data):
    flow = traffic(Problem.from_dict(data))
    target = int(flow.lead_alone.max())
    reordering = Reordering(flow, target, seed=1)
    start = reordering.lead
    reordering.run(0.01, target, Context())
    schedule = by_route(flow, reordering.best)
    assert definition.is_valid(data, schedule)
    assert definition.lead_time(data, schedule) == reordering.lead <= start


def test_reordering_lets_a_whole_platoon_go_first():
    """Those from c are the more urgent, but cut the others' platoon in two if they go first."""
    edges = [("a-b", 10, 40), ("c>b", 12, 99)]
    flow = traffic(problem(edges, ["cba"] * 6 + ["ab"] * 6))
    reordering = Reordering(flow, -99, seed=1)
    assert reordering.lead == 0
    reordering.run(0.05, -99, Context())
    assert reordering.lead == -9
