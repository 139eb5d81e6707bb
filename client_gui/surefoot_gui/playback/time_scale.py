"""How a problem's times are written, and where an axis puts its ticks."""

import math
from dataclasses import dataclass

import numpy as np

from surefoot.text import number
from surefoot.values import SECONDS_IN

_HOUR = 3600
_CLOCK_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, _HOUR, 2 * _HOUR, 6 * _HOUR, 24 * _HOUR)


@dataclass(frozen=True)
class TimeScale:
    """Times from `start` to `end`. Those that start an hour or more after 0 are times of day.

    >>> TimeScale(0, 40, "min").text(12.34), TimeScale(480, 540, "min").text(485)
    ('12.3 min', '8:05')
    """

    start: float = 0.0
    end: float = 1.0
    unit: str = ""

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def is_time_of_day(self) -> bool:
        return self.start * SECONDS_IN.get(self.unit, 0) >= _HOUR

    def text(self, time: float) -> str:
        """A running time, in as many digits as the eye can follow."""
        if self.is_time_of_day:
            return self._clock(time, with_seconds=self.span * SECONDS_IN[self.unit] < 600)
        return f"{time:.{self._decimals}f} {self.unit}".strip()

    def rounded(self, time: float) -> float:
        """Without the digits that a scrub leaves by chance."""
        return round(time, self._decimals)

    def tick_text(self, time: float) -> str:
        if not self.is_time_of_day:
            return number(time)
        return self._clock(time, with_seconds=round(time * SECONDS_IN[self.unit]) % 60 != 0)

    def ticks(self, low: float, high: float, most: int) -> list[float]:
        """About `most` round times from `low` to `high`, or fewer."""
        least_step = (high - low) / max(most, 1)
        if not least_step > 0:
            return [low]
        power = 10.0 ** math.floor(math.log10(least_step))
        steps = [power * factor for factor in (1, 2, 5, 10)]
        if self.is_time_of_day:
            steps = [seconds / SECONDS_IN[self.unit] for seconds in _CLOCK_STEPS] + steps
        step = next(step for step in steps if step >= least_step)
        return list(np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step)

    @property
    def _decimals(self) -> int:
        return max(0, 2 - math.floor(math.log10(self.span))) if self.span > 0 else 0

    def _clock(self, time: float, with_seconds: bool) -> str:
        minutes, seconds = divmod(round(time * SECONDS_IN[self.unit]), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if with_seconds else "")
