import json

import pytest
from hypothesis import given

import surefoot
from tests.plugins.robust_path.brute_force import problems


def answer(example):
    problem = surefoot.generate(example)
    return problem, json.loads(json.dumps(surefoot.solve(problem).to_dict()))


@pytest.mark.parametrize(
    ("example", "place"),
    [
        ("ferry-run", ("metrics", "nominal_objective")),
        ("ferry-run", ("metrics", "price_of_robustness")),
        ("ferry-run", ("metrics", "gamma")),
        ("ferry-run", ("metrics", "worst_arrival")),
        ("ferry-run", ("tables", "stops", 2, "worst_arrival")),
        ("ferry-run", ("tables", "stops", 1, "usual_arrival")),
        ("ferry-run", ("tables", "worst_scenario", 0, "extra")),
        ("ferry-run", ("tables", "worst_scenario", 0, "edge")),
        ("electric-van", ("tables", "limits", 0, "worst_use")),
        ("electric-van", ("metrics", "nominal_break_rate")),
    ],
)
@pytest.mark.parametrize("change", [-2, 2])
def test_an_altered_number_is_rejected(example, place, change):
    problem, data = answer(example)
    holder = data
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] += change
    with pytest.raises(surefoot.InvalidSolution):
        surefoot.verify(problem, surefoot.Solution.from_dict(data))


@pytest.mark.parametrize(
    ("example", "breach"),
    [("ferry-run", "at 'Bridge' can be 40"), ("electric-van", "battery at 'Resort' can be 55")],
)
def test_the_nominal_path_does_not_pass_as_robust(example, breach):
    problem, data = answer(example)
    cost = data["metrics"]["nominal_objective"]
    claim = {"status": "feasible", "objective": cost, "paths": data["paths"][1:]}
    with pytest.raises(surefoot.InvalidSolution, match=breach):
        surefoot.verify(problem, surefoot.Solution.from_dict(claim))


@given(problems())
def test_an_answer_survives_json_and_a_false_infeasible_is_rejected(data):
    problem = surefoot.Problem.from_dict(data)
    solution = surefoot.solve(problem)
    reloaded = surefoot.Solution.from_dict(json.loads(json.dumps(solution.to_dict())))
    assert "not checked" not in surefoot.verify(problem, reloaded)
    if solution.has_plan:
        with pytest.raises(surefoot.InvalidSolution, match="not infeasible"):
            surefoot.verify(problem, surefoot.Solution(status="infeasible"))
