"""Declarations in words, for the terminal and for the reference pages."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from surefoot.cli.output import say, say_table
from surefoot.cli.summary import shown
from surefoot.declaration import TIME, Declaration, Field, Kind
from surefoot.model.json_values import plain
from surefoot.text import number

FIELD_HEADER = ("Name", "Type", "Default", "Meaning")
_KINDS = {
    Kind.WHOLE: "whole number",
    Kind.FLAG: "yes or no",
    Kind.NODE: "node id",
    Kind.NUMBER_MAP: "attribute → number",
}


def field_row(field: Field) -> tuple[str, str, str, str]:
    kind = ", ".join(field.choices) or _KINDS.get(field.kind, field.kind.value)
    if math.isfinite(field.minimum) and math.isfinite(field.maximum):
        kind += f", {number(field.minimum)} to {number(field.maximum)}"
    elif math.isfinite(field.minimum):
        kind += f" ≥ {number(field.minimum)}"
    elif math.isfinite(field.maximum):
        kind += f" ≤ {number(field.maximum)}"
    if field.unit:
        kind += " (time)" if field.unit == TIME else f" ({field.unit})"
    return (
        field.name,
        kind,
        "required" if field.required else shown(field.default) or "-",
        field.help,
    )


def input_sections(declaration: Declaration) -> dict[str, Sequence[Field]]:
    return {
        "Parameters": declaration.parameters,
        "Node attributes": declaration.node_attributes,
        "Edge attributes": declaration.edge_attributes,
    }


def result_rows(declaration: Declaration) -> list[tuple[str, str, str]]:
    groups = {
        "metric": declaration.metrics,
        "node column": declaration.node_results,
        "edge column": declaration.edge_results,
    }
    rows = [(field.name, kind, field.help) for kind, fields in groups.items() for field in fields]
    return rows + [(name, "table", meaning) for name, meaning in declaration.tables.items()]


def say_fields(title: str, fields: Sequence[Field]) -> None:
    if fields:
        say(f"\n{title}")
        say_table(FIELD_HEADER, map(field_row, fields))


def say_declaration(declaration: Declaration) -> None:
    say(f"{declaration.name}: {declaration.title}\n")
    paragraphs = [declaration.question, declaration.description]
    paragraphs += [f"Objective: {declaration.objective}", declaration.citation]
    say_table([], [[paragraph] for paragraph in paragraphs if paragraph])
    for title, fields in input_sections(declaration).items():
        say_fields(title, fields)
    if declaration.reads_routes:
        say("\nIt also reads the problem's routes.")
    if results := result_rows(declaration):
        say("\nResults")
        say_table([], results)


def declaration_to_dict(declaration: Declaration) -> Any:
    return plain(asdict(declaration))
