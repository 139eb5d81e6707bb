"""The eight problems by enumeration, straight from their definitions."""

import math
from functools import cache

from ortools.linear_solver import pywraplp


class Definition:
    """A problem in its JSON form. A path is a tuple of arcs (tail, head, edge)."""

    def __init__(self, data):
        self.edges = data["edges"]
        self.nodes = [node["id"] for node in data["nodes"]]
        self.source, self.target = data["params"]["source"], data["params"]["target"]
        self.arcs = []
        for position, edge in enumerate(self.edges):
            self.arcs.append((edge["source"], edge["target"], position))
            if not edge["directed"]:
                self.arcs.append((edge["target"], edge["source"], position))
        self.may_fail = [e for e, edge in enumerate(self.edges) if not edge.get("safe")]
        self.distances = cache(self._distances)

    def length(self, path):
        return sum(self.edges[edge]["length"] for _, _, edge in path)

    def _distances(self, failed=frozenset()):
        return self._least_values(failed, lambda _arc: -math.inf)

    def _least_values(self, failed, floor):
        values = dict.fromkeys(self.nodes, math.inf) | {self.target: 0}
        for _ in self.nodes:
            for arc in self.arcs:
                tail, head, edge = arc
                if edge not in failed and tail != self.target:
                    through = self.edges[edge]["length"] + values[head]
                    if through < values[tail]:
                        values[tail] = min(values[tail], max(through, floor(arc)))
        return values

    def paths(self, start=None, visited=()):
        start = start or self.source
        if start == self.target:
            yield ()
            return
        for arc in self.arcs:
            if arc[0] == start and arc[1] != start and arc[1] not in visited:
                for rest in self.paths(arc[1], (*visited, start)):
                    yield (arc, *rest)

    def trip(self, path, edge, sees=lambda _path, stop, step: stop == step):
        """The length travelled on `path` when `edge` fails."""
        for step, arc in enumerate(path):
            if arc[2] == edge:
                stop = next(stop for stop in range(step + 1) if sees(path, stop, step))
                return self.length(path[:stop]) + self.distances(frozenset([edge]))[path[stop][0]]
        return self.length(path)

    def robust_length(self, path, **sight):
        return max([self.length(path), *(self.trip(path, e, **sight) for e in self.may_fail)])

    def orp(self, start=None, **sight):
        return min((self.robust_length(p, **sight) for p in self.paths(start)), default=math.inf)

    def bounded(self, bound):
        within = [self.length(p) for p in self.paths() if self.robust_length(p) <= bound]
        return min(within, default=math.inf)

    def front(self):
        front = []
        for length, robust in sorted((self.length(p), self.robust_length(p)) for p in self.paths()):
            if robust < (front[-1][1] if front else math.inf):
                front.append((length, robust))
        return front

    def multi(self, failures):
        @cache
        def values(failed):
            if len(failed) == failures:
                return self.distances(failed)

            def floor(arc):
                return values(failed | {arc[2]})[arc[0]] if arc[2] in self.may_fail else 0

            return self._least_values(failed, floor)

        return values(frozenset())[self.source]

    def lookahead(self, hops=None, radius=None, sight="path"):
        def sees(path, stop, step):
            if radius is not None:
                return self.length(path[stop:step]) <= radius
            if sight == "path":
                return step - stop <= hops
            near = {path[stop][0]}
            for _ in range(hops):
                near |= {head for tail, head, _ in self.arcs if tail in near}
            return any(tail in near and edge == path[step][2] for tail, _, edge in self.arcs)

        return self.orp(sees=sees)

    def most_vital(self):
        scenarios = [frozenset(), *(frozenset([edge]) for edge in self.may_fail)]
        return max(self.distances(failed)[self.source] for failed in scenarios)

    def expected_length(self, path, chances):
        possible = {edge: chance for edge, chance in chances.items() if chance > 0}
        failing = sum(chance * self.trip(path, edge) for edge, chance in possible.items())
        return failing + (1 - sum(possible.values())) * self.length(path)

    def stochastic(self):
        chances = {edge: self.edges[edge].get("failure_probability", 0) for edge in self.may_fail}
        return min((self.expected_length(p, chances) for p in self.paths()), default=math.inf)

    def game(self):
        paths = [path for path in self.paths() if self.robust_length(path) < math.inf]
        if not paths:
            return math.inf
        program = pywraplp.Solver.CreateSolver("GLOP")
        value = program.NumVar(0, program.infinity(), "")
        shares = {path: program.NumVar(0, 1, "") for path in paths}
        program.Add(sum(shares.values()) == 1)
        for edge in [None, *self.may_fail]:
            program.Add(sum(share * self.trip(p, edge) for p, share in shares.items()) <= value)
        program.Minimize(value)
        assert program.Solve() == program.OPTIMAL
        return value.solution_value()
