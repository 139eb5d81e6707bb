"""Wording that every message shares."""

import difflib
import math
from collections.abc import Iterable


def number(value: float) -> str:
    """A number as people write it.

    >>> number(10.0), number(169.76000000000002), number(math.inf)
    ('10', '169.76', 'infinite')
    """
    if math.isinf(value):
        return "infinite" if value > 0 else "minus infinite"
    rounded = round(float(value), 6) if abs(value) >= 0.01 else float(f"{value:.4g}")
    return f"{rounded + 0.0:.15g}"


def count(amount: float, singular: str, plural: str | None = None) -> str:
    """
    >>> count(1, "event"), count(3, "activity", "activities")
    ('1 event', '3 activities')
    """
    return f"{number(amount)} {singular if amount == 1 else plural or singular + 's'}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """
    >>> listing("abc"), listing("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "none"


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    shown = repr(
        value.item() if hasattr(value, "item") and not hasattr(value, "__len__") else value
    )
    return shown if len(shown) <= 60 else shown[:57] + "..."


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or nothing if none is near."""
    folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name[:100].casefold(), folded, n=1)
    return f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not one of a few choices."""
    choices = list(known)
    return (
        f"Unknown {what} {quoted(name)}.{suggestion(name, choices)} "
        f"Known: {listing(choices, most=30)}."
    )
