"""A line of the study's form: a parameter, and the values to try."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from PySide6.QtWidgets import QLineEdit

from surefoot.declaration import Declaration, Field, Kind
from surefoot.model.problem import Problem
from surefoot.text import number
from surefoot_gui.panels import widgets

_SUGGESTED_STEPS = 8


def suggested_values(problem: Problem, declaration: Declaration) -> dict[str, str]:
    """For each parameter that can vary, values worth trying. Numbers that are set come first."""
    offers = [offer for field in declaration.parameters for offer in _offers(field, problem)]
    return {name: text for _, name, text in sorted(offers, key=lambda offer: offer[0])}


def _offers(field: Field, problem: Problem) -> Iterator[tuple[int, str, str]]:
    value = problem.params.get(field.name, field.default)
    if field.kind is Kind.NUMBER_MAP:
        for name, amount in value.items() if isinstance(value, Mapping) else ():
            yield 0, f"{field.name}.{name}", _range_around(field, amount)
    elif field.kind in (Kind.NUMBER, Kind.WHOLE):
        rank = 0 if field.name in problem.params else 1 + field.advanced
        yield rank, field.name, _range_around(field, value)
    elif field.kind is Kind.FLAG:
        yield 3, field.name, "false,true"
    else:
        yield 3 + (not field.choices), field.name, ",".join(field.choices) or str(value or "")


def _range_around(field: Field, value: Any) -> str:
    """From 0, or the least allowed, to about twice `value`, in round steps."""
    usable = isinstance(value, int | float) and 0 < value < math.inf
    low = max(field.minimum, 0.0)
    high = min(field.maximum, max(2 * value, low + 4 * (value >= 1)) if usable else low + 8)
    if high <= low:
        return number(high)
    rough = (high - low) / _SUGGESTED_STEPS
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(power * factor for factor in (1, 2, 5) if power * factor <= rough * (1 + 1e-9))
    if field.kind is Kind.WHOLE:
        step = max(step, 1)
    return ":".join(map(number, (low, high, step)))


class Variation:
    def __init__(self, name: str, optional: bool = False) -> None:
        self._suggestions: Mapping[str, str] = {}
        self._optional = optional
        self.parameter = widgets.choice_box(name)
        self.values = QLineEdit()
        self.values.setAccessibleName(f"{name}: values")
        self.values.setPlaceholderText("0,3,12 or START:STOP:STEP")
        self.values.setToolTip("A list such as 0,3,12, or a range such as 0.5:1:0.1")
        self.parameter.currentIndexChanged.connect(self._suggest)

    @property
    def name(self) -> str | None:
        return self.parameter.currentData() or None

    def offer(self, suggestions: Mapping[str, str]) -> None:
        self._suggestions = suggestions
        self.parameter.clear()
        if self._optional:
            self.parameter.addItem("nothing else", "")
        for name in suggestions:
            self.parameter.addItem(name.replace("_", " "), name)
        self._suggest()

    def _suggest(self) -> None:
        self.values.setEnabled(self.name is not None)
        self.values.setText(self._suggestions.get(self.name or "", ""))
