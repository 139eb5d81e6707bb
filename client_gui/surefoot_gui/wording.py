"""Words that several parts of the window share."""

import re

from surefoot.model.problem import Problem
from surefoot.text import number

# Shared messages advise flags of the command line, for which the window has its own means.
_COMMAND_LINE_ADVICE = re.compile(r" \((--|-[a-z] )[^)]*\)")


def for_desktop(message: str) -> str:
    """
    >>> for_desktop("Name one (--from): csv and json.")
    'Name one: csv and json.'
    """
    return _COMMAND_LINE_ADVICE.sub("", message)


def first_sentence(text: str) -> str:
    """
    >>> first_sentence("The risk, as in 0.05. Each limit has its own.")
    'The risk, as in 0.05.'
    """
    return re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)[0]


def amount(value: float) -> str:
    """A result, rounded for reading.

    >>> amount(1.2345678), amount(1234567.891), amount(0.00012345)
    ('1.235', '1234567.891', '0.0001234')
    """
    return number(round(value, 3) if abs(value) >= 0.1 else float(f"{value:.4g}"))


def counted(**counts: int) -> str:
    """
    >>> counted(node=1, edge=2500, route=0)
    '1 node, 2,500 edges'
    """
    return ", ".join(f"{n:,} {name}{'s' * (n != 1)}" for name, n in counts.items() if n)


def size_of(problem: Problem) -> str:
    return counted(node=problem.node_count, edge=problem.edge_count, route=len(problem.routes))
