"""One plan, or two side by side, played under the same disruptions on one clock."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from surefoot.arrays import Array
from surefoot.model.playback import Disruption, Playback
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot_gui.playback.sampling import Sampler
from surefoot_gui.playback.time_scale import TimeScale
from surefoot_gui.wording import amount

if TYPE_CHECKING:
    from surefoot.client import Client

ROBUST_TITLE = "Robust plan"
NOMINAL_TITLE = "Plan that ignores disruption"
_SECONDS_A_CAPTION, _SECONDS_A_MOVE = 2.5, 0.3
_SHORTEST_SECONDS, _LONGEST_SECONDS = 10, 30


@dataclass(frozen=True)
class Challenge:
    """What the user throws at the plan."""

    disruptions: tuple[Disruption, ...] = ()
    worst_case: bool = False
    compare: bool = False


@dataclass(frozen=True, eq=False)
class Show:
    problem: Problem
    robust: Sampler
    nominal: Sampler | None = None

    @property
    def samplers(self) -> list[Sampler]:
        """From left to right."""
        return [self.nominal, self.robust] if self.nominal else [self.robust]

    @property
    def playbacks(self) -> list[Playback]:
        return [sampler.playback for sampler in self.samplers]

    @property
    def disruptions(self) -> tuple[Disruption, ...]:
        return tuple(self.playbacks[0].disruptions)

    @cached_property
    def scale(self) -> TimeScale:
        return TimeScale(
            min(playback.start for playback in self.playbacks),
            max(playback.end for playback in self.playbacks),
            self.problem.time_unit,
        )

    @cached_property
    def moments(self) -> Array:
        return np.unique(np.concatenate([sampler.moments for sampler in self.samplers]))

    @cached_property
    def seconds(self) -> float:
        """How long it takes to watch: enough to read the captions and to follow a usual move."""
        wanted = _SECONDS_A_CAPTION * max(len(playback.captions) for playback in self.playbacks)
        legs = self.robust.legs
        moves = (legs.end - legs.start)[(legs.edge >= 0) & (legs.end > legs.start)]
        if len(moves):
            wanted = max(wanted, _SECONDS_A_MOVE * self.scale.span / float(np.median(moves)))
        return min(max(wanted, _SHORTEST_SECONDS), _LONGEST_SECONDS)

    def title_of(self, sampler: Sampler) -> str:
        """What tells the two sides apart; empty if there is one."""
        if self.nominal is None:
            return ""
        return NOMINAL_TITLE if sampler is self.nominal else ROBUST_TITLE


def simulate_show(
    client: "Client", problem: Problem, solution: Solution, challenge: Challenge
) -> Show:
    """Have the server play `challenge`.

    In a comparison, the worst case is that of the nominal plan, and both plans then face it.
    """
    given = () if challenge.worst_case else challenge.disruptions
    first = client.simulate(
        problem, solution, given, worst_case=challenge.worst_case, nominal=challenge.compare
    )
    if not challenge.compare:
        return Show(problem, Sampler(first))
    same = first.disruptions if challenge.worst_case else given
    return Show(problem, Sampler(client.simulate(problem, solution, same)), Sampler(first))


def describe(disruption: Disruption, problem: Problem, scale: TimeScale) -> str:
    """A disruption in a few words, as in `a-b runs 4 min late`."""
    edge = problem.edge_name(disruption.edge)
    if disruption.delay is not None:
        delay = amount(disruption.delay)
        return (
            f"{edge} runs {delay} {scale.unit} late" if scale.unit else f"{edge} takes {delay} more"
        )
    if disruption.time is None:
        return f"{edge} fails"
    return f"{edge} fails at {scale.tick_text(disruption.time)}"
