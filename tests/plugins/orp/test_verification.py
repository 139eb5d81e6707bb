import copy
import json

import pytest

import surefoot
from surefoot_plugins.orp.verification import referee
from tests.plugins.orp.networks import network
from tests.plugins.orp.test_answers import TRIANGLE

EXAMPLES = [
    "transplant",
    "airport-run",
    "four-ways",
    "storm-night",
    "warning-signs",
    "roadworks",
    "cash-van",
    "winter-post",
]


def solved(name):
    problem = surefoot.generate(name)
    return problem, json.loads(json.dumps(surefoot.solve(problem).to_dict()))


def is_valid(problem, answer):
    try:
        surefoot.verify(problem, surefoot.Solution.from_dict(answer))
    except surefoot.InvalidSolution:
        return False
    return True


def places_of_claims(answer):
    """Every number and flag in the metrics, columns and tables, as a path of keys."""
    yield from (("metrics", name) for name in answer["metrics"])
    for side in ("nodes", "edges"):
        for name, values in answer[side].items():
            yield from ((side, name, place) for place in range(len(values)))
    for name, rows in answer["tables"].items():
        for place, row in enumerate(rows):
            yield from (("tables", name, place, key) for key in row if key != "name")


def altered(answer, keys):
    changed = holder = copy.deepcopy(answer)
    for key in keys[:-1]:
        holder = holder[key]
    old = holder[keys[-1]]
    if isinstance(old, bool):
        holder[keys[-1]] = not old
    else:
        holder[keys[-1]] = old + "?" if isinstance(old, str) else old + 3
    return changed


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_claim_can_be_altered(name):
    problem, answer = solved(name)
    assert is_valid(problem, answer)
    accepted = [
        keys for keys in places_of_claims(answer) if is_valid(problem, altered(answer, keys))
    ]
    assert accepted == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_false_claim_of_infeasibility_is_not_confirmed(name):
    problem, answer = solved(name)
    claim = surefoot.Solution(status="infeasible", solver=answer["solver"])
    if name == "storm-night":
        assert "not checked" in surefoot.verify(problem, claim)
    else:
        assert not is_valid(problem, claim.to_dict())


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "roadworks"])
def test_another_route_cannot_stand_in_for_the_plan(name):
    problem, answer = solved(name)
    shortest = surefoot.solve(problem, "most-vital-edge").paths[0].to_dict()
    assert shortest["edges"] != answer["paths"][0]["edges"]
    answer["paths"][0] = shortest
    assert not is_valid(problem, answer)


def test_a_row_cannot_be_dropped_from_the_front():
    problem, answer = solved("four-ways")
    for row in range(4):
        shorter = copy.deepcopy(answer)
        del shorter["tables"]["front"][row]
        assert not is_valid(problem, shorter)


def test_a_strategy_must_answer_every_failure():
    problem, answer = solved("storm-night")
    del answer["paths"][1]
    with pytest.raises(surefoot.InvalidSolution, match="no route from 'Station'"):
        surefoot.verify(problem, surefoot.Solution.from_dict(answer))


def test_a_solution_from_elsewhere_needs_no_extras():
    answer = {
        "solver": "orp",
        "status": "optimal",
        "objective": 10,
        "nodes": {"robust_length": [10, 6, 0]},
        "paths": [{"id": "plan", "nodes": ["a", "b", "c"], "edges": [0, 1]}],
    }
    assert is_valid(surefoot.Problem.from_dict(TRIANGLE), answer)


def test_robust_lengths_cannot_prop_each_other_up_round_a_free_cycle():
    edges = [("s", "a", 0, {"safe": True}), ("a", "t", 5, {"safe": True})]
    problem = surefoot.Problem.from_dict(network(edges)).with_params({"source": None})
    answer = {"solver": "orp", "status": "optimal", "nodes": {"robust_length": [5, 5, 0]}}
    assert is_valid(problem, answer)
    answer["nodes"]["robust_length"] = [1, 1, 0]
    assert not is_valid(problem, answer)


def test_detours_that_were_not_worked_out_are_owned_up_to(monkeypatch):
    problem = surefoot.generate("grid", directed=True)
    solution = surefoot.solve(problem)
    monkeypatch.setattr(referee, "_EFFORT", 100)
    monkeypatch.setattr(referee, "_EFFORT_PER_EDGE", 0)
    assert "too costly" in surefoot.verify(problem, solution)
