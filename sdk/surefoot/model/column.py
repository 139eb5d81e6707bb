"""One attribute's values, for all nodes or all edges."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from surefoot.arrays import Array, Flags
from surefoot.model.json_values import storable

# JSON has no spelling for these, so in a column of numbers they are saved as text.
_NOT_FINITE = {"inf": math.inf, "-inf": -math.inf, "nan": math.nan}
EXACT_IN_A_FLOAT = 2**53
_BRACKET = re.compile(r"[()\[\]]")
_BETWEEN_WORDS = re.compile(r"[\s-]+|(?<=[a-z]{2})(?=[A-Z][a-z]{2})")


@dataclass(frozen=True, eq=False)
class Column:
    """`values` is float64, int64, bool, or object (text, or any JSON value).

    `present` tells which elements have the attribute; None means all. Where it is false,
    `values` holds a filler. NaN is a value, not a gap, so that it can be refused by name.
    """

    values: Array
    present: Flags | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", standard_array(self.values))
        if self.present is not None:
            present = np.asarray(self.present, dtype=bool)
            if present.shape != self.values.shape:
                raise ValueError("`present` and `values` differ in length")
            object.__setattr__(self, "present", None if present.all() else present)

    @classmethod
    def of(cls, values: "Column | Array | Sequence[Any]") -> "Column":
        """From an array, or from a list in which None marks a gap."""
        if isinstance(values, Column):
            return values
        if isinstance(values, np.ndarray) and values.dtype != object:
            return cls(values)
        cells = object_array(values)
        kinds = set(map(type, values))
        if any(issubclass(kind, np.generic) for kind in kinds):
            return cls.of([v.item() if isinstance(v, np.generic) else v for v in values])
        if type(None) not in kinds:
            return cls(_narrowest(cells, kinds))
        present = np.array([value is not None for value in values], dtype=bool)
        given = _narrowest(cells[present], kinds - {type(None)})
        filled = np.full(len(cells), "" if given.dtype == object else 0, dtype=given.dtype)
        filled[present] = given
        return cls(filled, present)

    @property
    def mask(self) -> Flags:
        """`present` as an array, also when nothing is missing."""
        return np.ones(len(self), dtype=bool) if self.present is None else self.present

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Any:
        """One element's value, or None if it has none."""
        if self.present is not None and not self.present[index]:
            return None
        return self.values.item(index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Column) and self.to_json() == other.to_json()

    def take(self, indices: Array) -> "Column":
        return Column(self.values[indices], None if self.present is None else self.present[indices])

    def to_list(self) -> list[Any]:
        """Python values, with None for a gap."""
        return self._with_gaps(self.values.astype(object))

    def to_json(self) -> list[Any]:
        """As `to_list`, with whole floats as integers and infinity and NaN as text."""
        cells = json_numbers(self.values)
        if self.values.dtype == np.float64:
            odd = ~np.isfinite(self.values)
            cells[odd] = [str(value) for value in self.values[odd].tolist()]
        elif self.values.dtype == object and not set(map(type, cells)) <= {str}:
            cells = object_array([storable(cell, "An attribute") for cell in cells])
        return self._with_gaps(cells)

    def _with_gaps(self, cells: Array) -> list[Any]:
        if self.present is not None:
            cells[~self.present] = None
        return list(cells.tolist())


def attribute_name(header: str) -> str:
    """A name as solvers spell theirs.

    >>> attribute_name(" Time  Deviation"), attribute_name("Free-flowTime")
    ('time_deviation', 'free_flow_time')
    """
    return _BETWEEN_WORDS.sub("_", unicodedata.normalize("NFKC", header).strip()).lower()


def matching_name(name: str, names: Iterable[str]) -> str | None:
    """`name` if it is among `names`, else the only one that differs in case, spacing or unit.

    >>> matching_name("Travel Time (min)", ["length", "travel_time"])
    'travel_time'
    """
    known = list(names)
    if name in known:
        return name
    for spelling in (name, _BRACKET.split(name)[0]):
        alike = [other for other in known if _letters(other) == _letters(spelling)]
        if alike:
            return alike[0] if len(alike) == 1 else None
    return None


@lru_cache(maxsize=4096)
def _letters(name: str) -> str:
    return _BRACKET.sub("", attribute_name(name)).replace("_", "")


def standard_array(values: Any) -> Array:
    """A one-dimensional array of one of the four column types."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError("a column has one dimension")
    dtype = {"f": np.float64, "i": np.int64, "u": np.int64, "b": np.bool_}.get(array.dtype.kind)
    if array.dtype == np.uint64 and array.max(initial=0) >= 2**63:
        dtype = None
    return np.ascontiguousarray(array, dtype=dtype or object)


def object_array(values: Any) -> Array:
    """One cell a value, even where the values are lists."""
    return np.fromiter(values, dtype=object, count=len(values))


def json_numbers(values: Array) -> Array:
    """An object array in which whole floats are integers and other non-finite floats None."""
    cells = values.astype(object)
    if values.dtype == np.float64:
        whole = (np.abs(values) < EXACT_IN_A_FLOAT) & (values == np.floor(values))
        cells[whole] = values[whole].astype(np.int64).astype(object)
        cells[~np.isfinite(values)] = None
    return cells


def _narrowest(cells: Array, kinds: set[type]) -> Array:
    """The plainest array type that holds every cell without loss."""
    if kinds == {bool}:
        return cells.astype(bool)
    if str in kinds and kinds & {int, float} and kinds <= {int, float, str}:
        if any(cell not in _NOT_FINITE for cell in cells if isinstance(cell, str)):
            return cells
    elif not kinds <= {int, float}:
        return cells
    try:
        if kinds == {int}:
            return cells.astype(np.int64)
        floats = cells.astype(np.float64)
    except OverflowError:
        return cells
    large = np.abs(floats) >= EXACT_IN_A_FLOAT
    return cells if any(isinstance(cell, int) for cell in cells[large]) else floats
