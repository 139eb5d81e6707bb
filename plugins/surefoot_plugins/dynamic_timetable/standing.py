"""Where a search stands: its best robust timetable and its bound, reported as they improve."""

from collections.abc import Callable
from functools import partial

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Context, Solution
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.task import Task


class Standing:
    """Costs and bounds leave out `Task.base`. It starts with slack for a whole delay everywhere.

    `report` makes a solution from a timetable and a bound.
    """

    def __init__(
        self,
        task: Task,
        context: Context,
        bound: float,
        report: Callable[[Floats, float], Solution],
    ) -> None:
        self.task, self.context, self._report = task, context, report
        self.strict = self.shifts = task.padded(task.rules.max_delay)
        self.cost, self.bound = task.cost(self.shifts), bound
        self._one_slack = task.rules.max_delay * float(np.abs(task.costs).max())
        self._search_complete = False

    @property
    def is_proved(self) -> bool:
        """Whether objective and bound agree to within rounding.

        Until a search is complete, a large constant in the objective must not hide a real gap.
        """
        scale = abs(self.task.base + self.cost)
        if not self._search_complete:
            scale = min(scale, abs(self.cost) + self._one_slack) / 10
        return self.cost - self.bound <= 9e-7 * scale + 1e-11 * self._one_slack

    @property
    def is_over(self) -> bool:
        return self.context.stopped or self.is_proved

    def offer(self, shifts: Floats, activity: str) -> bool:
        """Keep a timetable if it is cheaper and proved robust, and say whether it was kept."""
        cost = self.task.cost(shifts)
        if cost >= self.cost:
            return False
        if not Adversary(self.task, shifts, self.context.stop_flag).finds_no_breach():
            return False
        self.shifts, self.cost = shifts, cost
        self.context.progress(activity, objective=self.task.base + cost)
        self.context.improve(partial(self._report, shifts, self.bound))
        return True

    def raise_bound(self, bound: float, activity: str) -> None:
        self.bound = max(self.bound, bound)
        self.context.progress(activity, bound=self.task.base + min(self.bound, self.cost))

    def complete(self) -> None:
        """Note that an exact search ran to its end."""
        self._search_complete = True
