import math

import numpy as np
import pytest

from surefoot.model.column import Column, matching_name


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([1, None, 2], "i"),
        ([1, 2.5], "f"),
        ([True, None], "b"),
        (["a", None, ""], "O"),
        ([1, True], "O"),
        ([1, "1"], "O"),
        ([[1, 2], [3, 4]], "O"),
        ([2**53 + 1, 0.5], "O"),
        ([2**64], "O"),
    ],
)
def test_the_plainest_type_that_loses_nothing(values, kind):
    column = Column.of(values)
    assert column.values.dtype.kind == kind
    assert column.to_list() == [column[at] for at in range(len(column))] == values


def test_numpy_values():
    assert Column.of([np.float32(0.5), np.int8(2)]).values.dtype == np.float64
    assert Column.of(np.array([2**63], dtype=np.uint64)).to_list() == [2**63]
    assert Column.of(np.array(["a"])).to_list() == ["a"]


def test_what_json_cannot_spell_is_text_and_comes_back():
    column = Column.of([2.0, math.inf, -math.inf, math.nan, None])
    assert column.to_json() == [2, "inf", "-inf", "nan", None]
    again = Column.of(column.to_json())
    assert again == column and again.values.dtype == np.float64


def test_take_keeps_gaps():
    column = Column.of([1, None, 3])
    assert column.take(np.array([1, 2])).to_list() == [None, 3]
    assert column.take(np.array([0])).present is None


def test_shapes_are_checked():
    with pytest.raises(ValueError, match="one dimension"):
        Column(np.zeros((2, 2)))
    with pytest.raises(ValueError, match="differ in length"):
        Column(np.zeros(2), np.ones(3))


def test_a_name_matches_exactly_or_in_one_way_only():
    assert matching_name("time_deviation", ["TIME DEVIATION"]) == "TIME DEVIATION"
    assert matching_name("time", ["Time", "time"]) == "time"
    assert matching_name("Length (mi)", ["length_km", "length_mi"]) == "length_mi"
    assert matching_name("Length (km)", ["length"]) == "length"
    assert matching_name("time", ["Time", "TIME"]) is None
