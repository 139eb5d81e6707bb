"""How each kind of chart is drawn."""

from collections.abc import Callable

import numpy as np

from surefoot.arrays import Array
from surefoot.declaration import ChartKind
from surefoot.model.playback import Tone
from surefoot_gui.charts.axes import NameAxis, NumberAxis
from surefoot_gui.charts.data import ChartData
from surefoot_gui.charts.plot import Plot
from surefoot_gui.playback.marks import reading
from surefoot_gui.playback.palette import blend
from surefoot_gui.playback.time_scale import TimeScale
from surefoot_gui.theme import Theme

_MOST_POINTS = 400
_MOST_NUMBERED_BARS = 12
_TOLERANCE = 1e-9


def draw_chart(data: ChartData, theme: Theme, scale: TimeScale) -> Plot:
    plot = Plot(theme)
    plot.describe = data.describe
    plot.setAccessibleName(data.chart.title)
    _DRAWERS[data.chart.kind](plot, data, scale)
    return plot


def _time_distance(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    theme, (names, series) = plot.theme, data.groups("series")
    time, distance, planned = map(data.numbers, ("time", "distance", "planned"))
    places = None
    if data.has("place"):
        texts = np.array(data.texts("place"), dtype=object)
        named = (texts != "") & np.isfinite(distance)
        places = NameAxis("left", distance[named], texts[named].tolist())
    _set_time_axes(plot, data, scale, places)
    order = np.argsort(series, kind="stable")
    moved = np.isin(series, series[(time > planned + _TOLERANCE) | (time < planned - _TOLERANCE)])
    if len(names) <= len(theme.series):
        groups = [(series == at, theme.series[at], name, 2) for at, name in enumerate(names)]
    else:
        # Too many to tell apart by colour, so colour shows which were disturbed.
        plain, disturbed = theme.tone(Tone.PLAN), theme.tone(Tone.BAD)
        groups = [(~moved, plain, "undisturbed", 1), (moved, disturbed, "disturbed", 2)]
    for members, color, name, width in groups:
        rows = order[members[order]]
        _add_series(plot, planned, distance, series, rows[moved[rows]], color, width=1, dashed=True)
        _add_series(plot, time, distance, series, rows, color, width=width)
        if len(data) <= _MOST_POINTS:
            plot.add_points(time[rows], distance[rows], color, size=7)
        if 0 < len(rows) < len(data):
            plot.explain("━", color, name)
    if moved.any():
        plot.explain("╌╌", theme.faint_text, "as planned")
    plot.set_rows(time, time, distance)


def _add_series(
    plot: Plot, x: Array, y: Array, series: Array, rows: Array, color: str, **style: float
) -> None:
    """A line for each series among `rows`, which hold each series together."""
    rows = rows[np.isfinite(x[rows]) & np.isfinite(y[rows])]
    if len(rows):
        plot.add_lines(x[rows], y[rows], color, np.diff(series[rows], append=-1) == 0, **style)


def _gantt(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    theme, y = plot.theme, _set_named_rows(plot, data, scale)
    start, end, deadline = map(data.numbers, ("start", "end", "deadline"))
    late = end > deadline + _TOLERANCE
    # A bar that never ends runs to the end of the chart.
    end = np.minimum(end, _finite_range(start, end, deadline)[1])
    for rows, tone, text in ((~late, Tone.PLAN, "in time"), (late, Tone.BAD, "past its deadline")):
        plot.add_bars(start[rows], end[rows], y[rows], theme.tone(tone), 0.55)
        if rows.any() and data.has("deadline"):
            plot.explain("■", theme.tone(tone), text)
    if np.isfinite(deadline).any():
        _add_uprights(plot, deadline, y, theme.tone(Tone.WARNING))
        plot.explain("┃", theme.tone(Tone.WARNING), "deadline")
    plot.set_rows(start, end, y)


def _windows(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    theme, y = plot.theme, _set_named_rows(plot, data, scale)
    columns = [data.numbers(role) for role in ("start", "end", "opens", "closes", "actual")]
    start, end, opens, closes, actual = columns
    low, high = _finite_range(*columns)
    window = blend(theme.tone(Tone.GOOD), theme.panel, 0.78)
    plot.add_bars(np.fmax(opens, low), np.fmin(closes, high + (high - low) / 20), y, window, 0.8)
    _add_uprights(plot, closes, y, theme.tone(Tone.GOOD))
    plot.explain("■", window, "window")
    late = end > closes + _TOLERANCE
    for rows, tone, text in ((~late, Tone.PLAN, "usual to worst"), (late, Tone.BAD, "may be late")):
        plot.add_bars(start[rows], end[rows], y[rows], theme.tone(tone), 0.3)
        if rows.any():
            plot.explain("■", theme.tone(tone), text)
    if np.isfinite(actual).any():
        plot.add_points(actual, y, theme.text, size=11 if len(data) <= 30 else 5, symbol="d")
        plot.explain("◆", theme.text, "this trip")
    plot.set_rows(start, end, y)


def _front(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    x, y = _set_points(plot, data)
    order = np.argsort(x, kind="stable")
    # Steps, since nothing lies on a straight line between two points of a front.
    steps = np.repeat(x[order], 2)[1:], np.repeat(y[order], 2)[:-1]
    plot.add_lines(*steps, plot.theme.edge, width=1.5, dashed=True)
    plot.add_points(x, y, plot.theme.accent, size=13)
    if data.has("path"):
        plot.explain("●", plot.theme.accent, "click one to see its path")


def _curve(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    x, y = _set_points(plot, data)
    plot.add_lines(x, y, plot.theme.accent)
    if len(data) <= _MOST_POINTS:
        plot.add_points(x, y, plot.theme.accent)


def _bars(plot: Plot, data: ChartData, scale: TimeScale) -> None:
    """The bars lie on their side, where long labels can be read."""
    value, y, zero = data.numbers("value"), np.arange(len(data)), np.zeros(len(data))
    names = NameAxis("left", y, data.texts("label"))
    plot.set_axes(data.chart.y_label, data.chart.x_label, left=names)
    plot.plotItem.invertY()
    endless = np.isinf(value)
    value = np.where(endless, 1.15 * _finite_range(value, zero)[1] or 1.0, value)
    plot.add_bars(zero[~endless], value[~endless], y[~endless], plot.theme.accent, 0.6)
    if endless.any():
        plot.add_bars(zero[endless], value[endless], y[endless], plot.theme.tone(Tone.BAD), 0.6)
        plot.explain("■", plot.theme.tone(Tone.BAD), "infinite")
    if len(data) <= _MOST_NUMBERED_BARS:
        for row in np.flatnonzero(np.isfinite(value) & ~endless):
            plot.add_note(value[row], y[row], reading(value[row]))
    # Room for the numbers, and for a few rows even if there is one, so that bars stay slim.
    plot.include([1.12 * _finite_range(value)[1]], [-0.5, max(len(data), 4) - 0.5])
    plot.set_rows(zero, value, y)


def _set_time_axes(plot: Plot, data: ChartData, scale: TimeScale, left: NameAxis | None) -> None:
    x_label = (data.chart.x_label or "Time") + f" ({scale.unit})" * bool(scale.unit)
    if scale.is_time_of_day:
        x_label = ""  # The ticks say it all.
    plot.set_axes(x_label, data.chart.y_label, NumberAxis("bottom", scale), left)
    plot.add_time_cursor()


def _set_named_rows(plot: Plot, data: ChartData, scale: TimeScale) -> Array:
    """Rows from the top down, over time. Returns the height of each of the table's rows."""
    names, y = data.groups("row")
    _set_time_axes(plot, data, scale, NameAxis("left", np.arange(len(names)), names))
    plot.plotItem.invertY()
    return y


def _set_points(plot: Plot, data: ChartData) -> tuple[Array, Array]:
    x, y = data.numbers("x"), data.numbers("y")
    plot.set_axes(data.chart.x_label, data.chart.y_label)
    plot.set_rows(x, x, y)
    return x, y


def _add_uprights(plot: Plot, x: Array, y: Array, color: str) -> None:
    known = np.isfinite(x)
    if known.any():
        heights = np.add.outer(y[known], [-0.42, 0.42]).ravel()
        plot.add_lines(np.repeat(x[known], 2), heights, color, "pairs", width=2.5)


def _finite_range(*columns: Array) -> tuple[float, float]:
    values = np.concatenate(columns)
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)


_DRAWERS: dict[ChartKind, Callable[[Plot, ChartData, TimeScale], None]] = {
    ChartKind.TIME_DISTANCE: _time_distance,
    ChartKind.GANTT: _gantt,
    ChartKind.WINDOWS: _windows,
    ChartKind.FRONT: _front,
    ChartKind.CURVE: _curve,
    ChartKind.BARS: _bars,
}
