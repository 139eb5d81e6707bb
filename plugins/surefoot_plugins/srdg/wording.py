"""How messages name streets and lengths of time."""

from surefoot.plugin import Problem
from surefoot.text import count, number


def street(problem: Problem, edge: int) -> str:
    """The edge's `name` if it has one, else its two ends."""
    name = problem.edges["name"][edge] if "name" in problem.edges else None
    return name if name and isinstance(name, str) else problem.edge_name(edge)


def span(problem: Problem, steps: float) -> str:
    return f"{number(steps)} {problem.time_unit}" if problem.time_unit else count(steps, "step")


def advice(problem: Problem, lead: float) -> str:
    """A lead time as the planner is to read it."""
    if lead > 0:
        return f"Start {span(problem, lead)} early"
    return f"Everyone gets out, with {span(problem, -lead) if lead else 'no time'} to spare"
