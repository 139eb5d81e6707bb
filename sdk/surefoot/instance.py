"""A problem checked against a solver's declaration, in the form the solver works on."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np

from surefoot.arrays import Array, Flags
from surefoot.declaration import Declaration, Field, Kind
from surefoot.errors import InvalidProblem, Issue
from surefoot.model.column import Column, matching_name
from surefoot.model.problem import Problem
from surefoot.text import count, listing, quoted
from surefoot.values import LARGEST, convert, convert_all

Derived = TypeVar("Derived")
Element = Literal["node", "edge"]
_MOST_TO_LIGHT_UP = 1000


@dataclass(frozen=True, eq=False)
class Instance:
    """Every declared parameter and attribute, converted, in range, with defaults filled in.

    Numeric attributes are float64, whole ones too, so that infinity fits; flags are bool.
    A node parameter is the node's position.
    """

    problem: Problem
    params: Mapping[str, Any]
    nodes: Mapping[str, Array]
    edges: Mapping[str, Array]
    _derived: dict[Callable[..., Any], Any] = field(default_factory=dict, repr=False)

    def is_given(self, parameter: str) -> bool:
        """Whether the user set the parameter, rather than leaving it at its default."""
        return self.problem.params.get(parameter) is not None

    def edge_attribute(self, attribute: Field) -> Array:
        """An attribute whose name only the parameters tell, checked like a declared one."""
        return _bind_attribute(self.problem, "edge", attribute)

    def derived(self, build: Callable[["Instance"], Derived]) -> Derived:
        """`build(self)`, computed once, so that validating and solving can share it."""
        if build not in self._derived:
            self._derived[build] = build(self)
        result: Derived = self._derived[build]
        return result


def bind(problem: Problem, declaration: Declaration) -> Instance:
    """Raises `InvalidProblem`, with an issue for each parameter and attribute that is wrong."""
    params, issues = convert_all(
        declaration.parameters, problem.params, "parameter", problem.time_unit
    )
    if problem.node_count == 0:
        issues.insert(0, Issue("The graph has no nodes.", "nodes"))
    for parameter in declaration.parameters:
        name = parameter.name
        if parameter.kind is Kind.NODE and params[name] is not None:
            try:
                params[name] = problem.node_index(
                    params[name], f"The {name} node", f"params.{name}"
                )
            except InvalidProblem as error:
                issues += error.issues
    columns: dict[Element, dict[str, Array]] = {"node": {}, "edge": {}}
    for element, attributes in zip(
        columns, (declaration.node_attributes, declaration.edge_attributes), strict=True
    ):
        for attribute in attributes:
            try:
                columns[element][attribute.name] = _bind_attribute(problem, element, attribute)
            except InvalidProblem as error:
                issues += error.issues
    if issues:
        raise InvalidProblem.of(issues)
    return Instance(problem, params, columns["node"], columns["edge"])


def _bind_attribute(problem: Problem, element: Element, attribute: Field) -> Array:
    columns = problem.nodes if element == "node" else problem.edges
    length = problem.node_count if element == "node" else problem.edge_count
    column = columns.get(matching_name(attribute.name, columns) or attribute.name)
    if attribute.required and length and (column is None or column.present is not None):
        missing = np.ones(length, dtype=bool) if column is None else ~column.mask
        complaint = f"has no {attribute.name!r}"
        advice = f" The {element}s have: {listing(columns, most=20)}."
        if column is None:
            advice += (
                f" Map one to it (--map {attribute.name}=NAME), or a constant "
                f"(--map {attribute.name}=1)."
            )
        raise _refusal(problem, element, attribute, missing, complaint, advice)
    bound = _filled_with_default(attribute, length)
    if column is None:
        return bound
    values, wrong = _converted(attribute, column, bound.dtype, problem.time_unit)
    wrong &= column.mask
    if wrong.any():
        try:
            convert(attribute, column[int(np.argmax(wrong))], problem.time_unit)
        except ValueError as error:
            complaint = f"has a {attribute.name!r} that {error}"
            raise _refusal(problem, element, attribute, wrong, complaint) from None
    np.copyto(bound, values, where=True if column.present is None else column.present)
    return bound


def _filled_with_default(attribute: Field, length: int) -> Array:
    if attribute.kind in (Kind.NUMBER, Kind.WHOLE):
        return np.full(length, math.nan if attribute.default is None else float(attribute.default))
    if attribute.kind is Kind.FLAG:
        return np.full(length, bool(attribute.default))
    return np.full(length, attribute.default, dtype=object)


def _converted(attribute: Field, column: Column, dtype: Any, time_unit: str) -> tuple[Array, Flags]:
    """The column in the attribute's type, and which of its values `convert` would refuse."""
    values = column.values
    if dtype == np.float64 and values.dtype.kind in "fi":
        numbers = values.astype(np.float64, copy=False)
        largest = LARGEST[attribute.kind]
        fine = numbers >= max(attribute.minimum, -largest)
        fine &= numbers <= min(attribute.maximum, largest)
        if attribute.kind is Kind.WHOLE:
            fine &= numbers == np.floor(numbers)
        if attribute.default in (math.inf, -math.inf):
            fine |= numbers == attribute.default
        return numbers, ~fine
    if dtype == np.bool_ and values.dtype != object:
        return values != 0, (values != 0) & (values != 1)
    converted, wrong = np.zeros(len(values), dtype=dtype), np.zeros(len(values), dtype=bool)
    for position in np.flatnonzero(column.mask).tolist():
        try:
            converted[position] = convert(attribute, values[position], time_unit)
        except ValueError:
            wrong[position] = True
    return converted, wrong


def _refusal(
    problem: Problem,
    element: Element,
    attribute: Field,
    wrong: Flags,
    complaint: str,
    advice: str = "",
) -> InvalidProblem:
    positions = np.flatnonzero(wrong)
    first, shown = int(positions[0]), positions[:_MOST_TO_LIGHT_UP]
    if element == "node":
        subject = f"Node {quoted(problem.node_ids[first])}"
    else:
        subject = f"Edge {first} ({problem.edge_name(first)})"
    others = f" (and {count(len(positions) - 1, 'more ' + element)})" if len(positions) > 1 else ""
    return InvalidProblem(
        f"{subject} {complaint}{others}.{advice}",
        f"{element}s.{attribute.name}",
        nodes=problem.ids_of(shown) if element == "node" else (),
        edges=shown if element == "edge" else (),
    )
