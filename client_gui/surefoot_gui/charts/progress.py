"""The objective and the bound over a solve, closing in on each other."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from surefoot.model.event import Event
from surefoot.model.playback import Tone
from surefoot.text import number
from surefoot_gui.charts.plot import Plot
from surefoot_gui.theme import Theme

_MOST_POINTS = 200


class ProgressPlot(Plot):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.setAccessibleName("Progress of the search")
        self.set_axes("Seconds of solving", "Objective")
        self.curves = {}
        for name, tone, text in (
            ("objective", Tone.PLAN, "best plan so far"),
            ("bound", Tone.WARNING, "no plan can be better"),
        ):
            color = theme.tone(tone)
            self.curves[name] = self.plotItem.plot(
                pen=pg.mkPen(color, width=2), symbolBrush=color, symbolPen=None, antialias=True
            )
            self.explain("━", color, text)

    def show_events(self, events: Sequence[Event]) -> None:
        """Each value holds until the next, and the last until the latest event."""
        seconds = np.array([event.seconds for event in events])
        notes: list[str] = []
        spots = [np.zeros((0, 2))]
        for name, curve in self.curves.items():
            values = np.array([getattr(event, name) for event in events], dtype=float)
            known = np.isfinite(values)
            times, values = seconds[known], values[known]
            changed = np.diff(values, prepend=np.nan) != 0
            times, values = times[changed], values[changed]
            x = np.repeat(np.append(times, seconds.max(initial=0)), 2)[1:-1]
            sizes = np.tile([7 * (len(values) <= _MOST_POINTS), 0], len(values))
            curve.setData(x, np.repeat(values, 2), symbolSize=sizes)
            spots.append(np.column_stack([times, values]))
            notes += [f"{name} {number(value)} after {time:.2f} s" for time, value in spots[-1]]
        x, y = np.vstack(spots).T
        self.set_rows(x, x, y)
        self.describe = notes.__getitem__
