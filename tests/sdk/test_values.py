import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surefoot import InvalidProblem, Problem
from surefoot.instance import bind
from surefoot.plugin import TIME, Declaration, Field, Kind
from surefoot.values import convert, convert_all

AMOUNT = Field("amount", Kind.NUMBER, "", minimum=0)
CLOCK = Field("clock", Kind.NUMBER, "", unit=TIME)
CAPACITY = Field("capacity", Kind.WHOLE, "", default=math.inf, minimum=1, maximum=50)
SAFE = Field("safe", Kind.FLAG, "", default=False)
LIMITS = Field("limits", Kind.NUMBER_MAP, "", minimum=0)
METHOD = Field("method", Kind.CHOICE, "", choices=["auto", "cp-sat"])


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        (AMOUNT, " 2.5 ", 2.5),
        (AMOUNT, np.int32(3), 3.0),
        (CLOCK, "−4", -4.0),
        (CAPACITY, "3.0", 3),
        (CAPACITY, "inf", math.inf),
        (SAFE, "Yes", True),
        (SAFE, 0, False),
        (METHOD, "CP-SAT", "cp-sat"),
        (LIMITS, {"load": "70"}, {"load": 70.0}),
        (Field("source", Kind.NODE, ""), 7.0, "7"),
        (Field("source", Kind.NODE, ""), "007", "007"),
    ],
)
def test_converts(field, value, expected):
    converted = convert(field, value)
    assert (converted, type(converted)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("8:05", "", 485),
        ("25:00:30", "min", 1500.5),
        ("8:05", "s", 29100),
        ("1:30 PM", "h", 13.5),
        ("12:10 am", "min", 10),
    ],
)
def test_a_time_of_day_is_read_in_the_problems_unit(text, unit, expected):
    assert convert(CLOCK, text, unit) == expected


@pytest.mark.parametrize(
    ("field", "value", "complaint"),
    [
        (AMOUNT, math.nan, "not NaN"),
        (AMOUNT, math.inf, "finite"),
        (AMOUNT, -1, "not be negative"),
        (AMOUNT, 10**400, "too large"),
        (AMOUNT, True, "must be a number"),
        (AMOUNT, "8:05", "must be a number"),
        (CAPACITY, 1.5, "whole"),
        (CAPACITY, 51, "at most 50"),
        (SAFE, "maybe", "true or false"),
        (METHOD, "ilp", "auto and cp-sat"),
        (LIMITS, 70, "limits.NAME=70"),
        (LIMITS, {"load": -1}, "'load' that must not be negative"),
    ],
)
def test_refuses(field, value, complaint):
    with pytest.raises(ValueError, match=complaint):
        convert(field, value)


def test_an_unknown_parameter_gets_the_nearest_name():
    _, issues = convert_all([AMOUNT, METHOD], {"amuont": 1}, "parameter")
    assert "Did you mean 'amount'?" in issues[0].message


@given(
    st.sampled_from([AMOUNT, CAPACITY, SAFE]),
    st.one_of(
        st.lists(st.floats() | st.integers(-2, 60) | st.none(), max_size=4),
        st.lists(st.booleans() | st.sampled_from(["1", "no", "2.5", "?", None]), max_size=4),
    ),
)
def test_a_column_is_judged_as_its_values_are_one_by_one(field, values):
    ends = [0] * len(values)
    problem = Problem.from_arrays("a", ends, ends, edges={field.name: values})
    declaration = Declaration(name="", title="", question="", objective="", edge_attributes=[field])
    absent = math.nan if field.default is None else field.default
    try:
        expected = [absent if value is None else convert(field, value) for value in values]
    except ValueError:
        with pytest.raises(InvalidProblem):
            bind(problem, declaration)
    else:
        np.testing.assert_array_equal(bind(problem, declaration).edges[field.name], expected)
