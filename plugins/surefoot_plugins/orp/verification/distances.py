"""Distances after a failure, worked out afresh. Nothing here is shared with the solvers."""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Flags, Floats, Indices, Wholes
from surefoot.kernels import Adjacency, kernel
from surefoot.kernels.heap import heap_pop, heap_push


class Intact(NamedTuple):
    """Shortest ways to the target. That of w passes u if `0 <= place[w] - place[u] < behind[u]`."""

    distance: Floats
    onward: Indices
    onward_edge: Indices
    place: Indices
    behind: Indices
    by_place: Indices


class Known(NamedTuple):
    """How much longer each node's way gets without its onward edge (NaN if that was not worked
    out), and the first node of the new way whose own shortest way is unharmed."""

    extra: Floats
    rejoins: Indices


@kernel
def intact_ways(backward: Adjacency, lengths: Floats, target: int) -> Intact:
    count = len(backward.offsets) - 1
    distance = np.full(count, np.inf)
    onward, onward_edge = np.full(count, -1, np.int32), np.full(count, -1, np.int32)
    behind, nearest_first = np.zeros(count, np.int32), np.empty(count, np.int32)
    keys, nodes = np.empty(len(backward.heads) + 1), np.empty(len(backward.heads) + 1, np.int32)
    distance[target], reached = 0.0, 0
    waiting = heap_push(keys, nodes, 0, 0.0, target)
    while waiting:
        here = nodes[0]
        waiting = heap_pop(keys, nodes, waiting)
        if behind[here] == 0:
            behind[here], nearest_first[reached], reached = 1, here, reached + 1
            for arc in range(backward.offsets[here], backward.offsets[here + 1]):
                before, edge = backward.heads[arc], backward.edges[arc]
                if distance[here] + lengths[edge] < distance[before]:
                    distance[before] = distance[here] + lengths[edge]
                    onward[before], onward_edge[before] = here, edge
                    waiting = heap_push(keys, nodes, waiting, distance[before], before)
    # Each node's place is first counted from its onward node's, and then from the target's.
    place, by_place = np.full(count, -1, np.int32), np.full(reached, target, np.int32)
    for index in range(reached - 1, 0, -1):
        here = nearest_first[index]
        place[here] = behind[onward[here]]
        behind[onward[here]] += behind[here]
    place[target] = 0
    for here in nearest_first[1:reached]:
        place[here] += place[onward[here]]
        by_place[place[here]] = here
    return Intact(distance, onward, onward_edge, place, behind, by_place)


@kernel
def ways_round(
    forward: Adjacency,
    lengths: Floats,
    intact: Intact,
    known: Known,
    starts: Indices,
    cut_at: Indices,
    effort: Wholes,
) -> Floats:
    """How much longer the way from each start gets when the onward edge of `cut_at` is gone.

    A* to the first node whose shortest way is unharmed. An earlier answer, for a cut further
    back, spares searching on from a node: one either crosses that cut or pays that answer's
    extra. Answers for a node's own edge are added to `known`. `effort[0]` counts down the arcs
    that may still be looked at; the answers that it does not cover are NaN.
    """
    offsets, heads, edges = forward
    distance, place, count = intact.distance, intact.place, len(intact.place)
    answers = np.full(len(starts), np.nan)
    spent, seen_in = np.empty(count), np.full(count, -1, np.int32)
    came_from, came_after = np.empty(count, np.int32), np.empty(count, np.int32)
    # What the last way round that passed each node tells of it, and for which cut.
    passed, passed_for = Known(np.empty(count), np.empty(count, np.int32)), seen_in.copy()
    keys, nodes = np.empty(len(heads) + count + 1), np.empty(len(heads) + count + 1, np.int32)
    arcs_left = effort[0]
    for query in range(len(starts)):
        start, cut = starts[query], cut_at[query]
        low, high, gone = place[cut], place[cut] + intact.behind[cut], intact.onward_edge[cut]
        best, rejoins = (np.inf, -1) if low <= place[start] < high else (0.0, start)
        spent[start], seen_in[start], came_from[start] = 0.0, query, -1
        last = latest = -1
        waiting = heap_push(keys, nodes, 0, 0.0, start)
        while waiting and keys[0] < best and arcs_left > 0:
            so_far, here = keys[0], nodes[0]
            waiting = heap_pop(keys, nodes, waiting)
            if so_far > spent[here]:
                continue
            if best == np.inf:
                # If there is no way round, every node passed is worth noting: chain them all.
                came_after[here], latest = latest, here
            earlier, aside, lands = here, so_far + known.extra[here], known.rejoins[here]
            if passed_for[here] >= 0 and low <= place[passed_for[here]] < high:
                earlier, aside = passed_for[here], so_far + passed.extra[here]
                lands = passed.rejoins[here]
            if aside < best and not low <= place[lands] < high:
                best, rejoins, last = aside, lands, here
            if aside >= best:
                arcs_left -= 1
                there = intact.onward[earlier]
                if earlier != cut and (seen_in[there] != query or so_far < spent[there]):
                    spent[there], seen_in[there], came_from[there] = so_far, query, here
                    waiting = heap_push(keys, nodes, waiting, so_far, there)
                continue
            arcs_left -= offsets[here + 1] - offsets[here]
            for arc in range(offsets[here], offsets[here + 1]):
                there = heads[arc]
                extra = so_far + (lengths[edges[arc]] + distance[there] - distance[here])
                if extra >= best or edges[arc] == gone:
                    continue
                if not low <= place[there] < high:
                    best, rejoins, last = extra, there, here
                elif seen_in[there] != query or extra < spent[there]:
                    spent[there], seen_in[there], came_from[there] = extra, query, here
                    waiting = heap_push(keys, nodes, waiting, extra, there)
        if waiting and keys[0] < best:
            break
        answers[query] = best
        if start == cut:
            known.extra[cut], known.rejoins[cut] = best, rejoins
        last, chain = (latest, came_after) if best == np.inf else (last, came_from)
        while last >= 0:
            # Past this ratio the subtraction would lose too many digits.
            if spent[last] <= 1000 * (best - spent[last]):
                passed.extra[last], passed.rejoins[last] = best - spent[last], rejoins
                passed_for[last] = cut
            last = chain[last]
    effort[0] = arcs_left
    return answers


@kernel
def swap_edges(
    intact: Intact, known: Known, ends: Indices, other_ends: Indices, round_trips: Floats
) -> None:
    """Fill `known` for an undirected network, from its edges off the tree by rising round trip.

    An edge's round trip is its length plus both ends' distances. Without its onward edge, u
    walks back to the best edge that leaves the nodes behind it (Nardelli, Proietti and Widmayer,
    "Swapping a failing edge of a single source shortest paths tree is good and fast").
    """
    place = intact.place
    open_above = np.empty(len(place), np.int32)
    for node in range(len(place)):
        open_above[node], known.extra[node] = node, np.inf
    for edge in range(len(ends)):
        for node, far in ((ends[edge], other_ends[edge]), (other_ends[edge], ends[edge])):
            while True:
                while open_above[node] != node:
                    open_above[node] = open_above[open_above[node]]
                    node = open_above[node]
                if 0 <= place[far] - place[node] < intact.behind[node]:
                    break
                known.extra[node] = max(0.0, round_trips[edge] - 2 * intact.distance[node])
                known.rejoins[node], open_above[node] = far, intact.onward[node]


@kernel
def reaches(backward: Adjacency, usable: Flags, target: int) -> Flags:
    """Which nodes get to the target by the `usable` arcs of `backward`."""
    found = np.full(len(backward.offsets) - 1, False)
    stack = np.full(len(found), target, np.int32)
    found[target], height = True, 1
    while height:
        height -= 1
        here = stack[height]
        for arc in range(backward.offsets[here], backward.offsets[here + 1]):
            if usable[arc] and not found[backward.heads[arc]]:
                found[backward.heads[arc]], stack[height] = True, backward.heads[arc]
                height += 1
    return found
