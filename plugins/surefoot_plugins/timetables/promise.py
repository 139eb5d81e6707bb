"""What a robust timetable promises: which delays it takes, and how far recovery may go."""

import math
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Instance, InvalidProblem
from surefoot.text import count, number
from surefoot_plugins.timetables.network import network_of


@dataclass(frozen=True)
class Promise:
    """Up to `delays` activities (σ) run up to `max_delay` (α) late; damage stays within `limit`.

    Damage is the number of events that recovery moves if `counts_events`, else their summed delay.
    """

    max_delay: float
    delays: int
    limit: float
    counts_events: bool
    tolerance: float
    """An event that is no later than this has not moved."""

    @property
    def allowed(self) -> float:
        """The limit, with room for rounding."""
        return self.limit if self.counts_events else self.limit * (1 + 1e-7) + 2 * self.tolerance

    def damage(self, lateness: Floats) -> float:
        moved = lateness[lateness > self.tolerance]
        return float(len(moved) if self.counts_events else np.sum(moved))


def promise_of(instance: Instance) -> Promise:
    """For `Instance.derived`. Refuses a delay that would be lost in rounding."""
    params, network = instance.params, instance.derived(network_of)
    max_delay = params["max_delay"]
    if 0 < max_delay < 1000 * network.rounding:
        raise InvalidProblem(
            f"A 'max_delay' of {number(max_delay)} would be lost in rounding beside times as "
            f"large as {np.abs(network.soonest).max():g}. Count time from a later start.",
            "params.max_delay",
        )
    total = params.get("max_total_delay")
    limit = params["max_affected"] if total is None else total
    return Promise(
        max_delay=max_delay,
        delays=max(1, min(params.get("delays", 1), len(network.sources))),
        limit=math.inf if limit is None else float(limit),
        counts_events=total is None,
        tolerance=1e-7 * max_delay + 2 * network.rounding,
    )


def span(instance: Instance, amount: float) -> str:
    """A length of time in a sentence, as in `2.5 min`."""
    rounded = round(amount, 2) if abs(amount) >= 0.1 else amount
    return f"{number(rounded)} {instance.problem.time_unit}".strip()


def describe_promise(instance: Instance) -> str:
    """As in `If an activity runs up to 5 min late, at most 3 events move.`"""
    promise = instance.derived(promise_of)
    if promise.max_delay == 0:
        return "No delay is planned for, so no slack is added."
    size = span(instance, promise.max_delay)
    if promise.delays == 1:
        cause = f"If an activity runs up to {size} late"
    else:
        cause = f"If {promise.delays} activities run up to {size} late"
    if promise.limit == 0:
        return f"{cause}, no event moves."
    if promise.counts_events:
        verb = "moves" if promise.limit == 1 else "move"
        return f"{cause}, at most {count(promise.limit, 'event')} {verb}."
    return f"{cause}, delays add up to at most {span(instance, promise.limit)}."
