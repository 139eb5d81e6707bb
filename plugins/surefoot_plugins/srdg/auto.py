"""The default method: local search from above and proofs on a core from below, until they meet."""

import threading
from concurrent.futures import ThreadPoolExecutor

from surefoot_plugins.srdg.answer import Incumbent
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.core import CoreSearch
from surefoot_plugins.srdg.repair import Repair

# In rough seconds of counted work.
_FIRST_EFFORT_A_HOP = 5e-5
_LONGEST_BURST = 0.1
_MOST_EFFORT_IN_TURNS = 1.0


def search(best: Incumbent, seed: int) -> None:
    """The two take turns, with twice the effort each round, so that a seed always gives the same
    answer. Only on a hard problem does each get a core of its own."""
    traffic, context = best.traffic, best.context
    if not best.is_done:
        best.offer_bound(counting_bound(traffic, best.lead, context.stop_flag))
    if best.is_done:
        return
    repair, core = Repair(traffic, best.departures, seed), CoreSearch(best, seed)
    effort = min(len(traffic) * _FIRST_EFFORT_A_HOP, _MOST_EFFORT_IN_TURNS / 4)
    while not best.is_done:
        if effort <= _MOST_EFFORT_IN_TURNS or context.threads == 1:
            bursts = max(2, round(effort / _LONGEST_BURST))
            for _ in range(bursts):
                _improve(best, repair, effort / bursts)
            core.run(effort)
        else:
            _side_by_side(best, repair, core, effort)
        effort *= 2


def _improve(best: Incumbent, repair: Repair, effort: float) -> None:
    if not best.is_done:
        if best.lead < repair.lead:
            repair.restart(best.departures)
        repair.run(effort, best.bound.lead, best.context.stop_flag)
        best.offer_schedule(repair.best)


def _side_by_side(best: Incumbent, repair: Repair, core: CoreSearch, effort: float) -> None:
    round_over = threading.Event()

    def keep_improving() -> None:
        while not (round_over.is_set() or best.is_done):
            _improve(best, repair, _LONGEST_BURST)

    with ThreadPoolExecutor(1) as pool:
        improving = pool.submit(keep_improving)
        try:
            core.run(effort)
        finally:
            round_over.set()
        improving.result()
