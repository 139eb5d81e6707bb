"""The cheapest slack on a forest against one delay, by dynamic programming.

Some optimum gives each activity no slack or the whole delay as slack (Lemma 3.3 of D'Angelo,
Di Stefano, Navarra and Pinotti, "Recoverable Robust Timetables: an Algorithmic Approach on
Trees"). Call the latter activities cut. A delay moves the events that it reaches before a cut,
its ball, so the task is to cut as cheaply as possible with no ball larger than the limit Δ.

An event's table gives, for each share s of a ball that its subtree may take, the least cost of
the cuts in that subtree. Share 0 means that the activity into the event is cut. No table is
longer than its subtree is large, which brings the paper's O(nΔ²) down to O(nΔ). An event with
one successor takes over that successor's table in place, so a chain costs O(n).
"""

from typing import NamedTuple

import numpy as np

from surefoot.arrays import Array, Flags, Floats, Indices
from surefoot.kernels import kernel, should_stop
from surefoot_plugins.timetables.network import Network

MOST_CHOICES = 1_000_000_000
_NO_SHARE = -1


class _Choices(NamedTuple):
    """What the way back through the tables needs."""

    least_share: Indices
    """With a smaller share than this, the activity into the event is cut."""
    first_pick: Array
    """Where in `picks` the event's share stands, for each share that it and its elder siblings
    have together."""
    picks: Array


class Forest:
    """A forest with its events in depth-first order, so that a subtree is a range of places.

    Slack on an activity costs the weight of every event behind it, or, if `per_activity`,
    the activity's own weight.
    """

    def __init__(self, network: Network, weights: Floats, per_activity: bool = False) -> None:
        event_count = len(network.order)
        place = np.empty(event_count, np.int32)
        place[network.order] = np.arange(event_count, dtype=np.int32)
        self._ends = place[network.targets]
        self._parents = np.full(event_count, -1, np.int32)
        self._parents[self._ends] = place[network.sources]
        self._sizes = _subtree_sums(self._parents, np.ones(event_count)).astype(np.int32)
        if per_activity:
            self._cut_costs = np.zeros(event_count)
            self._cut_costs[self._ends] = weights
        else:
            self._cut_costs = _subtree_sums(self._parents, weights[network.order])
        # No delay reaches a root, so the subtrees that hang from roots are independent.
        self._branches = self._ends[network.predecessor_counts[network.sources] == 0]

    @property
    def largest_ball(self) -> int:
        """The most events that a delay can move. From this limit on, nothing is cut."""
        return int(self._sizes[self._branches].max(initial=0))

    def least_cost(self, limit: int, stop_flag: Flags) -> float:
        """The cost of the cheapest cuts for each unit of delay; NaN if stopped."""
        if limit == 0:
            return float(self._cut_costs[self._ends].sum())
        return self._fill(limit, self._room_for_choices(limit, limit), False, stop_flag)

    def cheapest_cuts(self, limit: int, stop_flag: Flags) -> Flags | None:
        """Which activities to cut; None if stopped, or if `MOST_CHOICES` are too few."""
        if limit == 0 or limit >= self.largest_ball:
            return self.safe_cuts(limit)
        leaves = int(np.count_nonzero(self._sizes == 1))
        choices = self._room_for_choices(limit, min(leaves * limit, MOST_CHOICES))
        if np.isnan(self._fill(limit, choices, True, stop_flag)):
            return None
        cuts = _trace_cuts(self._sizes, self._crowded_branches(limit), limit, choices)
        return cuts[self._ends]

    def safe_cuts(self, limit: int) -> Flags:
        """Cuts that keep the limit, found without search: wherever too many events follow."""
        return self._sizes[self._ends] > limit

    def ball_sizes(self, cuts: Flags) -> Floats:
        """How many events a delay of each activity moves."""
        joined = self._parents.copy()
        joined[self._ends[cuts]] = -1
        return np.where(cuts, 0.0, _subtree_sums(joined, np.ones(len(joined)))[self._ends])

    def _crowded_branches(self, limit: int) -> Indices:
        return self._branches[self._sizes[self._branches] > limit]

    def _room_for_choices(self, limit: int, picks: int) -> _Choices:
        return _Choices(
            np.empty(len(self._sizes), np.int32),
            np.empty(len(self._sizes), np.int64),
            np.empty(picks, np.uint16 if limit < 2**16 else np.uint32),
        )

    def _fill(self, limit: int, choices: _Choices, keep: bool, stop_flag: Flags) -> float:
        branches = self._crowded_branches(limit)
        return _fill_tables(self._sizes, self._cut_costs, branches, limit, choices, keep, stop_flag)


@kernel
def _subtree_sums(parents: Indices, values: Floats) -> Floats:
    """Sums `values` in place."""
    for event in range(len(parents) - 1, -1, -1):
        if parents[event] >= 0:
            values[parents[event]] += values[event]
    return values


@kernel
def _fill_tables(
    sizes: Indices,
    cut_costs: Floats,
    branches: Indices,
    limit: int,
    choices: _Choices,
    keep_picks: bool,
    stop_flag: Flags,
) -> float:
    """The least cost of all branches; NaN if stopped or out of room for picks.

    Tables lie on a stack, backwards: share s of the top table is at `stack[top - 1 - s]`.
    """
    stack = np.empty(2 * len(sizes) + 1)
    bottoms = np.empty(len(sizes), np.int64)
    merged, addend, spare = np.empty(limit), np.empty(limit), np.empty(limit)
    total, picks_used = 0.0, 0
    for branch in branches:
        top = 0
        for event in range(branch + sizes[branch] - 1, branch - 1, -1):
            end, child = event + sizes[event], event + 1
            if child == end:
                bottoms[event], stack[top], below_cut = top, 0.0, 0.0
                top += 1
            else:
                bottoms[event] = bottoms[child]
                below_cut = stack[top - 1 - min(sizes[child], limit)]
            if child < end and child + sizes[child] < end:
                length = _unstack(stack, top, min(sizes[child] + 1, limit), merged)
                top, least_gain, left_out = bottoms[child], 0.0, 0.0
                child += sizes[child]
                while child < end:
                    at_best = stack[top - 1 - min(sizes[child], limit)]
                    below_cut += at_best
                    if stack[top - 1] - at_best < least_gain:
                        # Its elder siblings make better use of every place in the ball.
                        left_out += stack[top - 1]
                        choices.first_pick[child] = _NO_SHARE
                    else:
                        width = _unstack(stack, top, min(sizes[child] + 1, limit), addend)
                        grown = min(length + width - 1, limit)
                        if picks_used + grown > len(choices.picks) or should_stop(stop_flag):
                            return np.nan
                        picks = choices.picks[picks_used : picks_used + grown]
                        _merge(merged[:length], addend[:width], spare[:grown], picks)
                        merged, spare, length = spare, merged, grown
                        choices.first_pick[child] = picks_used
                        picks_used += grown if keep_picks else 0
                        least_gain = _least_gain(merged) if length == limit else 0.0
                    top = bottoms[child]
                    child += sizes[child]
                bottoms[event] = top
                for share in range(length - 1, -1, -1):
                    stack[top] = merged[share] + left_out
                    top += 1
            # The event takes one place itself, so pushing the cost of share 0 shifts the rest.
            stack[top] = cut = cut_costs[event] + below_cut
            share = 1
            while share <= min(sizes[event], limit) and stack[top - share] > cut:
                stack[top - share] = cut
                share += 1
            choices.least_share[event] = share
            top += 1
        total += stack[top - 1 - limit]
    return total


@kernel
def _unstack(stack: Floats, top: int, length: int, table: Floats) -> int:
    for share in range(length):
        table[share] = stack[top - 1 - share]
    return length


@kernel
def _least_gain(table: Floats) -> float:
    """The least that one more place in the ball saves."""
    gain = np.inf
    for share in range(1, len(table)):
        gain = min(gain, table[share - 1] - table[share])
    return gain


@kernel
def _merge(elders: Floats, child: Floats, merged: Floats, picks: Array) -> None:
    """Min-plus convolution. The inner loop runs over the longer table, so that it vectorises."""
    for share in range(len(merged)):
        merged[share] = np.inf
    if len(child) <= len(elders):
        for share in range(len(child)):
            _relax(merged[share:], picks[share:], elders, child[share], share, 0)
    else:
        for share in range(len(elders)):
            _relax(merged[share:], picks[share:], child, elders[share], 0, 1)


@kernel
def _relax(best: Floats, picks: Array, costs: Floats, extra: float, pick: int, step: int) -> None:
    for index in range(min(len(best), len(costs))):
        cost, old = costs[index] + extra, best[index]
        # Arithmetic in place of a choice, which would compile to slow masked stores.
        picks[index] += (cost < old) * (pick + step * index - picks[index])
        best[index] = min(old, cost)


@kernel
def _trace_cuts(sizes: Indices, branches: Indices, limit: int, choices: _Choices) -> Flags:
    """For each place, whether the activity into it is cut."""
    cuts = np.zeros(len(sizes), np.bool_)
    shares = np.full(len(sizes), limit, np.int32)
    children = np.empty(len(sizes), np.int32)
    for branch in branches:
        for event in range(branch, branch + sizes[branch]):
            share = min(shares[event], sizes[event])
            if share < choices.least_share[event]:
                cuts[event] = True
                continue
            child, child_count = event + 1, 0
            while child < event + sizes[event]:
                children[child_count] = child
                child_count += 1
                child += sizes[child]
            share -= 1
            for index in range(child_count - 1, 0, -1):
                first = choices.first_pick[children[index]]
                taken = 0 if first == _NO_SHARE else np.int64(choices.picks[first + share])
                shares[children[index]] = taken
                share -= taken
            if child_count:
                shares[children[0]] = share
    return cuts
