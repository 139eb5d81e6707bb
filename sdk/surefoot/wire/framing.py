"""Puts large fields into a serialized message, and takes them out, without parsing them.

Protobuf defines the concatenation of two serialized messages as their merge, and a nested message
as a tag, a length and its bytes. That is all this module relies on.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias, TypeVar

from google.protobuf.message import DecodeError, Message

from surefoot.errors import InvalidProblem
from surefoot.v1 import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["SolverService"]

Buffer: TypeAlias = bytes | memoryview
Chunks: TypeAlias = list[Buffer]
"""A serialized message, in pieces that are yet to be joined."""
Parsed = TypeVar("Parsed", bound=Message)

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_WIDTHS = {1: 8, 5: 4}
_MOST_FIELDS = 200_000


def parse(kind: type[Parsed], data: Buffer) -> Parsed:
    try:
        return kind.FromString(data)  # type: ignore[arg-type]
    except DecodeError:
        raise InvalidProblem(f"The message is not a valid {kind.DESCRIPTOR.full_name}.") from None


def serialize(message: Message | Chunks) -> bytes:
    return b"".join(message) if isinstance(message, list) else message.SerializeToString()


def header(number: int, length: int) -> bytes:
    """What precedes `length` bytes of the field `number`."""
    return _varint(number << 3 | _LENGTH_DELIMITED) + _varint(length)


def nested(number: int, chunks: Chunks) -> Chunks:
    """`chunks` as the field `number` of an outer message."""
    return [header(number, sum(map(len, chunks))), *chunks]


def extended(message: Message, number: int, chunks: Chunks | None) -> Chunks:
    """`message` with `chunks`, if there are any, as its field `number`."""
    return [message.SerializeToString(), *(() if chunks is None else nested(number, chunks))]


def in_parts(chunks: Chunks, size: int) -> Iterator[Chunks]:
    """The same bytes, `size` at a time, with none copied."""
    part: Chunks = []
    room = size
    for whole in chunks:
        chunk = memoryview(whole)
        while len(chunk) >= room:
            yield [*part, chunk[:room]]
            chunk, part, room = chunk[room:], [], size
        part.append(chunk)
        room -= len(chunk)
    yield part


def split(data: Buffer, number: int) -> tuple[Buffer | None, bytes]:
    """The content of the nested message `number` (None if absent), and all other fields."""
    view, at = memoryview(data), 0
    wanted: Chunks = []
    others: Chunks = []
    for tag, content, end in _fields(view):
        if len(wanted) + len(others) >= _MOST_FIELDS:
            raise _malformed()
        if tag == number << 3 | _LENGTH_DELIMITED:
            wanted.append(view[content:end])
        else:
            others.append(view[at:end])
        at = end
    if not wanted:
        return None, bytes(data)
    return wanted[0] if len(wanted) == 1 else b"".join(wanted), b"".join(others)


def nested_fields(view: memoryview) -> Iterator[tuple[int, int, int]]:
    """The number, start and end of each field's content, until one has no length or is cut."""
    with suppress(InvalidProblem):
        for tag, start, end in _fields(view):
            if tag & 7 != _LENGTH_DELIMITED:
                return
            yield tag >> 3, start, end


def _fields(view: memoryview) -> Iterator[tuple[int, int, int]]:
    """Each field's tag, and the start and end of its content."""
    end = 0
    while end < len(view):
        tag, start = _read_varint(view, end)
        if tag & 7 == _VARINT:
            _, end = _read_varint(view, start)
        elif tag & 7 == _LENGTH_DELIMITED:
            length, start = _read_varint(view, start)
            end = start + length
        elif tag & 7 in _FIXED_WIDTHS:
            end = start + _FIXED_WIDTHS[tag & 7]
        else:
            raise _malformed()
        if end > len(view):
            raise _malformed()
        yield tag, start, end


def _varint(value: int) -> bytes:
    digits = bytearray()
    while value > 0x7F:
        digits.append(value & 0x7F | 0x80)
        value >>= 7
    digits.append(value)
    return bytes(digits)


def _read_varint(view: memoryview, at: int) -> tuple[int, int]:
    """The number that starts at `at`, and where it ends."""
    value = 0
    for place, digit in enumerate(view[at : at + 10]):
        value |= (digit & 0x7F) << 7 * place
        if digit <= 0x7F:
            return value, at + place + 1
    raise _malformed()


def _malformed() -> InvalidProblem:
    return InvalidProblem("The message is cut short, has too many fields, or is not protobuf.")
