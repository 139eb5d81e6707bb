"""Random evacuation problems: the stars and paths of the paper's section 5.1, and river towns."""

import math
import random
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise
from string import ascii_uppercase
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Problem, Route, Shape
from surefoot_plugins.srdg.declaration import SRDG
from surefoot_plugins.srdg.flood import distances_to, driving_times, with_flood, with_routes

Options = Mapping[str, Any]
_STREET_TIMES = (5, 20)
_MAIN_STREET_EVERY = 4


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
    """A crooked grid on both banks of a winding river. Main streets have two lanes and bridges;
    the others are narrow and end at the water."""
    columns, rows, block = options["columns"], options["rows"], options["block"]
    chance = np.random.default_rng(options["seed"])
    phase = chance.uniform(0, 2 * np.pi)

    def bend(x: Floats) -> Floats:
        return np.asarray(0.7 * np.sin(phase + x / 2))

    row, column = np.divmod(np.arange(rows * columns), columns)
    x = column + chance.uniform(-0.2, 0.2, len(row))
    south_rows = rows // 2 if options["south_rows"] is None else options["south_rows"]
    bank_row = row - south_rows + 0.5
    y = bank_row + chance.uniform(-0.2, 0.2, len(row)) + bend(x) / (1 + np.abs(bank_row) / 4)
    positions = np.round(block * np.column_stack([x, y]), 1)
    course = np.arange(-1, columns + 0.1, 0.25)
    river = np.round(block * np.column_stack([course, bend(course)]), 1)

    along, across = np.flatnonzero(column < columns - 1), np.flatnonzero(row < rows - 1)
    tails, heads = np.concatenate([along, across]), np.concatenate([along + 1, across + columns])
    is_main = np.concatenate([row[along], column[across]]) % _MAIN_STREET_EVERY == 1
    is_narrow = ~is_main & (bank_row[tails] * bank_row[heads] > 0)
    sources = np.concatenate([tails[is_main], heads[is_main], tails[is_narrow]])
    targets = np.concatenate([heads[is_main], tails[is_main], heads[is_narrow]])
    lengths = np.round(np.linalg.norm(positions[sources] - positions[targets], axis=1), 1)
    streets = Problem.from_arrays(
        map(_square, column.tolist(), row.tolist()),
        sources,
        targets,
        directed=np.arange(len(sources)) < 2 * is_main.sum(),
        nodes={"x": positions[:, 0], "y": positions[:, 1]},
        edges={"length": lengths, "time": driving_times(lengths, options)},
        name="River town",
        time_unit="s",
        shapes=(Shape("water", tuple(map(tuple, river.tolist())), "River"),),
    )
    distance = distances_to([river], positions)
    return with_routes(with_flood(streets, distance, options), distance, options)


def _square(column: int, row: int) -> str:
    """A junction's name, as on a street map.

    >>> _square(0, 0), _square(27, 4)
    ('A1', 'AB5')
    """
    lap, letter = divmod(column, len(ascii_uppercase))
    return f"{ascii_uppercase[lap - 1] if lap else ''}{ascii_uppercase[letter]}{row + 1}"


def _round_up(value: float) -> int:
    # 0.1 * 30 is a hair over 3.
    return math.ceil(value - 1e-9)
