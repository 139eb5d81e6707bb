"""The default method: local search from above and proofs on a core from below, until they meet."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from surefoot_plugins.srdg.answer import Incumbent
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.core import CoreSearch
from surefoot_plugins.srdg.insertion import schedule_for
from surefoot_plugins.srdg.reordering import Reordering
from surefoot_plugins.srdg.repair import Repair
from surefoot_plugins.srdg.turns import turning_bound

# In rough seconds of counted work.
_FIRST_EFFORT_A_HOP = 5e-5
_LONGEST_BURST = 0.1
_MOST_EFFORT_IN_TURNS = 1.0
# Steps of priority for each vehicle by which oncoming traffic outnumbers a route's own.
_HEAD_STARTS = (1, 0, -0.2, -1)


def search(best: Incumbent, seed: int) -> None:
    """The two take turns, with twice the effort each round, so that a seed always gives the same
    answer. Only on a hard problem does each get a core of its own."""
    traffic, context = best.traffic, best.context
    if not best.is_done:
        best.offer_bound(counting_bound(traffic, best.lead, context.stop_flag))
    _try_other_orders(best)
    if best.is_done:
        return
    local, core = _LocalSearch(best, seed), CoreSearch(best, seed)
    effort = min(len(traffic) * _FIRST_EFFORT_A_HOP, _MOST_EFFORT_IN_TURNS / 4)
    while not best.is_done:
        if effort <= _MOST_EFFORT_IN_TURNS or context.threads == 1:
            bursts = max(2, round(effort / _LONGEST_BURST))
            for _ in range(bursts):
                local.run(effort / bursts)
            core.run(effort)
        else:
            _side_by_side(best, local, core, effort)
        local.widen()
        effort *= 2


def _try_other_orders(best: Incumbent) -> None:
    """A few vehicles against a stream break it up on every narrow street, which local search is
    slow to undo in a large town. So try sending them well before it, or well after."""
    traffic = best.traffic
    outnumbered = np.maximum(0, traffic.oncoming - traffic.alongside)
    outnumbered = np.maximum.reduceat(outnumbered, traffic.first[:-1])
    for head_start in _HEAD_STARTS if outnumbered.any() else (0,):
        if not best.is_done:
            order = np.argsort(-traffic.lead_alone - head_start * outnumbered, kind="stable")
            best.offer_schedule(schedule_for(traffic, order, best.bound.lead))


class _LocalSearch:
    """Repairs the best schedule. Once widened, it puts half of its effort into other orders."""

    def __init__(self, best: Incumbent, seed: int) -> None:
        self._best, self._seed = best, seed
        self._repair = Repair(best.traffic, best.departures, seed)
        self._reordering: Reordering | None = None

    def run(self, effort: float) -> None:
        best, repair = self._best, self._repair
        if not best.is_done and self._reordering is not None:
            effort /= 2
            self._reordering.run(effort, best.bound.lead, best.context)
            best.offer_schedule(self._reordering.best)
        if not best.is_done:
            if best.lead < repair.lead:
                repair.restart(best.departures)
            repair.run(effort, best.bound.lead, best.context.stop_flag)
            best.offer_schedule(repair.best)

    def widen(self) -> None:
        """For when repairs alone have not closed the gap."""
        best, traffic = self._best, self._best.traffic
        if not best.is_done:
            best.offer_bound(
                turning_bound(traffic, best.departures, best.bound, best.context.stop_flag)
            )
            self._reordering = self._reordering or Reordering(traffic, best.bound.lead, self._seed)


def _side_by_side(best: Incumbent, local: _LocalSearch, core: CoreSearch, effort: float) -> None:
    round_over = threading.Event()

    def keep_improving() -> None:
        while not (round_over.is_set() or best.is_done):
            local.run(_LONGEST_BURST)

    with ThreadPoolExecutor(1) as pool:
        improving = pool.submit(keep_improving)
        try:
            core.run(effort)
        finally:
            round_over.set()
        improving.result()
