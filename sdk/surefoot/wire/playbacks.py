"""Disruptions and playbacks."""

from typing import Any

from surefoot.arrays import Array
from surefoot.model.json_values import plain
from surefoot.model.playback import (
    Caption,
    Disruption,
    Legs,
    Playback,
    States,
    Style,
    Tone,
    Verdict,
)
from surefoot.v1 import playback_pb2
from surefoot.wire.columns import decode_array, decode_tables, encode_array, encode_tables
from surefoot.wire.failures import decode_elements, encode_elements
from surefoot.wire.framing import Chunks, nested
from surefoot.wire.values import (
    decode_entries,
    decode_enum,
    encode_entries,
    encode_enum,
    optional,
)


def encode_disruption(disruption: Disruption) -> playback_pb2.Disruption:
    return playback_pb2.Disruption(**vars(disruption))


def decode_disruption(message: playback_pb2.Disruption) -> Disruption:
    return Disruption(message.edge, optional(message, "delay"), optional(message, "time"))


def encode_playback(playback: Playback) -> Chunks:
    verdict = playback.verdict
    message = playback_pb2.Playback(
        verdict=playback_pb2.Verdict(
            held=verdict.held,
            message=verdict.message,
            cost=verdict.cost,
            metrics=encode_entries(verdict.metrics),
            affected=encode_elements(verdict.affected),
        ),
        start=playback.start,
        end=playback.end,
        styles=[
            playback_pb2.Style(label=style.label, tone=encode_enum(style.tone))
            for style in playback.styles
        ],
        movers=playback.movers,
        captions=[playback_pb2.Caption(**vars(caption)) for caption in playback.captions],
        disruptions=map(encode_disruption, playback.disruptions),
    )
    return [
        message.SerializeToString(),
        *_encode_rows("legs", playback.legs),
        *_encode_rows("node_states", playback.node_states),
        *_encode_rows("edge_states", playback.edge_states),
        *encode_tables(message.TABLES_FIELD_NUMBER, playback.tables),
    ]


def decode_playback(message: playback_pb2.Playback) -> Playback:
    verdict = message.verdict
    return Playback(
        verdict=Verdict(
            verdict.held,
            verdict.message,
            plain(optional(verdict, "cost")),
            decode_entries(verdict.metrics),
            decode_elements(verdict.affected),
        ),
        start=message.start,
        end=message.end,
        styles=[
            Style(style.label, decode_enum(Tone, style, "tone") or Tone.MUTED)
            for style in message.styles
        ],
        movers=message.movers[:],
        legs=Legs(**_decode_rows(message.legs)),
        node_states=States(**_decode_rows(message.node_states)),
        edge_states=States(**_decode_rows(message.edge_states)),
        captions=[Caption(caption.time, caption.text) for caption in message.captions],
        disruptions=tuple(map(decode_disruption, message.disruptions)),
        tables=decode_tables(message.tables),
    )


def _encode_rows(name: str, rows: Legs | States) -> Chunks:
    field: Any = playback_pb2.Playback.DESCRIPTOR.fields_by_name[name]
    chunks: Chunks = []
    for column in field.message_type.fields:
        chunks += encode_array(column.number, getattr(rows, column.name))
    return nested(field.number, chunks)


def _decode_rows(message: playback_pb2.Legs | playback_pb2.States) -> dict[str, Array]:
    names = message.DESCRIPTOR.fields_by_name
    return {name: decode_array(getattr(message, name)) for name in names}
