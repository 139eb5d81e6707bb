"""Numbers and truth values that a file holds as text, spelled as programs write them."""

import re
from collections.abc import Sequence

import numpy as np

from surefoot.arrays import Array, Flags
from surefoot.model.column import EXACT_IN_A_FLOAT, Column

_FOREIGN_TO_NUMBERS = re.compile(r"[^0-9eE+\-.\n]")
_NOT_FINITE = re.compile(r"^[+-]?(?:inf|infinity|nan)$", re.IGNORECASE | re.MULTILINE)
# Codes such as 007 and +4930 would lose their spelling as numbers.
_CODE = re.compile(r"\n(?:0[0-9]|\+[0-9]{7})")
_TRUTH = {"true": True, "false": False}


def plain_values(texts: Sequence[str]) -> Array | None:
    """The texts as numbers or as truth values, if all of them are.

    >>> plain_values(["1.5", "inf"]), plain_values(["TRUE"]), plain_values(["007", "8"])
    (array([1.5, inf]), array([ True]), None)
    """
    if texts and texts[0].lower() in _TRUTH:
        flags = [_TRUTH.get(text.lower()) for text in texts]
        return None if None in flags else np.array(flags, dtype=bool)
    joined = "\n" + "\n".join(texts)
    if _CODE.search(joined):
        return None
    if _FOREIGN_TO_NUMBERS.search(joined) and _FOREIGN_TO_NUMBERS.search(
        _NOT_FINITE.sub("", joined)
    ):
        return None
    whole = not any(mark in joined for mark in ".eEnN")
    try:
        if whole:
            return np.fromiter(map(int, texts), np.int64, len(texts))
        return np.fromiter(map(float, texts), np.float64, len(texts))
    except (ValueError, OverflowError):
        return None


def with_gaps(values: Array, present: Flags) -> Column:
    """A column in which the elements that are `present` have `values`, in order."""
    filled = np.full(len(present), "" if values.dtype == object else 0, dtype=values.dtype)
    filled[present] = values
    return Column(filled, present)


def typed(column: Column) -> Column:
    """A column of text as numbers or truth values if it holds nothing else. Blanks are gaps."""
    if column.values.dtype != object or set(map(type, column.values)) - {str, int, float}:
        return column
    texts = list(map(str.strip, map(str, column.values)))
    given = list(filter(None, texts))
    values = plain_values(given) if given else None
    if values is None:
        return column
    return with_gaps(values, np.fromiter(map(bool, texts), bool, len(texts)))


def narrowed(numbers: Array) -> Array:
    """Floats as integers, if all are whole."""
    whole = (np.abs(numbers) < EXACT_IN_A_FLOAT) & (numbers == np.floor(numbers))
    return numbers.astype(np.int64) if whole.all() else numbers
