"""The cheapest timetable under a limit on total delay: a linear program with rows on demand.

Each late event's lateness is a constant plus its origin's shift less its own, and never less than
that in any other timetable. So a scenario's summed lateness gives a valid row.

There are too many combinations of far-apart delays to add one by one. Instead the events are cut
into periods, and each chain of k delays must keep within an allowance for k and the periods that
it touches. Chains in different periods add up, so a longest-path system of rows holds every sum
of allowances to the limit. Only what that misses, chains in the same period, is added in whole.
"""

from collections import Counter

import numpy as np

from surefoot.arrays import Floats, Wholes
from surefoot_plugins.dynamic_timetable.adversary import Adversary
from surefoot_plugins.dynamic_timetable.linear_program import LinearProgram
from surefoot_plugins.dynamic_timetable.spreading import trace
from surefoot_plugins.dynamic_timetable.standing import Standing
from surefoot_plugins.dynamic_timetable.sweep import Sweep, robust_shifts

_PERIODS = 32
_VIOLATED = 1e-9
_SEED_SHARE = 0.3
_NEAR_SHARE = 0.8
_STEP = 0.3


def minimize(standing: Standing, sweep: Sweep) -> None:
    task = standing.task
    rows = _ScenarioRows(standing)
    centre = standing.shifts
    rows.add_chains(centre, _SEED_SHARE)
    while not standing.is_over:
        shifts = rows.program.solve()
        if shifts is None:
            return
        standing.raise_bound(task.cost(shifts), f"Guarding against {len(rows.known)} scenarios")
        # The optimum so far swings widely. Rows found at a steadier point last much longer.
        centre = centre + _STEP * (shifts - centre)
        added = rows.add_chains(centre, _NEAR_SHARE) or rows.add_chains(shifts, 1.0)
        if task.rules.delays > 1 and added < _PERIODS:
            added += rows.add_breaches(shifts)
        if not standing.offer(shifts, "Checking the optimum"):
            _repair(standing, sweep, centre)
            _repair(standing, sweep, shifts)
        if not added:
            standing.complete()
            return


def _repair(standing: Standing, sweep: Sweep, shifts: Floats) -> None:
    """Offer robust timetables near one that is not."""
    task, rules = standing.task, standing.task.rules
    padding = np.minimum(task.slack(shifts), rules.max_delay)
    floor = shifts if task.minimizes_activities else np.zeros(len(shifts))
    standing.offer(robust_shifts(sweep, floor, padding), "Repairing")
    # Damage is convex in the timetable, and the strict timetable suffers none.
    damage = Adversary(task, shifts).worst().bound
    if rules.limit < damage < np.inf:
        blend = standing.strict + (shifts - standing.strict) * rules.limit / damage
        standing.offer(task.mended(blend), "Repairing")


class _ScenarioRows:
    def __init__(self, standing: Standing) -> None:
        self.task, self._context = standing.task, standing.context
        self.program = LinearProgram(self.task, self._context)
        self.known: set[tuple[bytes, bytes, float, int | None]] = set()
        rules, events = self.task.rules, len(self.task.events)
        self._limit = rules.limit / self.program.unit
        self._enough = 2 * rules.limit + rules.max_delay
        self._allowances: dict[tuple[int, int, int], int] = {}
        self._fair: dict[int, float] = {}
        self._sums: list[list[int]] = []
        """[p][k]: a variable, at least the allowances of k delays in the periods before p."""
        if rules.delays > 1:
            periods = max(1, min(_PERIODS, events // rules.delays))
            self._period = np.empty(events, np.int64)
            by_part = np.argsort(self.task.parts, kind="stable")
            self._period[by_part] = np.arange(events) * periods // events
            self._add_sums(periods)

    def add_chains(self, shifts: Floats, share: float) -> int:
        """Rows for the chains that do more than this `share` of what they are allowed."""
        rules = self.task.rules
        least = np.full(rules.delays, np.inf)
        fair = rules.limit * np.arange(1, rules.delays + 1) / rules.delays
        for (_, _, size), variable in self._allowances.items():
            least[size - 1] = min(least[size - 1], self._value(variable) * self.program.unit)
        adversary = Adversary(self.task, shifts, self._context.stop_flag)
        chains = adversary.chains(share * np.minimum(least, fair), self._enough)
        return self._add(adversary, chains, shifts, share)

    def add_breaches(self, shifts: Floats) -> int:
        """Rows for whole scenarios that pass the limit."""
        adversary = Adversary(self.task, shifts, self._context.stop_flag)
        return self._add(adversary, adversary.breaches(self._enough), shifts, 1.0)

    def _add(self, adversary: Adversary, scenarios: Wholes, shifts: Floats, share: float) -> int:
        known_before, unit = len(self.known), self.program.unit
        sizes = np.count_nonzero(scenarios >= 0, axis=1).tolist()
        traces = trace(adversary.spread, scenarios, self._enough)
        for size, (events, lateness, origins) in zip(sizes, traces, strict=True):
            if self._context.stopped:
                break
            damage, allowance = lateness.sum() / unit, self._allowance(events, size)
            allowed = self._limit if allowance is None else self._value(allowance)
            if damage <= share * allowed + _VIOLATED * (1 + self._limit):
                continue
            constant = damage + float(np.sum(shifts[events] - shifts[origins])) / unit
            key = (events.tobytes(), origins.tobytes(), round(constant, 7), allowance)
            if key in self.known:
                continue
            self.known.add(key)
            terms = [(event, 1.0) for event in events.tolist()]
            terms += [(origin, -times) for origin, times in Counter(origins.tolist()).items()]
            if allowance is None:
                self.program.add_row(terms, constant - self._limit)
            else:
                self.program.add_row([*terms, (allowance, 1.0)], constant)
        return len(self.known) - known_before

    def _value(self, variable: int) -> float:
        """In the last solve. An allowance that is newer counts as its fair share of the limit."""
        if variable < len(self.program.values):
            return float(self.program.values[variable])
        return self._fair[variable]

    def _allowance(self, events: Wholes, size: int) -> int | None:
        """The variable for `size` delays that move these events; None if they have the limit."""
        delays = self.task.rules.delays
        if size == delays:
            return None
        first, last = int(self._period[events].min()), int(self._period[events].max())
        if (first, last, size) not in self._allowances:
            variable = self._allowances[first, last, size] = self.program.add_variable()
            self._fair[variable] = self._limit * size / delays
            for total in range(size, delays + 1):
                after, before = self._sums[last + 1][total], self._sums[first][total - size]
                self.program.add_row([(after, 1.0), (before, -1.0), (variable, -1.0)], 0.0)
        return self._allowances[first, last, size]

    def _add_sums(self, periods: int) -> None:
        program, counts = self.program, range(self.task.rules.delays + 1)
        self._sums = [
            [program.add_variable(self._limit) for _ in counts] for _ in range(periods + 1)
        ]
        for before, after in zip(self._sums, self._sums[1:], strict=False):
            for count in counts:
                program.add_row([(after[count], 1.0), (before[count], -1.0)], 0.0)
