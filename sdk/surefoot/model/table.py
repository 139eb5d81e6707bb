"""Result columns, and tables made of them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.model.column import Column, json_numbers, object_array, standard_array
from surefoot.model.json_values import plain


def result_column(values: Array | Sequence[Any]) -> Array:
    """A column of a result. Among numbers, None stands for infinity, as null does in JSON."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return standard_array(values)
    column = Column.of(values)
    if column.present is None and column.values.dtype != object:
        return column.values
    if column.values.dtype.kind in "fi":
        return np.where(column.mask, column.values, math.inf)
    cells = list(values)
    return object_array(cells if set(map(type, cells)) <= {str} else plain(cells))


def result_json(values: Array) -> list[Any]:
    return list(json_numbers(values).tolist())


class Table:
    """Rows of named values, held as columns. Index or iterate for rows; see `columns` for arrays.

    >>> Table({"edge": [0, 1], "length": [10.0, math.inf]}).to_rows()
    [{'edge': 0, 'length': 10}, {'edge': 1, 'length': None}]
    """

    def __init__(self, columns: Mapping[str, Array | Sequence[Any]]) -> None:
        self.columns = {name: result_column(values) for name, values in columns.items()}
        if len({len(values) for values in self.columns.values()}) > 1:
            raise ValueError("a table's columns differ in length")

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]]) -> "Table":
        listed = list(rows)
        names = dict.fromkeys(chain.from_iterable(listed))
        return cls({name: [row.get(name) for row in listed] for name in names})

    def to_rows(self) -> list[dict[str, Any]]:
        cells = zip(*map(result_json, self.columns.values()), strict=True)
        return list(map(dict, map(zip, repeat(list(self.columns)), cells)))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, row: int) -> dict[str, Any]:
        if not -len(self) <= row < len(self):
            raise IndexError(row)
        return {name: plain(values[row]) for name, values in self.columns.items()}

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.to_rows())

    def __eq__(self, other: object) -> bool:
        return self.to_rows() == (other.to_rows() if isinstance(other, Table) else other)

    def __repr__(self) -> str:
        return f"<Table: {len(self)} rows of {', '.join(self.columns)}>"
