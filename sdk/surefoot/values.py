"""Turns what people type or store into the value that a `Field` declares."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from surefoot.declaration import TIME, Field, Kind
from surefoot.errors import InvalidProblem, Issue
from surefoot.model.json_values import id_text
from surefoot.text import listing, number, quoted, unknown_name

LARGEST = {Kind.WHOLE: 2.0**53, Kind.NUMBER: 1e100, Kind.NUMBER_MAP: 1e100}
"""Beyond these, whole numbers lose digits and sums of numbers may overflow."""

TRUE_WORDS = frozenset(
    {"true", "yes", "y", "t", "on", "1", "1.0", "x", "wahr", "ja", "vrai", "oui"}
)
FALSE_WORDS = frozenset(
    {"false", "no", "n", "f", "off", "0", "0.0", "falsch", "nein", "faux", "non"}
)
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*([ap]m)?", re.IGNORECASE)
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}


def convert(field: Field, value: Any, time_unit: str = "") -> Any:
    """The value as `field` declares it. The `ValueError` completes the sentence "It ..."."""
    if isinstance(value, np.generic):
        value = value.item()
    match field.kind:
        case Kind.NUMBER:
            return _number(field, value, time_unit)
        case Kind.WHOLE:
            amount = _number(field, value, time_unit)
            return int(amount) if math.isfinite(amount) else amount
        case Kind.FLAG:
            return _flag(value)
        case Kind.NUMBER_MAP:
            return _number_map(field, value, time_unit)
        case Kind.CHOICE:
            for choice in field.choices:
                if str(value).strip().casefold() == choice.casefold():
                    return choice
            raise ValueError(f"must be one of {listing(field.choices, 30)}, not {quoted(value)}")
    try:
        return id_text(value, "")
    except InvalidProblem:
        raise ValueError(f"must be text, not {quoted(value)}") from None


def convert_all(
    fields: Sequence[Field], given: Mapping[str, Any], what: str, time_unit: str = ""
) -> tuple[dict[str, Any], list[Issue]]:
    """A value for each of `fields`, with defaults filled in, and whatever is wrong."""
    names = [field.name for field in fields]
    issues = [
        Issue(unknown_name(what, str(name), names), f"params.{name}")
        for name in given
        if name not in names
    ]
    values = {}
    for field in fields:
        value, place = given.get(field.name), f"params.{field.name}"
        values[field.name] = field.default
        if value is not None:
            try:
                values[field.name] = convert(field, value, time_unit)
            except ValueError as error:
                issues.append(Issue(f"The {what} {field.name!r} {error}.", place))
        elif field.required:
            issues.append(Issue(f"The {what} {field.name!r} is missing. {field.help}", place))
    return values, issues


def convert_options(fields: Sequence[Field], given: Mapping[str, Any], what: str) -> dict[str, Any]:
    """As `convert_all`, raising `InvalidProblem` if anything is wrong."""
    values, issues = convert_all(fields, given, what)
    if issues:
        raise InvalidProblem.of(issues)
    return values


def _number(field: Field, value: Any, time_unit: str) -> float:
    amount = _parse_number(value, time_unit if field.unit == TIME else None)
    if math.isnan(amount):
        raise ValueError("must be a number, not NaN")
    if math.isinf(amount):
        if amount != field.default:
            raise ValueError(f"must be finite, not {amount}")
    elif abs(amount) > LARGEST[field.kind]:
        raise ValueError(f"is too large: {amount:g} is past {LARGEST[field.kind]:g}")
    elif field.kind is Kind.WHOLE and not amount.is_integer():
        raise ValueError(f"must be a whole number, not {amount}")
    elif amount < field.minimum:
        bound = "not be negative" if field.minimum == 0 else f"be at least {number(field.minimum)}"
        raise ValueError(f"must {bound}, but is {number(amount)}")
    elif amount > field.maximum:
        raise ValueError(f"must be at most {number(field.maximum)}, but is {number(amount)}")
    return amount


def _parse_number(value: Any, time_unit: str | None) -> float:
    if isinstance(value, str):
        clock = _CLOCK.fullmatch(value.strip())
        unit = "min" if time_unit == "" else time_unit
        if clock and unit in SECONDS_IN:
            hours = int(clock[1])
            if clock[4]:
                hours = hours % 12 + (12 if clock[4].lower() == "pm" else 0)
            seconds = hours * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
            return seconds / SECONDS_IN[unit]
        value = value.replace("−", "-")
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            raise ValueError("is too large") from None
        except ValueError:
            pass
    raise ValueError(f"must be a number, not {quoted(value)}")


def _flag(value: Any) -> bool:
    word = str(value).strip().casefold()
    if word not in TRUE_WORDS and word not in FALSE_WORDS:
        raise ValueError(f"must be true or false, not {quoted(value)}")
    return word in TRUE_WORDS


def _number_map(field: Field, value: Any, time_unit: str) -> dict[str, float]:
    if not isinstance(value, Mapping):
        raise ValueError(
            f"must give a number for each name, as in {field.name}.NAME=70, not {quoted(value)}"
        )
    amounts = {}
    for name, amount in value.items():
        try:
            amounts[str(name)] = _number(field, amount, time_unit)
        except ValueError as error:
            raise ValueError(f"has an entry {quoted(name)} that {error}") from None
    return amounts
