"""Single values and enums."""

import json
import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from functools import cache
from typing import Any, TypeVar

import numpy as np

from surefoot.errors import InvalidProblem
from surefoot.v1 import values_pb2

Member = TypeVar("Member", bound=StrEnum)


def encode_value(value: Any) -> values_pb2.Value:
    message = values_pb2.Value()
    _fill(message, value)
    return message


def _fill(message: values_pb2.Value, value: Any) -> None:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool):
        message.flag = value
    elif isinstance(value, int) and abs(value) < 2**63:
        message.whole = value
    elif isinstance(value, float):
        message.number = value
    elif isinstance(value, list | tuple):
        message.list.SetInParent()
        add = message.list.values.add
        for item in value:
            _fill(add(), item)
    elif isinstance(value, Mapping):
        message.record.SetInParent()
        message.record.entries.extend(encode_entries(value))
    elif value is not None:
        # A declaration converts text, so even an integer past 64 bits means what it did.
        message.text = str(value)


def decode_value(message: values_pb2.Value) -> Any:
    kind = message.WhichOneof("kind")
    if kind == "list":
        return list(map(decode_value, message.list.values))
    if kind == "record":
        return decode_entries(message.record.entries)
    return None if kind is None else getattr(message, kind)


def encode_entries(values: Mapping[str, Any]) -> list[values_pb2.Entry]:
    return [values_pb2.Entry(name=str(name), value=encode_value(values[name])) for name in values]


def decode_entries(entries: Iterable[values_pb2.Entry]) -> dict[str, Any]:
    return {entry.name: decode_value(entry.value) for entry in entries}


def encode_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=_json_stand_in)


def _json_stand_in(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return dict(value) if isinstance(value, Mapping) else str(value)


def decode_json(text: str, kind: type[list[Any] | dict[str, Any]], what: str, field: str) -> Any:
    try:
        value = json.loads(text) if text else kind()
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, kind):
        raise InvalidProblem(
            f"{what} must be a JSON {'list' if kind is list else 'object'}.", field
        )
    return value


def encode_enum(member: StrEnum | None) -> Any:
    """The name on the wire: `JobState.DONE` is `JOB_STATE_DONE`."""
    return None if member is None else _prefix(type(member)) + member.name


def decode_enum(kind: type[Member], message: Any, field: str) -> Member | None:
    """None if the field is unspecified, or has a value that this release does not know."""
    value = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number.get(
        getattr(message, field)
    )
    return value and kind.__members__.get(value.name.removeprefix(_prefix(kind)))


@cache
def _prefix(kind: type) -> str:
    return "".join(f"{word.upper()}_" for word in re.findall("[A-Z][a-z]+", kind.__name__))


def optional(message: Any, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None
