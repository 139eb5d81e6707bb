"""Random evacuation problems: the stars and paths of the paper's section 5.1, and river towns."""

import math
import random
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Problem, Route
from surefoot_plugins.srdg.declaration import SRDG
from surefoot_plugins.srdg.demand import with_routes
from surefoot_plugins.srdg.town import flooded_town

Options = Mapping[str, Any]
_STREET_TIMES = (5, 20)


class _Network:
    """Joins each pair of nodes by one arc, two arcs or a narrow street, all equally likely."""

    def __init__(self, pairs: list[tuple[int, int]], seed: int) -> None:
        self.random = random.Random(seed)
        self.edges: list[tuple[int, int, bool]] = []
        for one, other in pairs:
            one_arc = self.random.choice([(one, other, True), (other, one, True)])
            two_arcs = [(one, other, True), (other, one, True)]
            self.edges += self.random.choice([[one_arc], two_arcs, [(one, other, False)]])
        self.times = [self.random.randint(*_STREET_TIMES) for _ in self.edges]
        self.edge_for: dict[tuple[int, int], int] = {}
        for edge, (source, target, directed) in enumerate(self.edges):
            self.edge_for[source, target] = edge
            if not directed:
                self.edge_for[target, source] = edge

    def problem(
        self, name: str, positions: Floats, draw_way: Callable[[int], list[int]], options: Options
    ) -> Problem:
        """With routes that `draw_way` extends from random sources."""
        nodes = range(options["nodes"])
        sources = sorted({source for source, _ in self.edge_for})
        wanted = max(1, _round_up(options["route_share"] * len(nodes)))
        ways = [draw_way(self.random.choice(sources)) for _ in range(wanted)]
        visits = Counter(node for way in ways for node in way)
        capacity = [max(1, _round_up(options["capacity_share"] * visits[node])) for node in nodes]
        deadline = [max(1, _round_up(options["deadline_share"] * t)) for t in self._needs(ways)]
        tails, heads, directed = zip(*self.edges, strict=True)
        return Problem.from_arrays(
            [f"v{node}" for node in nodes],
            tails,
            heads,
            directed=np.array(directed),
            nodes={"x": positions[:, 0], "y": positions[:, 1], "capacity": capacity},
            edges={"time": self.times, "deadline": deadline},
            routes=[
                Route(f"r{number}", tuple(f"v{node}" for node in way))
                for number, way in enumerate(ways, 1)
            ],
            solver=SRDG.name,
            name=name,
            time_unit="s",
        )

    def _needs(self, ways: list[list[int]]) -> list[int]:
        """The paper's d_lb: an edge's time, plus its number of routes or the last step at which
        one of them reaches it unhindered, whichever is more."""
        users, reached = [0] * len(self.edges), [0] * len(self.edges)
        for way in ways:
            step = 1
            for edge in map(self.edge_for.__getitem__, pairwise(way)):
                users[edge] += 1
                reached[edge] = max(reached[edge], step)
                step += self.times[edge]
        return [time + max(more) for time, *more in zip(self.times, users, reached, strict=True)]


def star(options: Options) -> Problem:
    centre, leaves = 0, range(1, options["nodes"])
    network = _Network([(centre, leaf) for leaf in leaves], options["seed"])
    exits = [leaf for leaf in leaves if (centre, leaf) in network.edge_for]

    def draw_way(source: int) -> list[int]:
        if source == centre:
            return [centre, network.random.choice(exits)]
        onward = [leaf for leaf in exits if leaf != source]
        if onward and network.random.random() < 0.5:
            return [source, centre, network.random.choice(onward)]
        return [source, centre]

    angles = np.linspace(0, 2 * np.pi, len(leaves), endpoint=False)
    rim = np.round(100 * np.column_stack([np.cos(angles), np.sin(angles)]), 1)
    return network.problem("Decaying star", np.vstack([[0, 0], rim]), draw_way, options)


def path(options: Options) -> Problem:
    nodes = range(options["nodes"])
    network = _Network(list(pairwise(nodes)), options["seed"])
    most_edges = max(1, _round_up(options["length_share"] * len(nodes)))

    def draw_way(source: int) -> list[int]:
        ways = []
        for direction in network.random.sample([-1, 1], 2):
            way = [source]
            while len(way) <= most_edges and (way[-1], way[-1] + direction) in network.edge_for:
                way.append(way[-1] + direction)
            ways.append(way)
        return max(ways, key=len)

    positions = np.column_stack([100 * np.array(nodes), np.zeros(len(nodes))])
    return network.problem("Decaying path", positions, draw_way, options)


def town(options: Options) -> Problem:
    return with_routes(flooded_town(options), options)


def _round_up(value: float) -> int:
    # 0.1 * 30 is a hair over 3.
    return math.ceil(value - 1e-9)
