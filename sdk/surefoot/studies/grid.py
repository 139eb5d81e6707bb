"""The combinations of values that a study runs through."""

import itertools
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.text import quoted

MOST_COMBINATIONS = 1_000_000
Varied = Mapping[str, Iterable[Any] | str]


def combinations(vary: Varied) -> list[dict[str, Any]]:
    """Every combination, the last parameter changing fastest.

    >>> combinations({"gamma": "0,3", "method": ["auto"]})
    [{'gamma': 0, 'method': 'auto'}, {'gamma': 3, 'method': 'auto'}]
    """
    axes = {name: values_of(name, values) for name, values in vary.items()}
    total = math.prod(map(len, axes.values()))
    if total > MOST_COMBINATIONS:
        raise InvalidProblem(f"That makes {total} combinations; the limit is {MOST_COMBINATIONS}.")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def values_of(name: str, values: Iterable[Any] | str | None) -> list[Any]:
    """
    >>> values_of("ratio", "0,0.5:0.8:0.1,2")
    [0, 0.5, 0.6, 0.7, 0.8, 2]
    """
    if isinstance(values, str):
        items = [item.strip() for item in values.split(",") if item.strip()]
        # A time of day among other values is a value; alone, it is a range without its step.
        is_range = [item.count(":") > (len(items) > 1) for item in items]
        listed = [
            value
            for item, ranges in zip(items, is_range, strict=True)
            for value in (_range(name, item) if ranges else [_typed(item)])
        ]
    elif isinstance(values, Iterable) and not isinstance(values, Mapping):
        listed = [value.item() if isinstance(value, np.generic) else value for value in values]
    else:
        listed = []
    if not listed:
        raise InvalidProblem(f"Give values for {name!r}, as in 0,3,12 or 0.5:1:0.1.")
    return listed


def _range(name: str, text: str) -> list[Any]:
    """Counted in decimals, so that 0.1 added five times is 0.5 and the stop is reached."""
    try:
        start, stop, step = map(Decimal, text.split(":"))
        steps = math.floor((stop - start) / step)
    except (ValueError, ArithmeticError):
        raise InvalidProblem(
            f"The range {quoted(text)} of {name!r} must be START:STOP:STEP, its step not 0."
        ) from None
    if not 0 <= steps < MOST_COMBINATIONS:
        amount = "no values" if steps < 0 else f"more than {MOST_COMBINATIONS} values"
        raise InvalidProblem(f"The range {quoted(text)} of {name!r} has {amount}.")
    values = (start + step * index for index in range(steps + 1))
    return [int(value) if value == int(value) else float(value) for value in values]


def _typed(text: str) -> Any:
    """A number only if that loses nothing, since 007 may be a node's id."""
    for kind in (int, float):
        try:
            if str(kind(text)) == text and math.isfinite(kind(text)):
                return kind(text)
        except (ValueError, OverflowError):
            pass
    return text
