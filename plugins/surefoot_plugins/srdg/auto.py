"""The default method: local search from above and proofs on a core from below, until they meet."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from surefoot_plugins.srdg.answer import Incumbent
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.core import CoreSearch
from surefoot_plugins.srdg.insertion import schedule_for
from surefoot_plugins.srdg.repair import Repair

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


def _try_other_orders(best: Incumbent) -> None:
    """A few vehicles against a stream break it up on every narrow street, which local search is
    slow to undo in a large town. So try sending them well before it, or well after."""
    traffic = best.traffic
    users = np.bincount(traffic.lane, minlength=traffic.lane.max() + 2)
    outnumbered = np.maximum(0, users[traffic.lane ^ 1] - users[traffic.lane])
    outnumbered = np.maximum.reduceat(outnumbered, traffic.first[:-1])
    for head_start in _HEAD_STARTS if outnumbered.any() else (0,):
        if not best.is_done:
            order = np.argsort(-traffic.lead_alone - head_start * outnumbered, kind="stable")
            best.offer_schedule(schedule_for(traffic, order, best.bound.lead))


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
