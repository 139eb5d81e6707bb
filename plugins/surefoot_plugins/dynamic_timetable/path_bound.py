"""A lower bound in one pass, from the slack that every path needs. For event weights only.

If a path of h arcs has slack S in all, delaying its first arcs makes its jth event at least
min(j, σ)α - S late. So S ≥ α once h passes a limit on events, and S ≥ (α Σ min(j, σ) - Δ) / h
under a limit on total delay. The earliest timetable that keeps these is no later than any robust
one. It takes O(mh) for the longest h that matters.
"""

import numpy as np

from surefoot.arrays import Floats
from surefoot.kernels import kernel
from surefoot_plugins.dynamic_timetable.task import Arcs, Task

_MOST_CELLS = 30_000_000


def path_bound(task: Task) -> float:
    rules = task.rules
    most_arcs = min(len(task.events), _MOST_CELLS // (len(task.events) + len(task.activities)))
    if rules.counts_events:
        lengths = np.arange(1, min(rules.limit + 1, most_arcs) + 1)
        needs = np.where(lengths > rules.limit, rules.max_delay, 0.0)
    else:
        longest = 2 * rules.limit / rules.max_delay + rules.delays + 1
        lengths = np.arange(1, min(longest, most_arcs) + 1)
        unabsorbed = rules.max_delay * np.cumsum(np.minimum(lengths, rules.delays))
        needs = (unabsorbed - rules.limit) / lengths
    return task.cost(_earliest_shifts(task.arcs, needs))


@kernel
def _earliest_shifts(arcs: Arcs, needs: Floats) -> Floats:
    """With at least `needs[h - 1]` of slack on every path of h arcs."""
    offsets, _, heads, spare = arcs
    shifts = np.zeros(len(offsets) - 1)
    # [v, h]: the shift of v at which the tightest path of h arcs into it has no slack.
    tight = np.full((len(shifts), len(needs) + 1), -np.inf)
    for event in range(len(shifts)):
        for length in range(len(needs)):
            shifts[event] = max(shifts[event], tight[event, length + 1] + max(needs[length], 0.0))
        tight[event, 0] = shifts[event]
        for arc in range(offsets[event], offsets[event + 1]):
            for length in range(len(needs)):
                onward = tight[event, length] - spare[arc]
                tight[heads[arc], length + 1] = max(tight[heads[arc], length + 1], onward)
    return shifts
