import pytest
from hypothesis import given, settings
from ortools.sat.python import cp_model

from surefoot import Problem
from surefoot.context import Context
from surefoot.cpsat import solve_model
from surefoot_plugins.srdg.flow_model import FlowModel
from surefoot_plugins.srdg.model import PairwiseModel
from tests.plugins.srdg import definition
from tests.plugins.srdg.problems import by_route, problem_data, traffic


@pytest.mark.parametrize("build", [FlowModel, lambda *given: PairwiseModel(*given, Context())])
@settings(max_examples=60)
@given(data=problem_data(most_routes=3))
def test_a_model_is_feasible_at_the_optimum_and_not_below(build, data):
    data["routes"].append({**data["routes"][0], "id": "twin"})
    flow, optimum = traffic(Problem.from_dict(data)), definition.optimum(data)
    model = build(flow, optimum)
    schedule = by_route(flow, model.read(solve_model(model.model, Context(threads=1))[0]))
    assert definition.is_valid(data, schedule)
    assert definition.lead_time(data, schedule) == optimum
    if optimum > flow.lead_alone.max():
        _, status = solve_model(build(flow, optimum - 1).model, Context(threads=1))
        assert status == cp_model.INFEASIBLE
