"""Decides whether routes can meet a lead time, by the cheapest means that works.

Effort is in rough seconds, but counted from work done, so that runs repeat exactly.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from surefoot.arrays import Wholes
from surefoot.cpsat import solve_model
from surefoot.plugin import Context
from surefoot_plugins.srdg.bounds import counting_bound
from surefoot_plugins.srdg.flow_model import FlowModel
from surefoot_plugins.srdg.insertion import by_urgency, schedule_for
from surefoot_plugins.srdg.model import PairwiseModel, TooLarge
from surefoot_plugins.srdg.repair import Repair
from surefoot_plugins.srdg.traffic import Traffic

EFFORT_A_HOP_INSERTED = 1e-6
_EFFORT_A_HOP_REPAIRED = 1e-4
_EFFORT_A_HOP_MODELLED = 1e-3
_EFFORT_A_CONSTRAINT = 3e-5
_EFFORT_A_CP_SAT_SECOND = 5
_REPAIR_BURSTS = 4
_LARGEST_FLOW_MODEL = 20_000
_TWINS_FOR_FLOW_FIRST = 3

_FLOW_SETTINGS = {"linearization_level": 2}
# These cost more than they bring on a model that is all precedences.
_PAIRWISE_SETTINGS = {
    "linearization_level": 0,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}


class Decision(NamedTuple):
    """Whether routes can meet a lead time: with `departures` yes, if `refuted` no, else open."""

    departures: Wholes | None
    refuted: bool
    effort: float


def decide(
    traffic: Traffic, start: Wholes, lead: int, effort: float, seed: int, context: Context
) -> Decision:
    """By counting or by local search if it can, else by CP-SAT, each within about `effort`.

    `start` is a valid schedule that may be late.
    """
    departures = min(
        (schedule_for(traffic, by_urgency(traffic), lead), start),
        key=lambda schedule: np.maximum(0, traffic.leads(schedule) - lead).sum(),
    )
    spent = len(traffic) * EFFORT_A_HOP_INSERTED
    if traffic.lead(departures) <= lead:
        return Decision(departures, False, spent)
    if counting_bound(traffic, lead + 1, context.stop_flag).lead > lead:
        return Decision(None, True, spent)
    repair = Repair(traffic, departures, seed)
    burst = min(effort / _REPAIR_BURSTS, len(traffic) * _EFFORT_A_HOP_REPAIRED)
    for _ in range(_REPAIR_BURSTS):
        repair.run(burst, lead, context.stop_flag)
        spent += burst
        if repair.lead <= lead:
            return Decision(repair.best, False, spent)
    for model, settings in _models(traffic, lead, effort, context):
        solver, status = solve_model(
            model.model,
            context,
            num_workers=1,
            random_seed=seed,
            max_deterministic_time=effort / _EFFORT_A_CP_SAT_SECOND,
            **settings,
        )
        spent += solver.deterministic_time * _EFFORT_A_CP_SAT_SECOND
        spent += len(model.model.proto.constraints) * _EFFORT_A_CONSTRAINT
        if status == cp_model.INFEASIBLE:
            return Decision(None, True, spent)
        if status != cp_model.UNKNOWN:
            return Decision(model.read(solver), False, spent)
    return Decision(None, False, spent)


def _models(
    traffic: Traffic, lead: int, effort: float, context: Context
) -> Iterator[tuple[FlowModel | PairwiseModel, dict[str, Any]]]:
    """Those that are worth building, the more promising first, with CP-SAT's settings."""
    flow_fits = FlowModel.size(traffic, lead) <= _LARGEST_FLOW_MODEL
    flow_first = traffic.route_count >= _TWINS_FOR_FLOW_FIRST * len(traffic.twins)
    if flow_fits and flow_first:
        yield FlowModel(traffic, lead), _FLOW_SETTINGS
    if len(traffic) * _EFFORT_A_HOP_MODELLED <= effort:
        with suppress(TooLarge):
            yield PairwiseModel(traffic, lead, context), _PAIRWISE_SETTINGS
    if flow_fits and not flow_first and not context.stopped:
        yield FlowModel(traffic, lead), _FLOW_SETTINGS
