import pytest

import surefoot


@pytest.mark.parametrize("name", ["window-grid", "capacity-grid"])
def test_the_seed_fixes_the_problem(name):
    first, again, other = (surefoot.generate(name, side=5, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_smallest_grid_has_the_papers_size_and_width():
    problem = surefoot.generate("window-grid", side=25, width=40)
    assert (problem.node_count, problem.edge_count) == (625, 2400)
    earliest, latest = problem.nodes["earliest"].values, problem.nodes["latest"].values
    assert set((latest - earliest)[earliest > 0].tolist()) == {40}


@pytest.mark.parametrize("ratio", [0.6, 0.7, 1])
def test_rule_25_leaves_a_path_for_any_budget(ratio):
    problem = surefoot.generate("window-grid", side=12, width=0, deviation_ratio=ratio, gamma=50)
    assert surefoot.solve(problem).status == "optimal"


def test_capacities_with_no_room_still_leave_a_path():
    problem = surefoot.generate("capacity-grid", side=10, capacities=3, room=0)
    assert surefoot.solve(problem).status == "optimal"
