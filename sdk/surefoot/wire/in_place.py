"""Parses a large graph so that its numbers stay in the buffer that they came in.

Through protobuf each would be copied four times, and fresh memory is most of what a large request
costs. This needs the arrays to precede the node ids, as `encode_graph` writes them; any other
layout is left to protobuf.
"""

from itertools import islice

import numpy as np

from surefoot.arrays import Array
from surefoot.v1.problem_pb2 import Graph
from surefoot.v1.values_pb2 import Column, Numbers
from surefoot.wire.framing import Chunks, header, nested, nested_fields, parse

LEAST_BYTES = 2**16
"""From this size on, the headers before an array are long enough to move it into alignment."""
_MOST_FIELDS = 1000
_ENDS = {Graph.SOURCES_FIELD_NUMBER: "sources", Graph.TARGETS_FIELD_NUMBER: "targets"}
_SIDES = {Graph.NODES_FIELD_NUMBER: "nodes", Graph.EDGES_FIELD_NUMBER: "edges"}
_COLUMN_TYPES = {Column.NUMBERS_FIELD_NUMBER: "<f8", Column.WHOLES_FIELD_NUMBER: "<i8"}
_NAME, _PRESENT = Column.NAME_FIELD_NUMBER, Column.PRESENT_FIELD_NUMBER


def parse_in_place(data: memoryview) -> tuple[Graph, dict[str, Array]]:
    """The message less its large arrays, and those by place, as in `sources` or `edges.time`.

    `data` must be writable, and is no valid message afterwards.
    """
    kept: Chunks = []
    found: dict[str, tuple[int, int, str]] = {}
    rest = 0
    for number, start, end in islice(nested_fields(data), _MOST_FIELDS):
        is_new_end = number in _ENDS and _ENDS[number] not in found
        if is_new_end and (span := _packed(data, start, end, "<i4")):
            found[_ENDS[number]] = span
        elif number in _SIDES:
            kept += nested(number, _column(data, start, end, _SIDES[number], found))
        else:
            break
        rest = end
    message = parse(Graph, b"".join([*kept, data[rest:]]) if kept else data[rest:])
    if any(field.name in found for field, _ in message.ListFields()):
        # A field that comes twice is merged, which only protobuf gets right.
        return parse(Graph, data), {}
    return message, {place: _aligned(data, *span) for place, span in found.items()}


def _column(
    data: memoryview, start: int, end: int, side: str, found: dict[str, tuple[int, int, str]]
) -> Chunks:
    """The column, less its values if it is a name, then many numbers, then at most `present`."""
    whole = data[start:end]
    fields = list(islice(nested_fields(whole), 3))
    numbers = [number for number, _, _ in fields]
    if len(fields) < 2 or fields[-1][2] < len(whole) or numbers[1] not in _COLUMN_TYPES:
        return [whole]
    (_, _, name_end), (number, first, last) = fields[:2]
    span = _packed(data, start + first, start + last, _COLUMN_TYPES[number])
    if not span or numbers[:1] + numbers[2:] not in ([_NAME], [_NAME, _PRESENT]):
        return [whole]
    found[f"{side}.{parse(Column, whole[:name_end]).name}"] = span
    return [whole[:name_end], header(number, 0), whole[last:]]


def _packed(data: memoryview, start: int, end: int, dtype: str) -> tuple[int, int, str] | None:
    """Where the values lie, if this message holds many of them, in one piece, and nothing else."""
    number, first, last = next(nested_fields(data[start:end]), (0, 0, 0))
    size = last - first
    is_all = number == Numbers.VALUES_FIELD_NUMBER and start + last == end
    if is_all and size >= LEAST_BYTES and size % np.dtype(dtype).itemsize == 0:
        return start + first, end, dtype
    return None


def _aligned(data: memoryview, start: int, end: int, dtype: str) -> Array:
    shift = (np.frombuffer(data, np.uint8).ctypes.data + start) % np.dtype(dtype).itemsize
    data[start - shift : end - shift] = data[start:end]
    values = np.frombuffer(data[start - shift : end - shift], dtype)
    return values.astype(values.dtype.newbyteorder("="), copy=False)
