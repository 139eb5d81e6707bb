import math
from collections import Counter

import networkx
import pytest

import surefoot


@pytest.mark.parametrize("shape", ["star", "path", "town"])
def test_a_seed_fixes_a_solvable_problem(shape):
    first, again, other = (surefoot.generate(f"evacuation-{shape}", seed=s) for s in (1, 1, 2))
    assert first == again != other
    assert surefoot.solve(first).status == "optimal"


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("shape", "method"), [("star", "star-search"), ("path", "path-dp")])
def test_stars_and_paths_follow_the_papers_recipe(shape, method, seed):
    made = surefoot.generate(
        f"evacuation-{shape}", nodes=8, route_share=0.83, capacity_share=0.4, seed=seed
    )
    assert len(made.routes) == 7
    assert all(5 <= time <= 20 for time in made.edges["time"].to_list())
    visits = Counter(node for route in made.routes for node in route.nodes)
    capacities = [max(1, math.ceil(2 * visits[node] / 5)) for node in made.node_ids]
    assert made.nodes["capacity"].to_list() == capacities
    assert max(len(route.nodes) for route in made.routes) <= (3 if shape == "star" else 5)
    assert not any("needs a graph" in i.message for i in surefoot.validate(made, method=method))


@pytest.mark.parametrize("shape", ["star", "path"])
def test_full_deadlines_let_every_route_through_alone(shape):
    made = surefoot.generate(f"evacuation-{shape}", deadline_share=1)
    assert surefoot.solve(made).metrics["nominal_objective"] <= 0


def test_a_towns_routes_lead_from_danger_to_nearby_safety_by_the_quickest_way():
    town = surefoot.generate("evacuation-town", routes=30, zone="A").to_dict()
    zone = {node["id"]: node["zone"] for node in town["nodes"]}
    graph = networkx.DiGraph()
    for edge in town["edges"]:
        graph.add_edge(edge["source"], edge["target"], weight=edge["time"])
        if not edge.get("directed", town["directed"]):
            graph.add_edge(edge["target"], edge["source"], weight=edge["time"])
    assert len(town["routes"]) == 30
    for way in (route["nodes"] for route in town["routes"]):
        assert zone[way[0]] == "0" != zone[way[-1]]
        away = networkx.single_source_dijkstra_path_length(graph, way[0])
        assert networkx.path_weight(graph, way, "weight") == away[way[-1]]
        shelters = sorted(time for node, time in away.items() if zone[node] != "0")
        assert away[way[-1]] <= shelters[len(shelters) // 5]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [({"block": 10}, "Nowhere is safe"), ({"block": 9000}, "Nobody has to leave")],
)
def test_a_town_with_nothing_to_evacuate_says_why(options, complaint):
    with pytest.raises(surefoot.InvalidProblem, match=complaint):
        surefoot.generate("evacuation-town", **options)
