"""Declarations. Their messages have the fields of the classes, name for name."""

from dataclasses import fields
from typing import Any

from surefoot.declaration import Chart, ChartKind, Declaration, Field, Kind
from surefoot.v1 import declaration_pb2
from surefoot.wire.values import (
    decode_entries,
    decode_enum,
    decode_value,
    encode_entries,
    encode_enum,
    encode_value,
)

_FIELD_LISTS = (
    "parameters",
    "node_attributes",
    "edge_attributes",
    "metrics",
    "node_results",
    "edge_results",
)


def encode_declaration(declaration: Declaration) -> declaration_pb2.Declaration:
    nested: dict[str, Any] = {
        **{name: map(_encode_field, getattr(declaration, name)) for name in _FIELD_LISTS},
        "tables": encode_entries(declaration.tables),
        "charts": map(_encode_chart, declaration.charts),
    }
    return declaration_pb2.Declaration(**(vars(declaration) | nested))


def decode_declaration(message: declaration_pb2.Declaration) -> Declaration:
    charts = [
        _build(Chart, chart, kind=kind, columns=decode_entries(chart.columns))
        for chart in message.charts
        # A newer server may know kinds of chart that this release cannot draw.
        if (kind := decode_enum(ChartKind, chart, "kind"))
    ]
    lists = {name: list(map(_decode_field, getattr(message, name))) for name in _FIELD_LISTS}
    declaration: Declaration = _build(
        Declaration, message, tables=decode_entries(message.tables), charts=charts, **lists
    )
    return declaration


def _encode_field(field: Field) -> declaration_pb2.Field:
    nested = {"kind": encode_enum(field.kind), "default": encode_value(field.default)}
    return declaration_pb2.Field(**(vars(field) | nested))


def _decode_field(message: declaration_pb2.Field) -> Any:
    kind = decode_enum(Kind, message, "kind") or Kind.TEXT
    return _build(Field, message, kind=kind, default=decode_value(message.default))


def _encode_chart(chart: Chart) -> declaration_pb2.Chart:
    nested = {"kind": encode_enum(chart.kind), "columns": encode_entries(chart.columns)}
    return declaration_pb2.Chart(**(vars(chart) | nested))


def _build(target: Any, message: Any, **converted: Any) -> Any:
    plain = {field.name: getattr(message, field.name) for field in fields(target)}
    return target(**(plain | converted))
