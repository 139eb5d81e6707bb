"""The paper's algorithms for paths (Theorem 2) and stars (Theorem 3).

Both try out departures in *layers*. A star is one layer. A path has a layer for each pair of
neighbouring nodes, and what can follow a layer depends on its departures alone. These are the
states of the paper's table, which is filled here on demand.
"""

import math
from collections.abc import Iterator

import numpy as np

from surefoot.arrays import Wholes
from surefoot.plugin import Context, InvalidProblem, Problem
from surefoot_plugins.srdg.answer import Incumbent
from surefoot_plugins.srdg.bounds import tangle
from surefoot_plugins.srdg.traffic import Traffic, groups

MOST_STATES = 10**10
Layers = list[list[int]]


def layers_of(problem: Problem, traffic: Traffic, method: str, lead: int) -> Layers:
    """Refuses a graph of the wrong shape, and a layer with too many states at this lead time."""
    import igraph  # Slow to import, and no other method needs it.

    graph = igraph.Graph(problem.node_count, np.column_stack([problem.sources, problem.targets]))
    graph.simplify()
    degree = np.array(graph.degree())
    if method == "star-search":
        shape, fits = "star", degree.max() == graph.ecount()
    else:
        one_piece = graph.ecount() == np.count_nonzero(degree) - 1 and graph.is_acyclic()
        shape, fits = "path", one_piece and degree.max() <= 2
    if not fits:
        raise InvalidProblem(
            f"The method {method} needs a graph that is a {shape}, and this one is not. "
            "Use the method auto.",
            "params.method",
        )
    layers = [list(range(len(traffic)))]
    if shape == "path":
        place = np.array(graph.distances(int(np.argmax(degree == 1)))[0])
        link = np.minimum(place[traffic.tail], place[traffic.head]).astype(np.int64)
        layers = [hops for _, hops in sorted(groups(link).items())]
    choices = np.log10(traffic.last_departures(lead) - traffic.earliest + 1)
    digits = max(choices[layer].sum() for layer in layers)
    if digits > math.log10(MOST_STATES):
        raise InvalidProblem(
            f"The problem is too large for the method {method}: it has about 10^{digits:.0f} "
            f"states, and the limit is 10^{math.log10(MOST_STATES):.0f}. Use the method auto.",
            "params.method",
        )
    return layers


def search(best: Incumbent, layers: Layers) -> None:
    """Bisects the lead time, as in the paper's Remark 1."""
    traffic = best.traffic
    while not best.is_done:
        lead = (best.bound.lead + best.lead) // 2
        departures = _Enumeration(traffic, lead, best.context).through(layers)
        if departures is not None:
            best.offer_schedule(departures)
        elif not best.context.stopped:
            best.offer_bound(tangle(traffic, lead + 1))


class _Enumeration:
    def __init__(self, traffic: Traffic, lead: int, context: Context) -> None:
        self._traffic, self._context = traffic, context
        self._opens = traffic.earliest.tolist()
        self._closes = traffic.last_departures(lead).tolist()
        self._time, self._lane = traffic.time.tolist(), traffic.lane.tolist()
        self._route = [*traffic.route.tolist(), -1]
        self._on_edge = groups(traffic.edge)
        self._stays_at = groups(traffic.stays.node)
        self._stays = np.column_stack(traffic.stays[1:]).tolist()
        self._departures: dict[int, int] = {}

    def through(self, layers: Layers) -> Wholes | None:
        """Depth first over the hops, never entering a state twice."""
        hops = [hop for layer in layers for hop in layer]
        ending_at = {layer[-1]: layer for layer in layers[:-1]}
        seen: set[tuple[int, ...]] = set()
        stack = [self._options(hops[0])]
        while stack and not self._context.stopped:
            hop = hops[len(stack) - 1]
            if next(stack[-1], None) is None:
                stack.pop()
                continue
            if len(stack) == len(hops):
                return np.array([self._departures[hop] for hop in range(len(hops))])
            if hop in ending_at:
                state = (hop, *map(self._departures.__getitem__, ending_at[hop]))
                if state in seen:
                    continue
                seen.add(state)
            stack.append(self._options(hops[len(stack)]))
        return None

    def _options(self, hop: int) -> Iterator[int]:
        """Sets each departure in turn that agrees with those set so far."""
        chosen, first, last = self._departures, self._opens[hop], self._closes[hop]
        if hop - 1 in chosen and self._route[hop - 1] == self._route[hop]:
            first = max(first, chosen[hop - 1] + self._time[hop - 1])
        if hop + 1 in chosen and self._route[hop + 1] == self._route[hop]:
            last = min(last, chosen[hop + 1] - self._time[hop])
        rivals = [
            (chosen[other], 1 if self._lane[other] == self._lane[hop] else max(1, self._time[hop]))
            for other in self._on_edge[self._lane[hop] >> 1]
            if other in chosen
        ]
        ends = (self._traffic.tail.item(hop), self._traffic.head.item(hop))
        crowded = [node for node in ends if self._traffic.can_fill[node]]
        for departure in range(first, last + 1):
            if self._context.stopped:
                break
            chosen[hop] = departure
            apart = all(abs(departure - time) >= gap for time, gap in rivals)
            if apart and all(map(self._has_room, crowded)):
                yield departure
        chosen.pop(hop, None)

    def _has_room(self, node: int) -> bool:
        """Whether the node holds the stays as far as they are known."""
        chosen, spans = self._departures, []
        for enter, lag, leave, hold in map(self._stays.__getitem__, self._stays_at[node]):
            known = [chosen[hop] + by for hop, by in ((enter, lag), (leave, hold)) if hop in chosen]
            if known:
                spans.append((known[0], known[-1]))
        capacity = self._traffic.capacity.item(node)
        return all(sum(a <= step <= b for a, b in spans) <= capacity for step, _ in spans)
