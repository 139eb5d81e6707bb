"""Proofs from a core: a few routes that cannot meet a lead time even with the others gone."""

import numpy as np

from surefoot.arrays import Flags
from surefoot_plugins.srdg.answer import Incumbent
from surefoot_plugins.srdg.bounds import Bound, tangle
from surefoot_plugins.srdg.decision import EFFORT_A_HOP_INSERTED, decide
from surefoot_plugins.srdg.insertion import by_urgency, completed

_LEAST_EFFORT_A_DECISION = 2.5
_SHRINKING_EFFORT = 3.0
_SMALL_CORE = 40


class CoreSearch:
    """Asks whether the core can meet a target, `stride` below the best schedule's lead time.

    If not, the bound rises. If so, the other routes are fitted around the core's, which
    gives a better schedule or late routes to add to the core. The core may grow to all routes,
    so with enough effort the search is exact.
    """

    def __init__(self, best: Incumbent, seed: int) -> None:
        self._best, self._seed = best, seed
        self._core: Flags = np.zeros(best.traffic.route_count, bool)
        self._departures, self._stride = best.departures, best.lead - best.bound.lead
        self._credit = 0.0

    def run(self, effort: float) -> None:
        """Effort spent beyond `effort` is taken from the next run."""
        best, traffic = self._best, self._best.traffic
        if not self._core.any() and not best.is_done:
            self._departures = best.departures
            self._grow(best.lead - 1)
        self._credit += effort
        while self._credit > 0 and not best.is_done:
            target = max(best.bound.lead, best.lead - self._stride)
            hops = self._core[traffic.route]
            allowed = max(effort, _LEAST_EFFORT_A_DECISION)
            decision = decide(
                traffic.part(hops),
                self._departures[hops],
                target,
                allowed,
                self._seed,
                best.context,
            )
            self._credit -= decision.effort + len(traffic) * EFFORT_A_HOP_INSERTED
            if decision.refuted:
                best.offer_bound(tangle(traffic, target + 1, self._core))
                self._stride = max(1, (best.lead - best.bound.lead) // 2)
            elif decision.departures is None:
                # A lower target is easier to refute, which at least raises the bound.
                halfway = (best.lead - target + best.lead - best.bound.lead + 1) // 2
                self._stride = halfway if target > best.bound.lead else 1
            else:
                self._departures = completed(traffic, hops, decision.departures, target)
                best.offer_schedule(self._departures)
                if traffic.lead(self._departures) <= target:
                    self._stride *= 2
                else:
                    self._grow(target)

    def _grow(self, target: int) -> None:
        leads = self._best.traffic.leads(self._departures)
        size = self._core.sum()
        # A small core is kept small for CP-SAT's sake. A large one is for local search anyway.
        latest = np.argsort(-leads, kind="stable")[: 2 + size // 4 if size < _SMALL_CORE else size]
        self._core[latest[leads[latest] > target]] = True


def fewest_routes(best: Incumbent, seed: int) -> Bound:
    """The best bound from fewer routes: drops those it can do without, for a limited effort."""
    traffic, bound, context = best.traffic, best.bound, best.context
    kept = np.zeros(traffic.route_count, bool)
    kept[traffic.route[bound.hops]] = True
    spare_first = by_urgency(traffic)[::-1]
    # Whole groups go at once if they can, and are halved if not.
    untried, left = [spare_first[kept[spare_first]]], _SHRINKING_EFFORT
    while untried and left > 0 and not context.stopped:
        group = untried.pop()
        trial = kept.copy()
        trial[group] = False
        if trial.any():
            hops = trial[traffic.route]
            part, start = traffic.part(hops), best.departures[hops]
            decision = decide(part, start, bound.lead - 1, left, seed, context)
            left -= decision.effort
            if decision.refuted:
                kept = trial
                continue
        if len(group) > 1:
            untried += np.array_split(group, 2)[::-1]
    return tangle(traffic, bound.lead, kept)
