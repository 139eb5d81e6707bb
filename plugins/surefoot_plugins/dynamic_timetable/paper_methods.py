"""The paper's algorithms: add slack by a rule, then find the best timetable for those durations.

Cicerone, Di Stefano, Schachtebeck and Schöbel, "Dynamic Algorithms for Recoverable Robustness
Problems".
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Context
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.linear_program import LinearProgram
from surefoot_plugins.dynamic_timetable.task import Rules, Task

_SCAN = 16
_NEAR = 1e-6


class Padder:
    """Step 2 of Alg⁺: the best timetable when durations are longer by a given slack."""

    def __init__(self, task: Task, context: Context) -> None:
        self.task, self.context = task, context
        network = task.network
        self.needs_program = task.minimizes_activities and (
            not network.is_forest or len(network.held_events) > 0
        )
        self._program: LinearProgram | None = None

    def best(self, slack: Floats | float) -> Floats | None:
        """`slack` is in the problem's order. None if the linear program was stopped."""
        if not self.needs_program:
            return self.task.padded(slack)
        activities = self.task.activities
        self._program = self._program or LinearProgram(self.task, self.context)
        self._program.require_slack(np.broadcast_to(slack, len(activities))[activities])
        return self._program.solve()

    def best_or_earliest(self, slack: Floats | float) -> Floats:
        shifts = self.best(slack)
        return self.task.padded(slack) if shifts is None else shifts


def line_slack(rules: Rules) -> float:
    """The least robust uniform slack s* on a long line: Theorems 3 and 5.

    >>> line_slack(Rules(4.0, 1, 6.0, False, 0.0, 6.0))
    1.0
    """
    alpha, sigma, delta = rules.max_delay, rules.delays, rules.limit
    if delta == 0 or alpha == 0:
        return alpha
    if rules.counts_events:
        return min(alpha, sigma * alpha / (delta + 1))
    reach = math.ceil(2 * delta / (sigma * alpha)) + sigma
    shortfall = 2 * sigma * alpha * reach - sigma * alpha * (sigma + 1) - 2 * delta
    return shortfall / (reach * (reach - 1))


def uniform_slack(
    task: Task, context: Context, timetable: Callable[[float], Floats | None], precision: float
) -> tuple[float, Floats | None]:
    """A slack s for which Alg⁺ₛ is robust, with `timetable(s)` unless s is a whole delay.

    On a forest robustness grows with s, and s is the least, to `precision` of a delay. Elsewhere
    it is the lower end of the first robust stretch that a scan meets.
    """
    max_delay = task.rules.max_delay
    best, low, high = None, 0.0, max_delay

    def is_robust(slack: float) -> bool:
        nonlocal best, high
        context.progress(f"Trying a slack of {slack:.6g}")
        shifts = None if context.stopped else timetable(slack)
        if shifts is None or not Adversary(task, shifts, context.stop_flag).finds_no_breach():
            return False
        best, high = shifts, slack
        return True

    if task.network.is_forest:
        theorem = line_slack(task.rules)
        if not is_robust(max(0.0, theorem - _NEAR * max_delay)) and is_robust(theorem):
            return high, best
    for step in range(1 if task.network.is_forest else _SCAN):
        if is_robust(max_delay * step / _SCAN):
            break
        low = max_delay * step / _SCAN
    while high - low > precision * max_delay and not context.stopped:
        middle = (low + high) / 2
        if not is_robust(middle):
            low = middle
    # The true threshold is most often a simple fraction, which the search has only come near.
    simple = float(Fraction(high / max_delay).limit_denominator(1000) * Fraction(max_delay))
    if 0 < abs(simple - high) <= _NEAR * max_delay:
        is_robust(simple)
    return high, best


def scale_factor(task: Task) -> float:
    """γ = 1 + α / L_min, with which every activity absorbs a whole delay."""
    return 1 + task.rules.max_delay / float(task.network.durations.min(initial=np.inf))


def scaled_slack(task: Task) -> Floats:
    """(γ - 1) × each duration, without the rounding of that difference."""
    durations = task.network.durations
    return durations / durations.min(initial=np.inf) * task.rules.max_delay


def late_slack(task: Task) -> Floats:
    """Equation (11): a whole delay on every (Δ + 1)th activity of each line."""
    network = task.network
    depth = network.schedule(np.ones(len(network.sources)), np.zeros(len(network.order)))
    return np.where(depth[network.targets] % (task.rules.limit + 1) == 0, task.rules.max_delay, 0.0)
