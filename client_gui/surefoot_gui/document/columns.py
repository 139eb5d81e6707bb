"""Changes to attribute columns. Each returns new columns and leaves the old ones alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.model.column import Column

Columns = Mapping[str, Column]


def empty_column(length: int) -> Column:
    return Column(np.zeros(length), np.zeros(length, dtype=bool))


def joined(first: Column, second: Column) -> Column:
    """One after the other, in a type that holds both."""
    kinds = {column.values.dtype for column in (first, second) if column.mask.any()}
    if len(kinds) > 1 and not _fit_floats(first, second):
        return Column.of(first.to_list() + second.to_list())
    dtype = kinds.pop() if len(kinds) == 1 else np.dtype(np.float64)
    parts = [
        column.values.astype(dtype) if column.mask.any() else np.zeros(len(column), dtype)
        for column in (first, second)
    ]
    return Column(np.concatenate(parts), np.concatenate([first.mask, second.mask]))


def appended(columns: Columns, length: int, more: Columns, added: int) -> dict[str, Column]:
    """`length` rows followed by `added` rows, with gaps where either lacks an attribute."""
    return {
        name: joined(columns.get(name, empty_column(length)), more.get(name, empty_column(added)))
        for name in {**columns, **more}
    }


def assigned(column: Column, positions: Array, values: Sequence[Any]) -> Column:
    """With `values` at `positions`; a single value goes to all. None leaves a gap."""
    origins = np.arange(len(column))
    origins[positions] = len(column) + np.arange(len(values))
    merged = joined(column, Column.of(values)).take(origins)
    # The values that forced the column to hold objects may be gone now.
    return Column.of(merged.to_list()) if merged.values.dtype == object else merged


def taken(columns: Columns, positions: Array) -> dict[str, Column]:
    return {name: column.take(positions) for name, column in columns.items()}


def _fit_floats(*columns: Column) -> bool:
    return all(
        values.dtype.kind == "f" or (values.dtype.kind == "i" and (np.abs(values) < 2**53).all())
        for values in (column.values for column in columns)
    )
