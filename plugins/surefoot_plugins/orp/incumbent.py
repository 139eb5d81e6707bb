"""The best plan and bound of a search that may be stopped at any moment."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from surefoot.plugin import Context, Solution, Status, Stop
from surefoot_plugins.orp.survey import TIE, OutOfRoom, Stopped

Plan = TypeVar("Plan")


class Incumbent(Generic[Plan]):
    """Streams each improvement. `build` makes a solution from a plan and a bound."""

    def __init__(self, context: Context, build: Callable[[Plan, float], Solution]) -> None:
        self._context, self._build = context, build
        self.plan: Plan | None = None
        self.value, self.bound = math.inf, 0.0

    @property
    def limit(self) -> float:
        """A plan must be below this to count as better."""
        return self.value * (1 - 10 * TIE)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.value * (1 - 20 * TIE)

    def offer(self, plan: Plan, value: float) -> None:
        if value < self.value:
            self.plan, self.value = plan, value
            if not self.is_proved:
                self._context.improve(partial(self._build, plan, self.bound))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.value))
        self._context.progress(objective=self.value, bound=self.bound)

    def conclude(self, search: Callable[[], None]) -> Solution | None:
        """Run the search to its end or until it is stopped. None if it proves there is no plan."""
        out_of_room = False
        try:
            search()
        except Stopped as stop:
            out_of_room = isinstance(stop, OutOfRoom)
        if self.plan is not None:
            solution = self._build(self.plan, self.bound)
        elif self.is_proved:
            return None
        else:
            message = "No plan that survives was found, nor a proof that there is none."
            solution = Solution(status=Status.UNKNOWN, bound=self.bound, message=message)
        if not out_of_room or self.is_proved:
            return solution
        message = f"{solution.message} Stopped at the limit of about 1 GB of labels."
        return replace(solution, stopped=Stop.SIZE_LIMIT, message=message)
