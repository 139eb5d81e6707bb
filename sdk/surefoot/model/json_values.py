"""Small steps shared by the JSON forms of problems and solutions."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.files.limits import MOST_NESTING
from surefoot.text import quoted

FORMAT = 1


def check_format(data: Mapping[str, Any], what: str) -> None:
    version = data.get("format", FORMAT)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InvalidProblem(f"The {what}'s 'format' must be a number such as {FORMAT}.", "format")
    if version > FORMAT:
        raise InvalidProblem(
            f"This {what} has format {version}, and this Surefoot reads up to format {FORMAT}. "
            "Upgrade Surefoot to open it.",
            "format",
        )


def id_text(value: Any, place: str) -> str:
    """An id as text. A number is read as its text, and 7.0 is the same id as 7."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == value:
        return str(int(value) if isinstance(value, float) and value.is_integer() else value)
    if value is None:
        raise InvalidProblem(f"{place} is missing.")
    raise InvalidProblem(f"{place} must be text or a number, not {quoted(value)}.")


def entry(data: Mapping[str, Any], key: str, kind: Any, default: Any, owner: str = "") -> Any:
    """`data[key]` if it has the JSON type `kind`; `default` if it is absent or null."""
    value = data.get(key)
    if value is None:
        return default
    allowed: Any = {list: (list, tuple), dict: Mapping, float: (int, float)}.get(kind, kind)
    if not isinstance(value, allowed) or (kind is float and isinstance(value, bool)):
        names = {list: "a list", dict: "an object", str: "text", float: "a number"}
        raise InvalidProblem(
            f"{quoted(key)}{owner and ' of ' + owner} must be {names.get(kind, 'true or false')}, "
            f"not {quoted(value)}.",
            key,
        )
    return value


def objects(data: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    """`data[key]` as a list of JSON objects."""
    rows = list(entry(data, key, list, []))
    if set(map(type, rows)) - {dict}:
        for position, row in enumerate(rows):
            if not isinstance(row, Mapping):
                raise InvalidProblem(
                    f"Entry {position} of {key!r} must be an object, not {quoted(row)}.", key
                )
    return rows


def plain(value: Any) -> Any:
    """A value in JSON's own types: whole floats become integers, infinity and NaN null."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iub":
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def storable(value: Any, place: str, depth: int = 0) -> Any:
    """A user's value as JSON can hold it. Infinity, NaN and foreign objects become their text.

    >>> storable({1: (math.inf, {2}, range(3))}, "It")
    {'1': ['inf', [2], 'range(0, 3)']}
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float | Fraction | Decimal):
        return float(value) if math.isfinite(value) else str(float(value))
    if not isinstance(value, Mapping | list | tuple | set | frozenset):
        return checked_text(str(value), place)
    if depth >= MOST_NESTING:
        raise InvalidProblem(f"{place} is nested deeper than the limit of {MOST_NESTING} levels.")
    if isinstance(value, Mapping):
        return {
            checked_text(str(key), place): storable(item, place, depth + 1)
            for key, item in value.items()
        }
    items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
    return [storable(item, place, depth + 1) for item in items]


def checked_text(text: str, place: str) -> str:
    """Text that can be printed, saved and sent, which half of a surrogate pair cannot."""
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError as error:
            raise InvalidProblem(
                f"{place} holds {text[error.start]!a}, which is only half of a character."
            ) from None
    return text
