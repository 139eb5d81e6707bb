"""Axes that work out their ticks anew for whatever part is in view."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from surefoot.arrays import Array
from surefoot_gui.canvas.drawing import shortened
from surefoot_gui.playback.time_scale import TimeScale

Ticks = list[tuple[float, list[float]]]
_PIXELS_A_NAME = {"left": 12, "bottom": 90}
_PIXELS_A_NUMBER = {"left": 26, "bottom": 52}


class NumberAxis(pg.AxisItem):
    """Round numbers or, if `scale` says so, times of day."""

    def __init__(self, orientation: str, scale: TimeScale | None = None) -> None:
        super().__init__(orientation)
        self._scale = scale or TimeScale()

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        most = max(2, int(size / _PIXELS_A_NUMBER[self.orientation]))
        return [(1.0, self._scale.ticks(min(low, high), max(low, high), most))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._scale.tick_text(value) for value in values]


class NameAxis(pg.AxisItem):
    """Names at given positions, as many of those in view as there is room for."""

    def __init__(self, orientation: str, positions: Array, names: Sequence[str]) -> None:
        super().__init__(orientation)
        self._positions, first = np.unique(positions, return_index=True)
        self._names = {
            position: shortened(names[row])
            for position, row in zip(self._positions.tolist(), first.tolist(), strict=True)
        }

    def tickValues(self, low: float, high: float, size: float) -> Ticks:
        low, high = min(low, high), max(low, high)
        gap = (high - low) * _PIXELS_A_NAME[self.orientation] / max(size, 1)
        chosen, index = [], np.searchsorted(self._positions, low)
        while index < len(self._positions) and self._positions[index] <= high:
            chosen.append(float(self._positions[index]))
            index = np.searchsorted(self._positions, chosen[-1] + gap, side="right")
        return [(1.0, chosen)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._names[value] for value in values]
