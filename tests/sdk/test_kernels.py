import math
import threading

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from surefoot.kernels import build_adjacency, kernel, shortest_paths, should_stop
from surefoot.kernels.heap import heap_pop, heap_push

NODES = 7
NODE = st.integers(0, NODES - 1)
EDGES = st.lists(st.tuples(NODE, NODE, st.booleans(), st.sampled_from([0, 1, 2.5, 7, math.inf])))


def adjacency_of(edges):
    columns = [[edge[place] for edge in edges] for place in range(3)]
    return build_adjacency(NODES, *map(np.array, columns, (np.int32, np.int32, np.bool_)))


def arcs_of(edges):
    for position, (source, target, directed, _) in enumerate(edges):
        yield source, target, position
        if not directed:
            yield target, source, position


@given(EDGES)
def test_arcs_are_grouped_by_tail_in_the_order_of_their_edges(edges):
    offsets, heads, positions = adjacency_of(edges)
    tails = np.repeat(np.arange(NODES), np.diff(offsets))
    expected = sorted(arcs_of(edges), key=lambda arc: arc[0])
    assert list(zip(tails, heads, positions, strict=True)) == expected


@given(st.lists(st.none() | st.floats(allow_nan=False)))
def test_the_heap_always_shows_its_least_item(steps):
    keys, items = np.empty(len(steps)), np.empty(len(steps), np.int32)
    size, waiting = 0, {}
    for item, key in enumerate(steps):
        if key is not None:
            size, waiting[item] = heap_push(keys, items, size, key, item), key
        elif waiting:
            assert keys[0] == min(waiting.values()) == waiting.pop(items[0])
            size = heap_pop(keys, items, size)
        assert size == len(waiting)


@given(EDGES, NODE)
def test_shortest_paths_agree_with_networkx(edges, origin):
    lengths, graph = np.array([edge[3] for edge in edges], float), nx.MultiDiGraph()
    graph.add_node(origin)
    open_arcs = [arc for arc in arcs_of(edges) if lengths[arc[2]] < math.inf]
    graph.add_weighted_edges_from((tail, head, lengths[edge]) for tail, head, edge in open_arcs)
    expected = nx.single_source_dijkstra_path_length(graph, origin)
    distance, parent, parent_edge, order = shortest_paths(adjacency_of(edges), lengths, origin)
    assert distance.tolist() == [expected.get(node, math.inf) for node in range(NODES)]
    assert distance[order].tolist() == sorted(expected.values())
    for node in order[1:]:
        assert (parent[node], node, parent_edge[node]) in open_arcs
        assert distance[node] == distance[parent[node]] + lengths[parent_edge[node]]
    assert (parent == -1).sum() == NODES - len(order) + 1


def test_a_running_kernel_sees_the_stop_flag():
    source = "def spin(flag):\n    while not should_stop(flag):\n        pass"
    names = {"should_stop": should_stop}
    # A function without a file cannot be cached, as on an install where nothing can be written.
    exec(source, names)
    spin, flag = kernel(names["spin"]), np.ones(1, np.bool_)
    spin(flag)
    flag[0] = False
    thread = threading.Thread(target=spin, args=(flag,), daemon=True)
    thread.start()
    thread.join(0.05)
    assert thread.is_alive()
    flag[0] = True
    thread.join(30)
    assert not thread.is_alive()
