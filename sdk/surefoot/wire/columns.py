"""Arrays, columns and tables, with no Python loop over numbers."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import InvalidProblem
from surefoot.model.column import Column, object_array
from surefoot.model.table import Table
from surefoot.text import quoted
from surefoot.v1 import values_pb2
from surefoot.wire.framing import Chunks, header, nested
from surefoot.wire.values import decode_json, encode_json

NO_ARRAYS: Mapping[str, Array] = {}
_WIRE_TYPES = {"Numbers": "<f8", "Wholes": "<i8", "Positions": "<i4", "Flags": "?"}
_FIELD_FOR_KIND = {
    "f": values_pb2.Column.NUMBERS_FIELD_NUMBER,
    "i": values_pb2.Column.WHOLES_FIELD_NUMBER,
    "b": values_pb2.Column.FLAGS_FIELD_NUMBER,
}
_VALUES = values_pb2.Numbers.VALUES_FIELD_NUMBER


def encode_array(number: int, values: Array) -> Chunks:
    """The field `number` as `Numbers`, `Wholes`, `Positions` or `Flags`, by the array's type."""
    little_endian = np.ascontiguousarray(values, values.dtype.newbyteorder("<"))
    return nested(number, nested(_VALUES, [little_endian.view(np.uint8).data]))


def decode_array(message: Any) -> Array:
    """A writable, aligned array from `Numbers`, `Wholes`, `Positions` or `Flags`."""
    dtype, count = np.dtype(_WIRE_TYPES[message.DESCRIPTOR.name]), len(message.values)
    # However the sender laid the values out, serializing packs them, and puts them first.
    start = len(header(_VALUES, count * dtype.itemsize)) if count else 0
    packed = np.frombuffer(message.SerializeToString(), dtype, count, start)
    return packed.astype(dtype.newbyteorder("="))


def encode_columns(number: int, columns: Mapping[str, Column | Array]) -> Chunks:
    """The repeated `Column` field `number`."""
    chunks: Chunks = []
    for name, column in columns.items():
        chunks += nested(number, _encode_column(name, column))
    return chunks


def _encode_column(name: str, given: Column | Array) -> Chunks:
    column = given if isinstance(given, Column) else Column(given)
    message, arrays = values_pb2.Column(name=name), []
    if column.values.dtype != object:
        arrays += encode_array(_FIELD_FOR_KIND[column.values.dtype.kind], column.values)
    elif set(map(type, cells := column.values.tolist())) == {str}:
        message.texts.values.extend(cells)
    else:
        message.json = encode_json(cells)
    if column.present is not None:
        arrays += encode_array(message.PRESENT_FIELD_NUMBER, column.present)
    return [message.SerializeToString(), *arrays]


def decode_columns(
    messages: Iterable[values_pb2.Column], owner: str, in_place: Mapping[str, Array] = NO_ARRAYS
) -> dict[str, Column]:
    columns = {}
    for message in messages:
        what, field = f"The column {quoted(message.name)}", f"{owner}.{message.name}"
        if message.name in columns:
            raise InvalidProblem(f"{what} is given twice.", field)
        values = in_place[field] if field in in_place else _decode_values(message, what, field)
        present = decode_array(message.present) if message.HasField("present") else None
        if present is not None and len(present) != len(values):
            raise InvalidProblem(
                f"{what} has {len(values)} values, but {len(present)} in 'present'.", field
            )
        columns[message.name] = Column(values, present)
    return columns


def _decode_values(message: values_pb2.Column, what: str, field: str) -> Array:
    kind = message.WhichOneof("values")
    if kind is None:
        raise InvalidProblem(f"{what} has no values.", field)
    if kind == "texts":
        return object_array(message.texts.values[:])
    if kind == "json":
        return object_array(decode_json(message.json, list, what, field))
    return decode_array(getattr(message, kind))


def decode_results(messages: Iterable[values_pb2.Column], owner: str) -> dict[str, Array]:
    return {name: column.values for name, column in decode_columns(messages, owner).items()}


def encode_tables(number: int, tables: Mapping[str, Table]) -> Chunks:
    """The repeated `Table` field `number`."""
    chunks: Chunks = []
    for name, table in tables.items():
        columns = encode_columns(values_pb2.Table.COLUMNS_FIELD_NUMBER, table.columns)
        chunks += nested(number, [values_pb2.Table(name=name).SerializeToString(), *columns])
    return chunks


def decode_tables(messages: Iterable[values_pb2.Table]) -> dict[str, Table]:
    tables = {}
    for message in messages:
        field = f"tables.{message.name}"
        columns = decode_results(message.columns, field)
        if len(set(map(len, columns.values()))) > 1:
            raise InvalidProblem(
                f"The columns of the table {quoted(message.name)} differ in length.", field
            )
        tables[message.name] = Table(columns)
    return tables
