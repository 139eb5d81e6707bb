"""Lengths and worst cases in words."""

import math

from surefoot.plugin import Instance
from surefoot.text import number
from surefoot_plugins.orp.survey import Outcomes


def amount(instance: Instance, length: float) -> str:
    """A length, with the problem's time unit if it has one."""
    rounded = round(length, 2) if abs(length) >= 1 else length
    return f"{number(rounded)} {instance.problem.time_unit}".strip()


def risk(instance: Instance, length: float) -> str:
    """What completes "It risks"."""
    return "being stranded" if math.isinf(length) else amount(instance, length)


def worst_case_sentence(instance: Instance, plan: Outcomes) -> str:
    step, usual = plan.critical_step, amount(instance, plan.length)
    if step is None:
        return f"{usual} if nothing fails, and no failure makes it longer."
    edge = instance.problem.edge_name(int(plan.trip.edges[step]))
    return f"At worst {amount(instance, plan.worst)}, when {edge} fails; {usual} if nothing does."
