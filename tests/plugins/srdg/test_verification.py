import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from surefoot import InvalidSolution, Problem, Solution
from tests.plugins.srdg import definition
from tests.plugins.srdg.problems import departures, head_on, problem_data


@settings(max_examples=200)
@given(problem_data(), st.data())
def test_verify_agrees_with_the_definition(data, draws):
    whole = Problem.from_dict(data)
    solution = surefoot.solve(whole)
    shifts = st.sampled_from([0, 0, 0, 0, 1, -1, 2])
    schedule = [[time + draws.draw(shifts) for time in times] for times in departures(solution)]
    paths = [
        {**path.to_dict(), "departures": times}
        for path, times in zip(solution.paths, schedule, strict=True)
    ]
    lead = definition.lead_time(data, schedule)
    altered = Solution.from_dict({"status": "feasible", "objective": lead, "paths": paths})
    if definition.is_valid(data, schedule):
        surefoot.verify(whole, altered)
    else:
        with pytest.raises(InvalidSolution):
            surefoot.verify(whole, altered)


@pytest.mark.parametrize(
    ("place", "value", "complaint"),
    [
        (("paths", 0, "departures"), [1, 3], "'r1' and 'r0' meet head-on in edge 1"),
        (("paths", 1, "departures"), [1, 3], "leaves 'b' at 3, but only arrives there at 4"),
        (("paths", 0, "departures"), [0, 4], "whole steps from 1 on"),
        (("paths", 0, "departures"), [1.5, 4], "whole steps from 1 on"),
        (("paths", 0, "departures"), ["1", 4], "whole steps from 1 on"),
        (("paths", 0, "departures"), [1, 10**30], "whole steps from 1 on"),
        (("paths", 0, "departures"), [1], "needs a departure for each edge"),
        (("paths", 0), {"nodes": ["a", "b", "d"], "edges": [0, 2]}, "does not follow route 'r0'"),
        (("paths",), [], "0 paths for 2 routes"),
        (("metrics", "fits"), True, "'fits'"),
        (("metrics", "nominal_objective"), 1, "'nominal_objective'"),
        (("metrics", "price_of_robustness"), 1.5, "'price_of_robustness'"),
        (("metrics", "gap"), 1, "'gap'"),
        (("metrics", "last_arrival"), 6, "'last_arrival'"),
        (("nodes", "peak_load", 1), 1, "'peak_load'"),
        (("edges", "slack", 0), 0, "'slack'"),
        (("tables", "schedule", 0, "departure"), 2, "'departure'"),
        (("tables", "schedule", 0, "target"), "d", "'target'"),
    ],
)
def test_an_altered_solution_is_rejected(place, value, complaint):
    saved = holder = surefoot.solve(head_on()).to_dict()
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    with pytest.raises(InvalidSolution, match=complaint):
        surefoot.verify(head_on(), Solution.from_dict(saved))


def test_a_wrong_objective_and_a_claim_of_infeasibility_are_rejected():
    saved = surefoot.solve(head_on()).to_dict()
    with pytest.raises(InvalidSolution, match="lead time is given as 1, but is 2"):
        surefoot.verify(head_on(), Solution.from_dict({**saved, "objective": 1, "bound": 1}))
    with pytest.raises(InvalidSolution, match="No problem is infeasible"):
        surefoot.verify(head_on(), Solution.from_dict({"status": "infeasible"}))
