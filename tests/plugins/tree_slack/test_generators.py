import numpy as np
import pytest

import surefoot


@pytest.mark.parametrize("name", ["random-tree", "corridor"])
def test_the_seed_decides(name):
    assert surefoot.generate(name, seed=1) == surefoot.generate(name, seed=1)
    assert surefoot.generate(name, seed=1) != surefoot.generate(name, seed=2)


def test_random_trees_have_the_papers_ranges():
    problem = surefoot.generate("random-tree", events=2000)
    assert set(problem.nodes["weight"].to_list()) == set(range(1, 11))
    assert set(problem.edges["duration"].to_list()) == set(range(1, 19))
    assert surefoot.solve(surefoot.generate("random-tree", events=1)).objective == 0


@pytest.mark.parametrize(("stations", "trains"), [(2, 1), (3, 40), (48, 68)])
def test_a_corridor_without_delays_keeps_its_published_times(stations, trains):
    problem = surefoot.generate("corridor", stations=stations, trains=trains, max_delay=0)
    assert np.array_equal(surefoot.solve(problem).nodes["time"], problem.nodes["published"].values)


def test_in_a_corridor_slow_trains_wait_for_fast_ones():
    problem = surefoot.generate("corridor")
    trips, weights = problem.nodes["trip"].values, problem.nodes["weight"].values
    changes = trips[problem.sources] != trips[problem.targets]
    assert changes.any()
    assert np.all(weights[problem.sources[changes]] > weights[problem.targets[changes]])
