"""Small problems: random ones, and ones written by hand."""

from itertools import combinations, pairwise

from hypothesis import strategies as st

import surefoot
from surefoot.instance import bind
from surefoot_plugins.srdg.declaration import SRDG
from surefoot_plugins.srdg.traffic import traffic_of


def problem(edges, routes, **capacities):
    """From edges such as ("a>b", time, deadline), or "a-b" if narrow, and routes such as "abc"."""
    names = sorted({name for ends, _, _ in edges for name in ends[::2]})
    return surefoot.Problem.from_dict(
        {
            "solver": "srdg",
            "nodes": [{"id": name, "capacity": capacities.get(name)} for name in names],
            "edges": [
                {"source": a, "target": b, "directed": kind == ">", "time": t, "deadline": d}
                for (a, kind, b), t, d in edges
            ],
            "routes": [
                {"id": f"r{at}", **({"nodes": list(way)} if isinstance(way, str) else way)}
                for at, way in enumerate(routes)
            ],
        }
    )


def head_on():
    """r1 crosses the narrow street first, from 1 to 4. r0 waits at b, and is out at 7."""
    return problem([("a>b", 1, 9), ("b-c", 3, 6), ("b>d", 2, 4)], ["abc", "cbd"], b=2)


def traffic(of):
    return traffic_of(bind(of, SRDG))


def by_route(flow, flat):
    """A value for each hop, as a list for each route."""
    return [flat[begin:end].tolist() for begin, end in pairwise(flow.first)]


def departures(solution):
    return [path.values["departures"] for path in solution.paths]


@st.composite
def problem_data(draw, shape="any", most_routes=4, most_nodes=4, longest=3):
    names = "abcdefgh"[: draw(st.integers(2, most_nodes))]
    pairs = [(names[0], leaf) for leaf in names[1:]] if shape == "star" else list(pairwise(names))
    if shape == "any":
        pairs += [p for p in combinations(names, 2) if p not in pairs and draw(st.booleans())]
    edges, onward = [], {name: [] for name in names}
    for one, other in pairs:
        narrow = draw(st.sampled_from([True, True, False]))
        onward[one].append(other)
        onward[other].append(one)
        for source, target in [(one, other), (other, one)][: 1 if narrow else 2]:
            numbers = {"time": draw(st.integers(0, longest)), "deadline": draw(st.integers(1, 7))}
            edges.append({"source": source, "target": target, "directed": not narrow, **numbers})
    routes = []
    for at in range(draw(st.integers(2, most_routes))):
        way = [draw(st.sampled_from(names))]
        for _ in range(draw(st.integers(1, most_nodes - 1))):
            if unseen := [node for node in onward[way[-1]] if node not in way]:
                way.append(draw(st.sampled_from(unseen)))
        routes.append({"id": f"r{at}", "nodes": way})
    capacities = st.sampled_from([{"capacity": 1}, {"capacity": 1}, {"capacity": 2}, {}])
    nodes = [{"id": name, **draw(capacities)} for name in draw(st.permutations(names))]
    return {"solver": "srdg", "nodes": nodes, "edges": edges, "routes": routes}


def busy_data():
    """Too large to enumerate."""
    return problem_data(most_routes=10, most_nodes=6, longest=5)
