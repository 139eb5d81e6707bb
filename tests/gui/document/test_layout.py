import numpy as np
import pytest

from surefoot import Problem
from surefoot_gui.document.layout import LAYOUTS, arrange, positioned
from surefoot_gui.document.positions import stored_positions


def graph(size, edges, directed=True, **fields):
    sources, targets = zip(*edges, strict=True) if edges else ((), ())
    return Problem.from_arrays(map(str, range(size)), sources, targets, directed=directed, **fields)


GRAPHS = {
    "one node": graph(1, []),
    "no edges": graph(5, []),
    "loops and parallels": graph(3, [(0, 0), (0, 1), (0, 1), (1, 0)]),
    "star": graph(30, [(0, leaf) for leaf in range(1, 30)], directed=False),
    "pieces": graph(8, [(0, 1), (1, 2), (2, 0), (3, 4), (5, 6), (6, 7)]),
    "diamond": graph(4, [(0, 1), (0, 2), (1, 3), (2, 3)]),
    "long chain": graph(3000, [(node, node + 1) for node in range(2999)]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", GRAPHS)
def test_every_node_gets_a_place_of_its_own_and_the_same_each_time(name, layout):
    points = arrange(GRAPHS[name], layout)
    assert np.isfinite(points).all()
    assert len(np.unique(points, axis=0)) == GRAPHS[name].node_count
    assert np.array_equal(points, arrange(GRAPHS[name], layout))


def test_a_timetable_runs_from_left_to_right():
    problem = GRAPHS["diamond"]
    x = arrange(problem, "Automatic")[:, 0]
    assert (x[problem.sources] < x[problem.targets]).all()


def test_known_positions_stay_and_the_others_go_near_their_neighbours():
    places = {"x": [0, 1000, None, "east"], "y": [0, 0, None, 1]}
    points = stored_positions(positioned(graph(4, [(0, 1), (1, 2)], nodes=places)))
    assert points[:2].tolist() == [[0, 0], [1000, 0]]
    assert np.hypot(*(points[2] - points[1])) < 500 and np.isfinite(points[3]).all()
